import json
from dataclasses import replace

import numpy as np
import pytest

from optimisation import InputError, Times, plan, simulate
from optimisation.plans import PlannedTask
from optimisation.simulation import MAX_PICKERS, MAX_REPLICATIONS, Scenario
from optimisation.simulation.draws import Draws
from optimisation.simulation.figures import student_t
from tests.optimisation.brute_force import problem_of

CONSTANT = Times(2, 10, 5, carton_chance=0, variation=0, speed_spread=0)


def seconds_alone(problem, planned, times=CONSTANT):
    result = simulate(problem.demand, planned, pickers=1, replications=2, times=times)
    return [round(s["minutes"]["mean"] * 60, 1) for s in result.scenarios.values()]


@pytest.mark.parametrize(("chance", "handlings"), [(0, 3), (1, 4)])
def test_one_picker_with_constant_times_matches_the_arithmetic(chance, handlings):
    # The list walks to d, round to c, and round to a: 4 + 3 + 2 steps. The plan: a, bc, d.
    problem = problem_of("abcd", "d", "bc", "a")
    work = 4 * 10 + handlings * 5
    times = replace(CONSTANT, carton_chance=chance)
    assert seconds_alone(problem, plan(problem), times) == [9 * 2 + work, 4 * 2 + work]


def test_a_pair_pays_for_every_order_line_and_for_two_cartons():
    problem = problem_of("abcd", "ac", "ac")
    paired = replace(plan(problem), sequence=(PlannedTask(("O1", "O2"), 1, 3),))
    assert seconds_alone(problem, paired) == [7 * 2 + 40 + 10, 3 * 2 + 40 + 10]


def test_the_fixed_list_stays_on_todays_layout():
    problem = problem_of("a..b", "ab")
    moved = plan(problem, layout=["a", "b", None, None])
    assert seconds_alone(problem, moved) == [4 * 2 + 25, 2 * 2 + 25]


def test_random_times_have_the_set_means_and_spreads(dense):
    times = Times(2, 10, 5, carton_chance=0.3, variation=0.5, speed_spread=0.25)
    draws = Draws.of(dense[0], times, 0, 0)
    assert (draws.pick_seconds.mean(), draws.pick_seconds.std()) == pytest.approx((10, 5), rel=0.03)
    packing = draws.carton_seconds.sum() + draws.closing_seconds.sum()
    assert packing == pytest.approx(5 * (1260 + 0.3 * 1260 * 13), rel=0.04)
    paces = draws.team(MAX_PICKERS).paces
    assert 1.2 < paces.max() / paces.min() <= 1.25


