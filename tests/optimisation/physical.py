"""Tiny lines with blocks, pins and wide SKUs, and a plain model of them: the tests' oracle."""

import random
from collections import Counter
from itertools import permutations

from optimisation import Demand, Problem, Sku
from tests.optimisation.arrangement.cases import apart, obeys


def line_of(size, *orders, layout=None, wide=None, pins=None, **more):
    """`line_of(5, "ab", "c", wide={"a": 2}, pins={"c": 1})`; in a layout, a dot is empty."""
    wide, pins = wide or {}, pins or {}
    demand = Demand.from_lines(
        (f"O{number}", sku, 1) for number, order in enumerate(orders, start=1) for sku in order
    )
    skus = tuple(
        Sku(code, positions_needed=wide.get(code, 1), pinned_position=pins.get(code))
        for code in sorted({*wide, *pins})
    )
    return Problem(demand, layout and layout_of(layout), size, skus, **more)


def layout_of(letters):
    return tuple(None if sku == "." else sku for sku in letters)


def random_line(seed, size, *, today=False):
    """Often one that cannot be built, or whose rules cannot hold. Today's layout is a shuffle."""
    rng = random.Random(seed)
    blocked = tuple(rng.sample(range(1, size + 1), rng.choice([0, 1, 1, 2])))
    widths, room = {}, size - len(blocked) - rng.choice([0, 0, 1, 2])
    while sum(widths.values()) < room or len(widths) < 2:
        left = max(1, room - sum(widths.values()))
        widths["abcdefghijklmnopqrstuvwxyz"[len(widths)]] = min(
            rng.choice([1, 1, 1, 2, 2, 3]), left
        )
    skus = list(widths)
    pins = {sku: rng.randint(1, size) for sku in rng.sample(skus, rng.choice([0, 0, 1, 1, 2]))}
    orders = [rng.sample(skus, rng.randint(1, min(3, len(skus)))) for _ in range(3)]
    orders.append([sku for sku in skus if not any(sku in order for order in orders)] or skus[:1])
    rules = tuple(
        apart(rng.sample(skus, 2), rng.choice([2, 2, 3])) for _ in range(rng.choice([0, 1, 1, 2]))
    )
    layout = rng.sample(skus + ["."] * (size - len(skus)), size) if today else None
    return line_of(
        size, *orders, layout=layout, wide=widths, pins=pins, rules=rules, blocked=blocked
    )


def built(problem, layout):
    """What fills each position, "#" if it is blocked; or None if the layout cannot be built."""
    known = {sku.code: sku for sku in problem.skus}
    floor = ["#" if at + 1 in problem.blocked else None for at in range(len(layout))]
    for at, code in enumerate(layout):
        sku = known.get(code, Sku(code))
        if sku.pinned_position not in (None, at + 1):
            return None
        for step in range(sku.positions_needed if code else 0):
            if floor[(at + step) % len(floor)]:
                return None
            floor[(at + step) % len(floor)] = code
    return floor


def lawful(problem, layout):
    floor = built(problem, layout)
    return floor is not None and obeys(floor, problem.rules)


def all_layouts(problem):
    """Every way to give each SKU one first position, buildable or not."""
    skus, size = problem.demand.skus, problem.locations
    for firsts in permutations(range(size), len(skus)):
        at = dict(zip(firsts, skus, strict=True))
        yield tuple(map(at.get, range(size)))


def copies(layout):
    return Counter(filter(None, layout))
