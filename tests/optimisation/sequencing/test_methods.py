"""What every sequencing method promises."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from optimisation.methods import SEQUENCING
from optimisation.stop import Stop
from tests.optimisation.sequencing.waves import cycles_of, generated, solved, walk_of

every_method = pytest.mark.parametrize("method", SEQUENCING)


def solve(method, workload, seed=0, **limits):
    return SEQUENCING[method].load()(workload, seed, Stop(**limits))


def sized_for(method, **more):
    return generated(18 if method == "exact" else 60, **more)


# `maxcut` starts a process for each wave; test_program.py checks its program at length.
@pytest.mark.parametrize("method", sorted(set(SEQUENCING) - {"maxcut"}))
def test_the_bound_and_the_cycles_enclose_the_optimum(method, relaxed):
    for workload, shortest in solved(relaxed):
        tour = solve(method, workload, iterations=20)
        optimum = cycles_of(workload, shortest)
        assert 1 <= tour.lower_bound <= optimum <= walk_of(workload, tour).cycles


@every_method
@pytest.mark.parametrize("limits", [{"seconds": 0}, {"cancelled": lambda: True}])
def test_a_method_stopped_before_it_began_still_gives_a_tour(method, limits):
    workload = sized_for(method)
    tour = solve(method, workload, **limits)
    assert 1 <= tour.lower_bound <= walk_of(workload, tour).cycles


@every_method
def test_a_seed_and_an_iteration_limit_repeat_exactly_even_side_by_side(method):
    workload = sized_for(method, skus=130)
    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(lambda _: solve(method, workload, 7, iterations=30), range(2))
    assert walk_of(workload, one).cycles >= one.lower_bound == other.lower_bound
    assert one.sequence.tolist() == other.sequence.tolist()


def test_the_fixed_list_is_the_orders_as_listed():
    assert solve("fixed", generated(9)).sequence.tolist() == list(range(9))


def test_the_random_list_follows_the_seed():
    one, other = (solve("random", generated(30), seed).sequence.tolist() for seed in (1, 2))
    assert one != other