def test_a_seed_repeats_and_another_differs(small):
    first, again, other = (simulate(*small, replications=3, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first.scenarios != other.scenarios


def test_scenarios_meet_the_same_random_numbers(small):
    demand, planned = small
    scenarios = simulate(demand, {"one": planned, "two": planned}, replications=5).scenarios
    assert list(scenarios) == ["fixed_list", "one", "two"]
    assert scenarios["one"] == scenarios["two"]
    alone = simulate(demand, planned, pickers=1, replications=5).scenarios
    for work in ("picking", "packing"):
        assert alone["fixed_list"]["time_minutes"][work] == alone["optimised"]["time_minutes"][work]


def test_the_figures_add_up(small):
    result = json.loads(json.dumps(simulate(*small, pickers=5, replications=6).to_dict()))
    for figures in result["scenarios"].values():
        lost = pytest.approx(figures["lost_minutes"]["mean"], abs=0.01)
        hours = sum(figures["time_minutes"].values()) * 5 / 60
        assert hours == pytest.approx(figures["picker_hours"]["mean"], abs=0.001)
        assert sum(figures["lost_minutes_by_cause"].values()) == lost
        assert sum(figures["lost_minutes_by_position"]) / 5 == lost
        queueing = figures["lost_minutes_by_cause"]["queueing"]
        assert sum(figures["queue_minutes"]) / 5 == pytest.approx(queueing, abs=0.01)
        overall = 200 / figures["cycles"]["mean"]
        assert min(figures["picks_per_cycle"]) < overall < max(figures["picks_per_cycle"])


def test_the_saving_has_a_paired_interval(small):
    fixed, optimised = simulate(*small, replications=10).scenarios.values()
    saved = np.subtract(fixed["replication_minutes"], optimised["replication_minutes"])
    margin = 2.262 * saved.std(ddof=1) / 10**0.5
    expected = {"mean": saved.mean(), "low": saved.mean() - margin, "high": saved.mean() + margin}
    assert optimised["saving"]["minutes"] == pytest.approx(expected, abs=0.001)
    assert fixed["saving"] is None


@pytest.mark.parametrize(
    ("freedom", "tabled"), [(1, 12.706), (2, 4.303), (3, 3.182), (5, 2.571), (99, 1.984)]
)
def test_students_t_matches_the_tables(freedom, tabled):
    assert student_t(freedom) == pytest.approx(tabled, rel=0.002)


def test_lost_time_is_zero_alone_and_rises_to_about_3_percent_for_eight(dense):
    curve = simulate(*dense, replications=4).scenarios["optimised"]["curve"]
    assert [point["pickers"] for point in curve] == list(range(1, 17))
    lost = [curve[pickers - 1]["lost_share"] for pickers in (1, 2, 4, 8, 16)]
    assert lost[0] == 0
    assert lost == sorted(set(lost))
    assert 0.02 < lost[3] < 0.04
    minutes = [point["minutes"] for point in curve]
    assert minutes == sorted(minutes, reverse=True)


@pytest.mark.parametrize("kept", [1, 3])
def test_cancelling_keeps_the_replications_done(small, kept):
    heard = []
    stopped = simulate(*small, cancelled=lambda: len(heard) >= kept, progress=heard.append)
    whole = simulate(*small, replications=kept)
    assert stopped.replications == kept
    assert stopped.scenarios["optimised"]["saving"] == whole.scenarios["optimised"]["saving"]
    json.dumps(stopped.to_dict(), allow_nan=False)


def test_progress_rises_to_one(small):
    heard = []
    simulate(*small, replications=2, progress=heard.append)
    assert heard == sorted(heard)
    assert heard[0] < heard[-1] == 1


@pytest.mark.parametrize(
    "given",
    [{"pickers": 0}, {"pickers": 51}, {"replications": MAX_REPLICATIONS + 1}, {"seed": -1}],
)
def test_settings_out_of_range_are_refused_by_name(small, given):
    with pytest.raises(InputError, match=f"{next(iter(given))} must be a whole number"):
        simulate(*small, **given)


def test_wrong_scenarios_are_refused(small, medium):
    demand, planned = small
    with pytest.raises(InputError, match="made for other orders"):
        simulate(demand, medium[1])
    for scenarios in ({}, {"fixed_list": planned}):
        with pytest.raises(InputError, match="at least one plan"):
            simulate(demand, scenarios)
    with pytest.raises(InputError, match="live, plain, lists"):
        Scenario(planned, "telepathy")


def test_the_replay_shows_a_picker_walk_pick_pack_and_leave():
    problem = problem_of("abc", "b")
    times = Times(1, 1, 0.5, variation=0, speed_spread=0)
    replay = simulate(problem.demand, plan(problem), pickers=2, replications=1, times=times).replay
    shown = replay["scenarios"]["optimised"]
    busy, idle = shown["pickers"]
    assert (replay["frame_seconds"], shown["seconds"]) == (0.5, 3.5)
    assert busy["tenths"] == [0, 5, 10, 15, 20, 20, 20, 20]
    states = [replay["states"][int(digit)] for digit in busy["states"]]
    assert states == ["walking"] * 4 + ["picking"] * 2 + ["packing", "away"]
    assert idle == {"tenths": [0] * 8, "states": "0" * 8}
    assert shown["orders_done"] == [0] * 7 + [1]


@pytest.mark.parametrize("pickers", [1, MAX_PICKERS])
def test_a_replay_runs_forward_and_stays_under_2_megabytes(dense, pickers):
    demand, planned = dense
    scenarios = {"live": planned, "lists": Scenario(planned, "lists")}
    replay = simulate(demand, scenarios, pickers=pickers, cancelled=lambda: True).replay
    assert len(json.dumps(replay)) < 2_000_000
    for shown in replay["scenarios"].values():
        assert shown["orders_done"][-1] == shown["orders"] == 1260
        for picker in shown["pickers"]:
            assert len(picker["tenths"]) == len(picker["states"]) == len(shown["orders_done"])
            assert (np.diff(picker["tenths"]) >= 0).all()
