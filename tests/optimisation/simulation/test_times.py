import math
import subprocess
import sys

import pytest

from optimisation import InputError, Times


@pytest.mark.parametrize("value", [0, -1, 1e9, math.nan, math.inf, "2", None])
def test_an_impossible_time_is_refused_by_name(value):
    with pytest.raises(InputError, match="walk_seconds must be a number from") as raised:
        Times(walk_seconds=value)
    assert raised.value.field == "walk_seconds"


def test_a_pair_costs_every_order_line_and_two_cartons():
    times = Times(walk_seconds=2, pick_seconds=10, carton_seconds=6, carton_chance=0.5)
    # 30 steps, 6 picks, 2 cartons closed, and half of the other 4 picks followed by packing.
    assert times.task_seconds(30, 6, 2) == 60 + 60 + (2 + 2) * 6


def test_units_and_sorting_add_to_a_tasks_time():
    plain, full = Times(), Times(unit_seconds=2, sort_seconds=3)
    assert plain.task_seconds(30, 6, 2, 20, 6) == plain.task_seconds(30, 6, 2)
    assert full.task_seconds(30, 6, 2, 20, 6) == pytest.approx(plain.task_seconds(30, 6, 2) + 58)


def test_times_come_back_from_their_json():
    times = Times(2, 5, 4, 0.5, 0.1, 0.2, 30)
    assert Times(**times.to_dict()) == times


def test_the_settings_load_without_compiled_code():
    code = "import sys, optimisation.simulation, optimisation.allocation as _; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert "numba" not in loaded.stdout.split()
