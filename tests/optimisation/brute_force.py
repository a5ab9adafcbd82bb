"""A slow, plain model of the line, sharing no code with the product: the tests' oracle."""

import random
from itertools import permutations

from optimisation import Demand, Problem


def walk(layout, tasks, relaxed=False):
    """Step round the ring one position at a time; return the steps. A task is a set of SKUs."""
    size, steps = len(layout), 0
    for task in tasks:
        wanted = set(task)
        if relaxed and steps:
            wanted.discard(layout[(steps - 1) % size])
        while wanted:
            wanted.discard(layout[steps % size])
            steps += 1
    return steps


def cycles(layout, tasks, relaxed=False):
    return -(-walk(layout, tasks, relaxed) // len(layout))


def fewest_cycles(layout, tasks, relaxed=False):
    return min(cycles(layout, sequence, relaxed) for sequence in permutations(tasks))


def wants(demand):
    """The set of SKUs that each order wants, by order code."""
    wanted = {}
    for order, sku, _ in demand.lines():
        wanted.setdefault(order, set()).add(sku)
    return wanted


def planned_tasks(demand, plan):
    wanted = wants(demand)
    return [set().union(*(wanted[order] for order in task.orders)) for task in plan.sequence]


def problem_of(layout, *orders, **more):
    """`problem_of("ab.c", "ac", "b")`: a letter is a SKU, a dot an empty position."""
    demand = Demand.from_lines(
        (f"O{number}", sku, 1) for number, order in enumerate(orders, start=1) for sku in order
    )
    return Problem(demand, tuple(None if sku == "." else sku for sku in layout), **more)


def tiny_problem(seed, most_orders=6):
    """A random small wave, often with duplicates and empty positions."""
    rng = random.Random(seed)
    skus = list("abcdef"[: rng.randint(1, 6)])
    layout = skus + rng.choices(skus, k=rng.randint(0, 2)) + ["."] * rng.randint(0, 2)
    rng.shuffle(layout)
    orders = [
        rng.sample(skus, rng.randint(1, len(skus))) for _ in range(rng.randint(1, most_orders))
    ]
    return problem_of(layout, *orders)
