"""Methods that build one layout and score nothing: today's, a shuffle, and by density.

The organ pipe and greedy layouts are Algorithms 5 and 6 of Matthews (2011), §5.2.
"""

import numpy as np

from optimisation.arrangement.spread import spread_ring, steps_apart
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Ints, ints
from optimisation.options import Options
from optimisation.stop import Stop
from optimisation.walk import EMPTY


def keep(stock: Stock, options: Options, stop: Stop) -> Ints:
    return kept(stock)


def kept(stock: Stock) -> Ints:
    """Today's layout, or else today's practice, with nothing moved.

    Each new duplicate takes the empty position furthest from its twin, among those that
    break the fewest rules.
    """
    start = spread_ring(Stock.of(stock.problem)) if stock.start is None else stock.start
    ring = np.pad(start, (0, stock.size - len(start)), constant_values=EMPTY)
    positions = np.arange(stock.size)
    for sku in stock.by_density:
        for _ in range(stock.copies[sku] - np.count_nonzero(ring == sku)):
            free = np.flatnonzero(ring == EMPTY)
            steps = steps_apart(free[:, None], positions, stock.size)
            clashes = (stock.min_separation[sku, ring] > steps).sum(axis=1)
            ring[free[np.lexsort((-steps[:, ring == sku].min(axis=1), clashes))[0]]] = sku
    return ring


def spread(stock: Stock, options: Options, stop: Stop) -> Ints:
    return spread_ring(stock)


def shuffled(stock: Stock, options: Options, stop: Stop) -> Ints:
    ring = np.random.default_rng(options.seed).permutation(stock.padded(stock.listed))
    return stock.enforce(ring, options.seed, stop)


def op(stock: Stock, options: Options, stop: Stop) -> Ints:
    return stock.padded(_organ_pipe(stock.listed))


def opa(stock: Stock, options: Options, stop: Stop) -> Ints:
    return stock.padded(np.concatenate([_organ_pipe(section) for section in _sections(stock)]))


def gp(stock: Stock, options: Options, stop: Stop) -> Ints:
    return stock.padded(stock.listed)


def gpa(stock: Stock, options: Options, stop: Stop) -> Ints:
    return stock.padded(np.concatenate(_sections(stock)))


def _organ_pipe(skus: Ints) -> Ints:
    """The first SKU in the middle, and the others outward on alternate sides."""
    return ints(np.concatenate([skus[1::2][::-1], skus[::2]]))


def _sections(stock: Stock) -> list[Ints]:
    """Every SKU, then those with a second position, and so on; each the densest first."""
    copies = stock.copies[stock.by_density]
    return [stock.by_density[copies > section] for section in range(copies.max())]
