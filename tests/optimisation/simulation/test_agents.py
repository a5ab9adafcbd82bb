"""Small scenes on the ring abcdef. Picker k takes order k of the fixed list."""

import numpy as np
import pytest

from optimisation import Demand, Options, Problem, Times, plan
from optimisation.dispatch import Dispatcher
from optimisation.simulation.agents import STATES
from optimisation.simulation.draws import Draws, Team
from optimisation.simulation.floor import Floor
from tests.optimisation import brute_force
from tests.optimisation.brute_force import problem_of, tiny_problem


def scene(orders, entries, step_seconds=None, carton_seconds=0):
    """A step takes 1 s unless told, and a pick 10 s. Gives each order's end, and time lost."""
    problem = problem_of("abcdef", *orders)
    times = Times(1, 10, carton_seconds, 0, variation=0, speed_spread=0)
    floor = Floor.fixed_list(problem.demand, plan(problem, Options(sequence="fixed")), times)
    ones = np.ones(len(orders))
    team = Team(np.array(entries, dtype=float), ones * (step_seconds or 1), ones)
    outcome = floor.run(Draws.of(problem.demand, times, 0, 0), team)
    lost = [
        {state: time for state, time in zip(STATES[4:], seconds[4:], strict=True) if time}
        for seconds in outcome.pickers["seconds"]
    ]
    return outcome.tasks["ended"].tolist(), lost, outcome.positions


def test_isolated_pickers_keep_their_own_speed():
    ends, lost, _ = scene(["e", "b"], entries=[0, 3], step_seconds=[1, 2])
    assert ends == [5 + 10, 3 + 4 + 10]
    assert lost == [{}, {}]


def test_a_faster_picker_follows_a_slower_one():
    # The leader reaches d at 12 s. The follower, due at 1 + 4, comes half a step later.
    ends, lost, _ = scene(["f", "d"], entries=[0, 1], step_seconds=[3, 1])
    assert ends == [18 + 10, 12.5 + 10]
    assert lost == [{}, {"following": 7.5}]


def test_passing_a_picker_at_work_slows_that_step_by_a_quarter():
    ends, lost, positions = scene(["b", "d"], entries=[0, 3])
    assert ends == [12, 3 + 4.25 + 10]
    assert lost == [{}, {"passing": 0.25}]
    assert positions["lost"].tolist() == [0, 0.25, 0, 0, 0, 0]


def test_one_picker_at_a_time_picks_at_a_position():
    # The second arrives at 5 s, and the first picks until 12 s.
    ends, lost, positions = scene(["b", "b"], entries=[0, 3])
    assert ends == [12, 22]
    assert lost == [{}, {"queueing": 7}]
    assert positions["queued"].tolist() == [0, 7, 0, 0, 0, 0]


def test_each_unit_holds_the_position_for_longer():
    problem = Problem(Demand.from_lines([("O1", "a", 5), ("O2", "a", 1)]), ("a",))
    times = Times(1, 10, 0, 0, variation=0, speed_spread=0, entry_seconds=3, unit_seconds=2)
    floor = Floor.fixed_list(problem.demand, plan(problem), times)
    draws = Draws.of(problem.demand, times, 0, 0)
    assert floor.run(draws, draws.team(2)).tasks["ended"].tolist() == [1 + 20, 21 + 12]


def test_only_the_picks_of_a_batch_are_sorted_which_counts_as_packing():
    lines = [("O1", "a", 1), ("O1", "b", 1), ("O2", "a", 1), ("O3", "a", 1), ("big", "a", 9)]
    problem = Problem(Demand.from_lines(lines), ("a", "b"))
    planned = plan(problem, Options(batch=4, batch_units=4, iterations=5))
    times = Times(1, 10, 0, 0, variation=0, speed_spread=0, sort_seconds=3)
    draws = Draws.of(problem.demand, times, 0, 0)
    outcome = Floor.planned(problem.demand, planned, "live", times).run(draws, draws.team(1))
    seconds = dict(zip(STATES, outcome.pickers["seconds"][0], strict=True))
    assert (seconds["picking"], seconds["packing"]) == (5 * 10, 4 * 3)


def test_packing_frees_the_position():
    ends, _, _ = scene(["b", "b"], entries=[0, 3], carton_seconds=30)
    assert ends == [12 + 30, 22 + 30]


def test_two_pickers_standing_ahead_stop_a_third_until_one_moves_on():
    # The third stands at a from 7 s until the first leaves b at 12 s, then passes the second.
    ends, lost, _ = scene(["b", "b", "d"], entries=[0, 3, 6])
    assert ends == [12, 22, 12 + 3.25 + 10]
    assert lost[2] == {"congested": 5, "passing": 0.25}


@pytest.mark.parametrize("dispatch", ["fixed", "live", "plain", "lists"])
@pytest.mark.parametrize("seed", range(20))
def test_any_team_on_any_ring_picks_each_order_once_and_accounts_for_its_time(seed, dispatch):
    problem = tiny_problem(seed, most_orders=120)
    demand, times, pickers = problem.demand, Times(entry_seconds=seed % 3), [1, 2, 7, 50][seed % 4]
    planned = plan(problem, Options(sequence="g1", relaxed=seed % 5 < 2))
    if dispatch == "fixed":
        floor = Floor.fixed_list(demand, planned, times)
    else:
        floor = Floor.planned(demand, planned, dispatch, times)
    draws = Draws.of(demand, times, seed, 0)
    team = draws.team(pickers)
    outcome = floor.run(draws, team)

    assert (outcome.tasks["ended"] > outcome.tasks["began"]).all()
    seconds = outcome.pickers["seconds"]
    assert seconds.sum(axis=1) == pytest.approx(outcome.pickers["clock"] - team.entries)
    picking, packing = (seconds[:, 2:4] / team.paces[:, None]).sum(axis=0)
    assert picking == pytest.approx(draws.pick_seconds.sum())
    assert packing == pytest.approx(draws.carton_seconds.sum() + draws.closing_seconds.sum())
    assert outcome.positions["lost"].sum() == pytest.approx(seconds[:, 4:].sum())
    workload = floor.workload
    for picker in range(pickers):
        own = [
            t for t in np.argsort(outcome.tasks["began"]) if outcome.tasks["picker"][t] == picker
        ]
        wanted = [workload.needs(task).tolist() for task in own]
        steps = brute_force.walk(workload.ring.tolist(), wanted, workload.relaxed)
        assert outcome.pickers["steps"][picker] == steps


def test_simulated_pickers_get_the_tasks_that_the_live_floor_would_give(medium):
    demand, planned = medium
    floor, draws = Floor.planned(demand, planned, "live", Times()), Draws.of(demand, Times(), 0, 0)
    tasks = floor.run(draws, draws.team(8)).tasks
    workload = floor.workload
    dispatcher = Dispatcher(workload, [task.start - 1 for task in planned.sequence])
    pending, standing = np.ones(len(tasks), dtype=bool), [workload.entry] * 8
    for task in np.argsort(tasks["began"]):
        picker, steps = tasks["picker"][task], tasks["steps"][task]
        assert dispatcher.choose(pending, standing[picker]) == task
        pending[task], standing[picker] = False, workload.after(standing[picker], steps)
