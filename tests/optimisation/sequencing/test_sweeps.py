import numpy as np
import pytest
from scipy.optimize import linprog

from optimisation.sequencing.spans import find_spans
from optimisation.sequencing.sweeps import balance
from tests.optimisation.sequencing.waves import cycles_of, generated, solved


def linear_optimum(spans):
    """The least maximal cut when tasks may split, from formulation (4.29) as printed."""
    ring = np.arange(spans.size)[:, None]
    passes = (ring - spans.firsts) % spans.size < spans.ends - spans.firsts
    belongs = np.arange(spans.tasks)[:, None] == spans.owners
    return linprog(
        c=[0] * len(spans.firsts) + [1],
        A_ub=np.hstack([passes, -np.ones((spans.size, 1))]),
        b_ub=-spans.floor,
        A_eq=np.hstack([belongs, np.zeros((spans.tasks, 1))]),
        b_eq=np.ones(spans.tasks),
    ).fun


def test_the_bound_and_the_cut_enclose_the_optimum(relaxed):
    for workload, shortest in solved(relaxed):
        found = balance(workload, 20)
        assert found.bound <= cycles_of(workload, shortest) <= found.cut + 1
        assert found.cut == found.spans.cuts(found.choice).max()


@pytest.mark.parametrize("seed", range(3))
def test_sweeps_come_within_a_cycle_of_the_linear_program(relaxed, seed):
    workload = generated(250, picks=5, relaxed=relaxed, seed=seed)
    least = np.ceil(linear_optimum(find_spans(workload)) - 1e-6)
    found = balance(workload, 100)
    assert least - 1 <= found.bound <= least <= found.cut <= least + 1
    assert found.weights.sum() == pytest.approx(1)


def test_known_weights_give_a_head_start():
    workload = generated(800, 40, 8)
    assert balance(workload, 2, balance(workload, 60).weights).bound > balance(workload, 2).bound


def test_it_gives_up_on_a_cut_that_cannot_be_beaten():
    workload = generated(800, 40, 8)
    hasty = balance(workload, 60, beat=100)
    assert 100 <= hasty.bound < balance(workload, 60).bound
