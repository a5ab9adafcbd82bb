import pytest

from optimisation.generate import generate
from optimisation.walk import Workload, replay
from tests.optimisation import brute_force
from tests.optimisation.brute_force import problem_of, tiny_problem, wants


def walked(problem, relaxed=False):
    workload = Workload.of(problem.demand, problem.layout, relaxed=relaxed)
    return replay(workload, range(workload.tasks))


def test_the_position_just_picked_from_is_a_lap_away():
    # 2 steps to b, then 4 more round to b again.
    walk = walked(problem_of("abcd", "b", "b"))
    assert (walk.distance, walk.cycles) == (6, 2)


def test_the_relaxed_rule_picks_again_on_the_spot():
    assert walked(problem_of("abcd", "b", "b"), relaxed=True).distance == 2


@pytest.mark.parametrize("relaxed", [False, True])
def test_on_entry_the_last_position_is_a_lap_away(relaxed):
    assert walked(problem_of("abcd", "d"), relaxed).distance == 4


def test_a_duplicated_sku_is_taken_at_its_first_position():
    # After c (position 3), a stands at 4 and b at 2: 3 steps, then 1 + 4 more.
    walk = walked(problem_of("abca..", "c", "ab"))
    assert (walk.distance, walk.starts.tolist(), walk.ends.tolist()) == (8, [2, 3], [2, 1])


def test_cuts_count_the_spans_over_each_position():
    # Spans b..c, then d..a round the end of the ring, then c alone.
    problem = problem_of("abcd", "bc", "da", "c")
    assert walked(problem).cuts.tolist() == [1, 1, 2, 1]
    assert walked(problem, relaxed=True).cuts.tolist() == [1, 0, 1, 0]


def test_a_pair_needs_the_skus_of_both_orders_once():
    problem = problem_of("abcd", "ab", "d", "bc")
    workload = Workload.of(problem.demand, problem.layout, tasks=[[0, 2], [1]])
    assert [problem.demand.skus[sku] for sku in workload.needs(0)] == ["a", "b", "c"]
    assert replay(workload, [0, 1]).distance == 4


@pytest.mark.parametrize("relaxed", [False, True])
def test_replay_agrees_with_stepping_round_the_ring(relaxed):
    long_rings = [generate(40, size, 4, seed=size) for size in (64, 65, 129, 300)]
    for problem in [*map(tiny_problem, range(300)), *long_rings]:
        expected = brute_force.walk(problem.layout, wants(problem.demand).values(), relaxed)
        assert walked(problem, relaxed).distance == expected
