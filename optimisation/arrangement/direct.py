"""Methods that build one layout and score nothing: today's, a shuffle, and by density.

The organ pipe and greedy layouts are Algorithms 5 and 6 of Matthews (2011), §5.2.
"""

import numpy as np

from optimisation.arrangement.placing import best_place, wishes_of
from optimisation.arrangement.space import steps_apart
from optimisation.arrangement.spread import spread_ring
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Ints, ints
from optimisation.errors import InputError
from optimisation.options import Options
from optimisation.stop import Stop
from optimisation.walk import EMPTY
from optimisation.wording import skus_named


def keep(stock: Stock, options: Options, stop: Stop) -> Ints:
    ring = kept(stock)
    if stock.start is not None and ((ring != stock.start) & (stock.start != EMPTY)).any():
        added = stock.copies > np.bincount(stock.start[stock.start != EMPTY])
        skus = [stock.space.skus[sku] for sku in np.flatnonzero(added).tolist()]
        raise InputError(
            "Today's layout has too few empty positions in a row to double "
            f"{skus_named([sku.code for sku in skus if sku.positions_needed > 1])}. Ask for fewer "
            "duplicates, or let the method auto arrange the line.",
            field="duplicates",
        )
    return ring


def kept(stock: Stock) -> Ints:
    """Today's layout, or else today's practice. SKUs move only if it cannot be built otherwise.

    Each new duplicate takes the empty place furthest from its twin, among those that
    break the fewest rules. Wide SKUs choose first.
    """
    start = spread_ring(Stock.of(stock.problem)) if stock.start is None else stock.start
    ring, space = stock.padded(start), stock.space
    if not space.holds(ring):
        ring = stock.place(wishes_of(ring))
    for sku in stock.by_density[np.argsort(-space.widths[stock.by_density], kind="stable")]:
        for _ in range(stock.copies[sku] - np.count_nonzero(ring == sku)):
            places, twins = space.places(ring, sku), ints(np.flatnonzero(ring == sku))
            if len(places):
                away = steps_apart(places[:, None], twins, stock.size).min(axis=1)
                ring[best_place(ring, sku, places, -away, space, stock.min_separation)] = sku
            else:
                ring = stock.place([*wishes_of(ring), (sku, twins[0] + stock.size // 2)])
    return ring


def spread(stock: Stock, options: Options, stop: Stop) -> Ints:
    return spread_ring(stock)


def shuffled(stock: Stock, options: Options, stop: Stop) -> Ints:
    ring = np.random.default_rng(options.seed).permutation(stock.padded(stock.listed))
    if not stock.space.plain:
        ring = stock.place(wishes_of(ring))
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
