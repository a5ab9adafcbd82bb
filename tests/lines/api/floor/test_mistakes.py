"""One name for two people, two names for one, and the same orders picked twice."""

import pytest

from lines.models import PickingLine
from tests.factories import make_plan, make_wave
from tests.lines.api.contract import body, ids
from tests.lines.api.steps import change, complete, events, finished, next_task, order, pick_all
from tests.optimisation.brute_force import problem_of


@pytest.fixture
def other_line(centre):
    return PickingLine.objects.create(centre=centre, code="L2", locations=6)


def release_warnings(api, wave):
    return body(api.post(f"plans/{make_plan(wave).pk}/release/"))["warnings"]


def floor_warnings(api, wave):
    return body(api.get(f"waves/{wave.pk}/progress/"))["warnings"]


def test_a_name_is_one_picker_whatever_its_case(api, released):
    task = next_task(api, released.pk, "ana  M")
    assert next_task(api, released.pk, "Ana m") == task
    assert ids(api.get("tasks/?picker=ANA M")) == [task["id"]]
    body(api.post(f"tasks/{task['id']}/complete/", {"picker": "ANA M"}))
    assert len(body(api.get(f"waves/{released.pk}/progress/"))["pickers"]) == 1


def test_two_devices_under_one_name_are_both_warned_and_so_is_the_supervisor(api, released):
    def ask(device):
        return next_task(api, released.pk, "ana", device=device)

    assert ask("one")["warnings"] == ask("one")["warnings"] == []
    assert "on another device" in ask("two")["warnings"][0]
    assert ask("one")["warnings"] == ask("two")["warnings"]
    assert floor_warnings(api, released) == ["ana has O3 open on two devices."]
    assert len(events(api, released.pk, "picker.name_shared")) == 1
    complete(api, ask("one"))
    assert ask("one")["warnings"] == []


def test_each_token_counts_as_a_device(api_as, released, task):
    assert "on another device" in next_task(api_as("picker"), released.pk, "P1")["warnings"][0]


def test_a_name_with_tasks_on_two_lines_is_noticed(api, other_line, released, task):
    other = make_wave(other_line, problem_of("uvwxyz", "uv", "yz"))
    assert release_warnings(api, other) == []
    assert next_task(api, other.pk, "P2")["warnings"] == []
    assert "also has a task open on line L1" in next_task(api, other.pk, "p1")["warnings"][0]
    assert floor_warnings(api, released) == ["P1 also has a task open on line L2."]
    complete(api, task)
    assert floor_warnings(api, other) == []


def test_orders_that_another_line_is_picking_draw_a_warning(api, other_line, released):
    [warning] = release_warnings(api, make_wave(other_line, problem_of("abcdef", "e", "a")))
    assert f"Wave {released} (wave {released.pk}, on line L1) also has 1 order line" in warning


def test_orders_that_moved_to_another_line_draw_none(api, other_line, released):
    change(api, released.pk, cancel=["O1"])
    assert release_warnings(api, make_wave(other_line, problem_of("abcdef", "ef"))) == []


@pytest.mark.parametrize(
    ("orders", "warned"), [(("ef", "cd", "ab"), True), (("ea", "b", "c"), False)]
)
def test_a_picked_wave_counts_when_half_its_lines_come_again(api, line, released, orders, warned):
    pick_all(api, released.pk)
    found = release_warnings(api, make_wave(line, problem_of("abcdef", *orders)))
    assert [f"{released} (wave {released.pk}" in warning for warning in found] == [True] * warned


def test_a_second_allocation_of_the_same_demand_names_the_first_ones_wave(api, line):
    def accepted():
        given = {"lines": [line.pk], "orders": [order("A", a=1)], "iterations": 1}
        run = finished(api, api.post("allocations/", given))
        return body(api.post(f"allocations/{run['allocation']}/accept/"))

    first, second = accepted(), accepted()
    assert first["warnings"] == []
    [warning] = second["warnings"]
    assert f"(wave {first['waves'][0]}, on line L1) also has 1 order line" in warning
    assert body(api.get(f"waves/{second['waves'][0]}/"))["warnings"] == [warning]
