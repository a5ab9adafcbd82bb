"""Today's practice: the densest SKUs evenly spaced round the ring, against congestion."""

import numpy as np

from optimisation.arrangement.feasibility import quick_repair
from optimisation.arrangement.placing import wishes_of
from optimisation.arrangement.space import steps_apart
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Ints, ints
from optimisation.problem import Layout, Problem
from optimisation.walk import EMPTY

GOLDEN_TURN = (5**0.5 - 1) / 2


def spread(problem: Problem) -> Layout:
    """The spread layout. It keeps the rules where a quick repair can.

    Raises:
        InputError: The line has no room for the pinned and wide SKUs.
    """
    stock = Stock.of(problem)
    return stock.layout(spread_ring(stock))


def position_turns(size: int) -> Ints:
    """For each position, its turn to be filled. Successive golden-ratio turns keep the k
    densest SKUs well spaced, for every k."""
    return ints(np.argsort(np.arange(size) * GOLDEN_TURN % 1))


def spread_ring(stock: Stock) -> Ints:
    size = stock.size
    turns = iter(np.argsort(position_turns(size)).tolist())
    ring = np.full(size, EMPTY, dtype=np.int64)
    for sku in stock.by_density.tolist():
        first = next(position for position in turns if ring[position] == EMPTY)
        ring[first] = sku
        for copy in range(1, stock.copies[sku]):
            free = np.flatnonzero(ring == EMPTY)
            ideal = first + copy * size // stock.copies[sku]
            ring[free[steps_apart(free, ideal, size).argmin()]] = sku
    if not stock.space.plain:
        ring = stock.place(wishes_of(ring))
    return quick_repair(ring, stock.min_separation, stock.space)
