import csv

import pytest

from tests.lines.commands.running import backwards_wave, refusal, run


@pytest.fixture
def alone(tmp_path):
    return "simulate", *backwards_wave(tmp_path), "--pickers", 1, "--replications", 3


def test_one_picker_walks_the_planned_distances(alone):
    data = run(*alone, "--json").data
    assert list(data) == ["fixed_list", "optimised"]
    assert data["fixed_list"]["cycles"] == {"mean": 13 / 4, "sd": 0}
    assert data["optimised"]["cycles"] == {"mean": 1, "sd": 0}
    assert data["optimised"]["lost_minutes"] == {"mean": 0, "sd": 0}


def test_the_times_given_decide_the_saving(alone):
    data = run(*alone, "--walk-seconds", 60, "--json").data
    saved = data["fixed_list"]["minutes"]["mean"] - data["optimised"]["minutes"]["mean"]
    assert saved == pytest.approx(13 - 4, rel=0.25)  # a minute a step, at the picker's own pace


def test_units_slow_every_scenario_and_sorting_only_the_batches(alone):
    def minutes(*flags):
        data = run(*alone, "--batch", 4, "--iterations", 5, "--json", *flags).data
        return [scenario["minutes"]["mean"] for scenario in data.values()]

    fixed, batched = minutes()
    slower = minutes("--unit-seconds", 60)
    assert slower[0] - fixed == pytest.approx(slower[1] - batched, abs=0.001) != 0
    slower = minutes("--sort-seconds", 60)
    assert (slower[0], slower[1] > batched + 1) == (fixed, True)


def test_simulated_figures_are_labelled_so(alone):
    printed = run(*alone)
    assert "Simulated with 1 picker" in printed.out
    assert "of 3 replications" in printed.out
    assert printed.row("Team's distance") == ["13.0", "(0.0)", "4.0", "(0.0)"]


def test_one_replication_claims_no_confidence(alone):
    assert "no confidence interval" in run(*alone, "--replications", 1).out


def test_a_seed_repeats_the_simulation(alone):
    first, again, other = (run(*alone, "--seed", seed, "--json").data for seed in (1, 1, 2))
    assert first == again != other


def test_the_figures_are_written_as_a_table(alone, tmp_path):
    run(*alone, "--output", tmp_path / "out.csv")
    rows = csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
    distances = {row["simulated scenario"]: float(row["Team's distance (mean)"]) for row in rows}
    assert distances == {"fixed_list": 13, "optimised": 4}


def test_the_workbook_carries_the_plan_too(alone, tmp_path):
    run(*alone, "--output", tmp_path / "out.xlsx")
    again = run("plan", tmp_path / "out.xlsx", "--layout", tmp_path / "out.xlsx", "--json")
    assert again.data["baseline"]["distance"] == 4


@pytest.mark.parametrize("flag", ["--pickers", "--replications", "--pick-seconds"])
def test_a_bad_setting_is_refused_before_any_file_is_read(flag):
    assert refusal("simulate", "absent.csv", flag, 0).startswith(f"{flag} must be")
