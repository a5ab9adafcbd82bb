import pytest

from optimisation import Options, plan
from optimisation.generate import generate


def planned_wave(orders, skus, picks_per_order):
    problem = generate(orders, skus, picks_per_order)
    return problem.demand, plan(problem, Options(iterations=5))


@pytest.fixture(scope="session")
def small():
    return planned_wave(80, 12, 2.5)


@pytest.fixture(scope="session")
def medium():
    return planned_wave(850, 56, 2.8)


@pytest.fixture(scope="session")
def dense():
    return planned_wave(1260, 56, 14)
