from dataclasses import replace
from itertools import combinations

import pytest

from optimisation import Demand, Options, Problem, plan
from optimisation.batching import batch_orders
from optimisation.generate import generate
from optimisation.modes import PickingMode
from optimisation.stop import Stop
from tests.optimisation import brute_force
from tests.optimisation.brute_force import problem_of, tiny_problem, wants

both_rules = pytest.mark.parametrize("relaxed", [False, True])
every_size = pytest.mark.parametrize("size", [2, 3, 4, 6])


def batched(problem, size=2, most_units=None, seed=0, **limits):
    mode, stop = PickingMode(False, size, most_units), Stop(**limits or {"iterations": 30})
    return batch_orders(problem.demand, problem.layout, mode, seed=seed, stop=stop)


def groupings(orders, size):
    """Every way to walk these orders, each a set of SKUs, at most `size` at a time."""
    if not orders:
        yield []
        return
    first, *rest = orders
    for count in range(size):
        for mates in combinations(range(len(rest)), count):
            task = first.union(*(rest[place] for place in mates))
            others = [order for place, order in enumerate(rest) if place not in mates]
            yield from ([task, *tasks] for tasks in groupings(others, size))


def test_orders_that_want_the_same_stretch_share_a_walk():
    assert batched(problem_of("abcdefgh", "ac", "eg", "abc", "efg")) == [[0, 2], [1, 3]]


def test_orders_walk_alone_where_a_pair_would_add_a_cycle():
    # Alone, all six fit in one cycle. The cap allows pairs among a, d and g only, and each
    # of those would pass another order.
    lines = [(sku, sku, 1) for sku in "adg"]
    lines += [(order, sku, 5) for order in ("bc", "ef", "hi") for sku in order]
    problem = Problem(Demand.from_lines(lines), tuple("abcdefghi"))
    assert batched(problem, most_units=2) == [[order] for order in range(6)]


def test_a_cart_takes_the_orders_of_one_stretch():
    # Three stretches that overlap, so that only batches of like orders fit in two cycles.
    problem = problem_of("abcdefghi", *["abcd", "defg", "ghia"] * 4)
    assert batched(problem, 4) == [[0, 3, 6, 9], [1, 4, 7, 10], [2, 5, 8, 11]]


def test_one_order_a_walk_leaves_every_order_alone():
    assert batched(problem_of("ab", "a", "a", "b"), 1) == [[0], [1], [2]]


@both_rules
@every_size
@pytest.mark.parametrize("cap", [None, 1, 8, 20])
def test_every_order_stands_in_one_task_and_no_batch_is_over_a_cap(relaxed, size, cap):
    options = Options(batch=size, batch_units=cap, relaxed=relaxed, iterations=9)
    for problem in [*map(tiny_problem, range(20)), generate(151, 20, 3), generate(60, 130, 4)]:
        units = dict.fromkeys(problem.demand.orders, 0)
        for order, _, quantity in problem.demand.lines():
            units[order] += quantity
        planned = plan(problem, options)
        tasks = [task.orders for task in planned.sequence]
        assert sorted(order for task in tasks for order in task) == sorted(units)
        assert max(map(len, tasks)) <= size
        loads = [sum(units[order] for order in task) for task in tasks if len(task) > 1]
        assert not cap or max(loads, default=0) <= cap
        walked = brute_force.planned_tasks(problem.demand, planned)
        assert brute_force.walk(problem.layout, walked, relaxed) == planned.distance


@both_rules
@every_size
def test_the_batches_come_within_a_cycle_of_the_best_there_are(relaxed, size):
    gaps = []
    for problem in (tiny_problem(seed, most_orders=5 + (size > 2)) for seed in range(60)):
        optimum = min(
            brute_force.fewest_cycles(problem.layout, tasks, relaxed)
            for tasks in groupings(list(wants(problem.demand).values()), size)
        )
        planned = plan(problem, Options(batch=size, relaxed=relaxed, iterations=30))
        gaps.append(planned.cycles - optimum)
    assert set(gaps) <= {0, 1}
    assert sum(gaps) <= 3


def test_a_batch_of_two_is_a_pair():
    problem = generate(120, 20, 3)
    pairs = plan(problem, Options(pairs=True, pair_units=12, iterations=9))
    assert plan(problem, Options(batch=2, batch_units=12, iterations=9)).sequence == pairs.sequence


def test_an_order_over_the_cap_walks_alone():
    lines = [("big", "a", 11), ("small", "a", 4), ("other", "a", 6)]
    assert batched(Problem(Demand.from_lines(lines), ("a",)), most_units=10) == [[0], [1, 2]]


@every_size
def test_the_search_improves_on_its_greedy_start_which_a_cancelled_run_keeps(size):
    problem, options = generate(400, 30, 6), Options(batch=size, iterations=60)
    alone = plan(problem, replace(options, batch=1))
    greedy = plan(problem, options, cancelled=lambda: True)
    assert alone.lower_bound / size <= plan(problem, options).cycles < greedy.cycles < alone.cycles


@every_size
def test_the_search_ends_at_its_share_of_the_cycles_of_single_orders(size):
    heard = []
    tasks = batched(problem_of("abc", *["ab"] * 12), size, iterations=100, progress=heard.append)
    assert (len(tasks), heard) == (12 / size, [])


@every_size
def test_a_seed_and_an_iteration_limit_repeat_exactly(size):
    problem = generate(200, 30, 4)
    first, again, other = (batched(problem, size, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
