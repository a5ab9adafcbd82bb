"""Workloads for the sequencing tests."""

import random
from functools import cache
from itertools import permutations

from optimisation.generate import generate
from optimisation.walk import Workload, replay
from tests.optimisation import brute_force
from tests.optimisation.brute_force import problem_of, tiny_problem, wants


def workload_of(problem, relaxed=False):
    return Workload.of(problem.demand, problem.layout, relaxed=relaxed)


def lettered(layout, *orders, relaxed=False):
    return workload_of(problem_of(layout, *orders), relaxed)


def generated(orders, skus=24, picks=4, relaxed=False, seed=0):
    return workload_of(generate(orders, skus, picks, seed=seed), relaxed)


@cache
def solved(relaxed):
    """Tiny workloads, each with the distance of its shortest walk by brute force."""
    problems = [tiny_problem(seed) for seed in range(150)]
    return [(workload_of(problem, relaxed), _shortest(problem, relaxed)) for problem in problems]


def small(seed, relaxed):
    """Too large for brute force, yet sparse enough that the spans often fail to link up."""
    rng = random.Random(seed)
    skus = list("abcdefgh"[: rng.randint(4, 8)])
    layout = skus + rng.choices(skus, k=rng.randint(0, 2)) + ["."] * rng.randint(0, 1)
    rng.shuffle(layout)
    orders = [rng.sample(skus, rng.randint(1, 3)) for _ in range(rng.randint(8, 14))]
    return lettered(layout, *orders, relaxed=relaxed)


def walk_of(workload, tour):
    assert sorted(tour.sequence) == list(range(workload.tasks))
    return replay(workload, tour.sequence)


def cycles_of(workload, distance):
    return -(-distance // workload.size)


def _shortest(problem, relaxed):
    tasks = permutations(map(frozenset, wants(problem.demand).values()))
    return min(brute_force.walk(problem.layout, sequence, relaxed) for sequence in set(tasks))
