"""Small random lines with overlapping rules, and slow, plain answers about them."""

import random
from collections import Counter
from dataclasses import replace
from itertools import permutations

from optimisation import Options, Rule, plan
from tests.optimisation import brute_force
from tests.optimisation.brute_force import problem_of

SEARCHES = ("auto", "asa", "rsc", "tc", "acc")
RULE_AWARE = (*SEARCHES, "random")
RULE_BLIND = ("keep", "op", "opa", "gp", "gpa")


def apart(skus, separation=2):
    return Rule(f"Apart {''.join(skus)}", "group", separation, skus=tuple(skus))


def arranged(problem, method, **options):
    return plan(problem, Options(**{"arrange": method, "iterations": 5, **options}))


def letters(layout):
    return "".join(sku or "." for sku in layout)


def ruled_problem(seed, size, most_orders=4):
    """Often with a duplicate, an empty position, an unordered SKU, or rules that cannot hold."""
    rng = random.Random(seed)
    skus = list("abcdefghijklmnop"[: size - rng.randint(0, 2)])
    layout = skus + rng.choices([*skus, *"..."], k=size - len(skus))
    rng.shuffle(layout)
    orders = [rng.sample(skus, rng.randint(1, 3)) for _ in range(rng.randint(2, most_orders))]
    rules = tuple(
        apart(rng.sample(skus, rng.choice([2, 2, 3])), rng.choice([2, 2, 2, 3]))
        for _ in range(rng.randint(0, size // 2))
    )
    return problem_of(layout, *orders, rules=rules)


def roomy(problem, spare):
    return replace(problem, locations=problem.locations + spare)


def obeys(layout, rules):
    """Walk on from every position, and look at what comes too soon. For rules from `apart`."""
    return not any(
        here != there and here in rule.skus and there in rule.skus
        for rule in rules
        for position, here in enumerate(layout)
        for there in (layout * rule.separation)[position + 1 : position + rule.separation]
    )


def lawful_layouts(problem):
    return (layout for layout in set(permutations(problem.layout)) if obeys(layout, problem.rules))


def least_distance(problem, layouts, relaxed=False):
    sequences = list(permutations(brute_force.wants(problem.demand).values()))
    return min(
        (brute_force.walk(layout, tasks, relaxed) for layout in layouts for tasks in sequences),
        default=None,
    )


def same_stock(one, other):
    return Counter(one) == Counter(other)
