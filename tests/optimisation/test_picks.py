from collections import Counter

import pytest

from optimisation import Options, plan
from optimisation.picks import Pick, carton, pinned_workload, task_picks
from optimisation.walk import replay
from tests.optimisation.brute_force import problem_of, tiny_problem


def test_a_duplicated_sku_is_picked_where_the_walk_first_meets_it():
    problem = problem_of("abca", "c", "ba")
    assert task_picks(problem.demand, plan(problem, Options(sequence="fixed"))) == [
        [Pick(3, "c", 1, "O1")],
        [Pick(4, "a", 1, "O2"), Pick(2, "b", 1, "O2")],
    ]


def test_each_pick_of_a_pair_names_its_order():
    problem = problem_of("abc", "ac", "ab")
    (picks,) = task_picks(problem.demand, plan(problem, Options(pairs=True, iterations=5)))
    assert [(pick.sku, pick.order) for pick in picks] == [
        ("a", "O1"),
        ("a", "O2"),
        ("b", "O2"),
        ("c", "O1"),
    ]


def test_the_cartons_of_a_batch_are_lettered_in_its_order():
    assert [carton(list("uvwxyz"), order) for order in "zuw"] == ["F", "A", "C"]


@pytest.mark.parametrize("batch", [1, 2, 6])
@pytest.mark.parametrize("relaxed", [False, True])
def test_the_picks_are_the_demand_and_agree_with_the_plan(relaxed, batch):
    for problem in map(tiny_problem, range(60)):
        planned = plan(problem, Options(relaxed=relaxed, batch=batch, iterations=5))
        tasks = task_picks(problem.demand, planned)
        picks = [pick for task in tasks for pick in task]
        assert sorted((p.order, p.sku, p.quantity) for p in picks) == sorted(problem.demand.lines())
        assert all(planned.layout[pick.position - 1] == pick.sku for pick in picks)
        assert Counter(pick.position for pick in picks) == Counter(
            dict(enumerate(planned.loads, 1))
        )
        ends = [(task[0].position, task[-1].position) for task in tasks]
        assert ends == [(task.start, task.end) for task in planned.sequence]
        pinned = pinned_workload(tasks, len(planned.layout), relaxed=relaxed)
        assert replay(pinned, range(len(tasks))).distance == planned.distance
