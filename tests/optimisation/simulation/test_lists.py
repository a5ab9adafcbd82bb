import json

import pytest

from optimisation import InputError, Options, Times, plan, simulate
from optimisation.generate import generate
from optimisation.picks import task_picks
from optimisation.simulation import Scenario, picker_lists
from tests.optimisation import brute_force


@pytest.mark.parametrize("seed", range(30))
def test_lists_hold_each_task_once_with_its_pinned_picks_walked_from_the_entry(seed):
    problem, relaxed = brute_force.tiny_problem(seed, most_orders=30), seed % 2 == 0
    planned = plan(problem, Options(sequence="g1", relaxed=relaxed))
    pinned = task_picks(problem.demand, planned)
    lists = picker_lists(problem.demand, planned, pickers=1 + seed % 7)
    assert [task for each in lists for task in each.tasks] == list(range(len(pinned)))
    ring = list(range(1, len(planned.layout) + 1))
    for each in lists:
        assert [sorted(picks) for picks in each.picks] == [sorted(pinned[t]) for t in each.tasks]
        stops = [[pick.position for pick in picks] for picks in each.picks]
        assert each.distance == brute_force.walk(ring, stops, relaxed)
        # In walking order, taking the picks one by one is no longer.
        singly = [[position] for task in stops for position in task]
        assert each.distance == brute_force.walk(ring, singly, relaxed)


def test_lists_end_together_and_cost_under_a_lap_each(medium):
    demand, planned = medium
    lists = picker_lists(demand, planned, 8, Times(entry_seconds=300))
    ends = [each.seconds + 300 * (each.picker - 1) for each in lists]
    assert max(ends) / min(ends) < 1.04
    assert sum(each.distance for each in lists) < planned.distance + 7 * 56


def test_simulated_lists_walk_what_they_say_and_lose_to_live_dispatch(medium):
    demand, planned = medium
    scenarios = {"live": planned, "lists": Scenario(planned, "lists")}
    result = simulate(demand, scenarios, replications=5).scenarios
    distance = sum(each.distance for each in picker_lists(demand, planned, 8))
    assert result["lists"]["distance"] == {"mean": distance, "sd": 0}
    assert result["lists"]["minutes"]["mean"] > result["live"]["minutes"]["mean"]


def test_a_list_of_batches_takes_as_long_as_a_steady_picker_does():
    problem = generate(61, 12, 3)
    planned = plan(problem, Options(batch=4, batch_units=25, iterations=5))
    assert {len(task.orders) > 1 for task in planned.sequence} == {False, True}
    times = Times(carton_chance=0, variation=0, speed_spread=0, unit_seconds=2, sort_seconds=3)
    [only] = picker_lists(problem.demand, planned, 1, times)
    scenarios = {"lists": Scenario(planned, "lists")}
    result = simulate(problem.demand, scenarios, pickers=1, replications=1, times=times)
    assert result.scenarios["lists"]["minutes"]["mean"] * 60 == pytest.approx(only.seconds)


def test_a_picker_too_many_gets_an_empty_list():
    problem = brute_force.problem_of("abc", "b")
    busy, idle = picker_lists(problem.demand, plan(problem), 2, Times(2, 10, 5))
    assert json.loads(json.dumps(busy.to_dict())) == {
        "picker": 1,
        "distance": 2,
        "seconds": 4 + 10 + 5,
        "tasks": [
            {"task": 0, "picks": [{"position": 2, "sku": "b", "quantity": 1, "order": "O1"}]}
        ],
    }
    assert (idle.tasks, idle.distance, idle.seconds) == ((), 0, 0)


def test_a_team_of_nobody_is_refused(small):
    with pytest.raises(InputError, match="pickers must be"):
        picker_lists(*small, 0)
