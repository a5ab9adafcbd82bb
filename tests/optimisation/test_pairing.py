from dataclasses import replace

import pytest

from optimisation import Demand, Options, Problem, plan
from optimisation.generate import generate
from optimisation.pairing import pair_orders
from optimisation.stop import Stop
from tests.optimisation import brute_force
from tests.optimisation.brute_force import problem_of, tiny_problem, wants

both_rules = pytest.mark.parametrize("relaxed", [False, True])


def paired(problem, relaxed=False, most_units=None, seed=0, **limits):
    stop = Stop(**limits or {"iterations": 30})
    return pair_orders(
        problem.demand, problem.layout, relaxed=relaxed, most_units=most_units, seed=seed, stop=stop
    )


def groupings(orders):
    """Every way to walk these orders, each a set of SKUs, alone or in twos."""
    if not orders:
        yield []
        return
    first, *rest = orders
    yield from ([first, *tasks] for tasks in groupings(rest))
    for place, partner in enumerate(rest):
        others = rest[:place] + rest[place + 1 :]
        yield from ([first | partner, *tasks] for tasks in groupings(others))


def test_orders_that_want_the_same_stretch_share_a_walk():
    assert paired(problem_of("abcdefgh", "ac", "eg", "abc", "efg")) == [[0, 2], [1, 3]]


def test_orders_walk_alone_where_a_pair_would_add_a_cycle():
    # Alone, all six fit in one cycle. The cap allows pairs among a, d and g only, and each
    # of those would pass another order.
    lines = [(sku, sku, 1) for sku in "adg"]
    lines += [(order, sku, 5) for order in ("bc", "ef", "hi") for sku in order]
    problem = Problem(Demand.from_lines(lines), tuple("abcdefghi"))
    assert paired(problem, most_units=2) == [[order] for order in range(6)]


@both_rules
@pytest.mark.parametrize("cap", [None, 1, 8, 20])
def test_every_order_stands_in_one_task_and_no_pair_is_over_the_cap(relaxed, cap):
    for problem in [*map(tiny_problem, range(40)), generate(151, 20, 3), generate(60, 130, 4)]:
        units = dict.fromkeys(problem.demand.orders, 0)
        for order, _, quantity in problem.demand.lines():
            units[order] += quantity
        planned = plan(problem, Options(pairs=True, pair_units=cap, relaxed=relaxed, iterations=9))
        tasks = [task.orders for task in planned.sequence]
        assert sorted(order for task in tasks for order in task) == sorted(units)
        pairs = [task for task in tasks if len(task) > 1]
        assert all(not cap or units[one] + units[other] <= cap for one, other in pairs)
        walked = brute_force.planned_tasks(problem.demand, planned)
        assert brute_force.walk(problem.layout, walked, relaxed) == planned.distance


@both_rules
def test_the_pairs_come_within_a_cycle_of_the_best_there_are(relaxed):
    gaps = []
    for problem in (tiny_problem(seed, most_orders=5) for seed in range(60)):
        optimum = min(
            brute_force.fewest_cycles(problem.layout, tasks, relaxed)
            for tasks in groupings(list(wants(problem.demand).values()))
        )
        planned = plan(problem, Options(pairs=True, relaxed=relaxed, iterations=30))
        gaps.append(planned.cycles - optimum)
    assert set(gaps) <= {0, 1}
    assert sum(gaps) <= 3


def test_an_order_over_the_cap_walks_alone():
    lines = [("big", "a", 11), ("small", "a", 4), ("other", "a", 6)]
    assert paired(Problem(Demand.from_lines(lines), ("a",)), most_units=10) == [[0], [1, 2]]


def test_the_search_improves_on_its_greedy_start_which_a_cancelled_run_keeps():
    problem, options = generate(400, 30, 6), Options(pairs=True, iterations=60)
    alone = plan(problem, replace(options, pairs=False))
    greedy = plan(problem, options, cancelled=lambda: True)
    assert alone.lower_bound / 2 <= plan(problem, options).cycles < greedy.cycles < alone.cycles


def test_the_search_ends_at_half_the_cycles_of_single_orders():
    heard = []
    tasks = paired(problem_of("abc", *["ab"] * 10), iterations=100, progress=heard.append)
    assert (len(tasks), heard) == (5, [])


def test_a_seed_and_an_iteration_limit_repeat_exactly():
    problem = generate(200, 30, 4)
    assert paired(problem, seed=1) == paired(problem, seed=1) != paired(problem, seed=2)
