"""Which SKUs get the line's spare positions: those that save distance, and no others."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from optimisation.arrangement import Arranger
from optimisation.arrangement.evaluator import sequenced_distance, without_progress
from optimisation.arrangement.feasibility import LayoutNotFound, RulesImpossible
from optimisation.arrangement.gaps import OrderMasks, step_weights, total_gap_weight, whole_weights
from optimisation.arrangement.space import Space
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Floats, Ints, ints
from optimisation.options import Options
from optimisation.sequencing.sweeps import balance
from optimisation.stop import Stop
from optimisation.walk import EMPTY

SHORTLIST = 8  # SKUs tried for each spare position
FINALISTS = 4  # of those, the ones whose cuts are levelled
PLACES = 24  # tried for each SKU
SWEEPS = 24
STALL_LIMIT = 8  # duplicates in a row that save nothing: several SKUs may tie as the bottleneck


class _Candidate(NamedTuple):
    gap_weight: int
    ring: Ints


def with_best_duplicates(method: Arranger, stock: Stock, options: Options, stop: Stop) -> Ints:
    """Arrange, fill the spare positions, arrange again, and empty those that save nothing."""
    movable = options.arrange != "keep"
    plain = method(stock, options, stop.stage(0, 0.1))
    tolerated = stock.clashes(plain)

    @cache
    def cost(ring: tuple[int, ...]) -> tuple[int, int]:
        distance = sequenced_distance(stock, ints(ring), options.seed, stop)
        return max(stock.clashes(ints(ring)), tolerated), distance

    def better(one: Ints, other: Ints) -> Ints:
        return other if cost(tuple(other)) < cost(tuple(one)) else one

    def rearranged(best: Ints, choice: Stock, start: float, end: float) -> Ints:
        try:
            return better(best, method(choice, options, stop.stage(start, end)))
        except (RulesImpossible, LayoutNotFound):  # for these duplicates only
            return best

    filled = _filled(stock, plain, stop.stage(0.1, 0.6), movable=movable)
    best = better(plain, filled)
    if movable:
        # The greedy fill looks only one duplicate ahead, so doubling the densest is tried too.
        needed = np.cumsum(stock.space.widths[stock.doublable])
        densest = stock.doubled(int(np.count_nonzero(needed <= stock.spare)))
        best = rearranged(best, stock.like(filled), 0.6, 0.67)
        best = rearranged(best, densest, 0.67, 0.74)
        best = rearranged(best, stock.like(best), 0.74, 0.96)

    for sku in stock.by_density[::-1]:
        for position in np.flatnonzero((best == sku) & (movable | (plain == EMPTY))):
            if np.count_nonzero(best == sku) > stock.copies[sku] and not without_progress(stop)():
                best = better(np.where(np.arange(stock.size) == position, EMPTY, best), best)
    return best


def _filled(stock: Stock, ring: Ints, stop: Stop, *, movable: bool) -> Ints:
    """Add the most useful duplicate, one at a time, while positions and savings last."""
    orders = OrderMasks.of(stock, min_skus=1)
    level = balance(stock.workload(ring), SWEEPS)
    lowest, stalled = level.cut, 0
    while stock.space.vacant(ring).any() and stalled < STALL_LIMIT and not stop():
        # Even positions that limit nothing now may do so once the bottleneck is gone.
        weights = step_weights(level.weights, stock.relaxed) + 1 / stock.size
        candidates = _candidates(stock, orders, ring, weights, movable=movable)
        levels = [balance(stock.workload(candidate), SWEEPS) for candidate in candidates]
        if not levels:
            break
        best = int(np.argmin([found.cut for found in levels]))
        ring, level = candidates[best], levels[best]
        stalled = 0 if level.cut < lowest else stalled + 1
        lowest = min(lowest, level.cut)
    return ring


def _candidates(
    stock: Stock, orders: OrderMasks, ring: Ints, weights: Floats, *, movable: bool
) -> list[Ints]:
    """The most promising rings with one more duplicate, each of another SKU; the best first."""
    stocked, space = ring != EMPTY, stock.space
    copies = np.bincount(ring[stocked])
    load = np.bincount(ring[stocked], weights[stocked]) * stock.density / copies**2
    load[space.pinned[space.pinned != EMPTY]] = 0
    clashes = stock.clashes(ring)
    candidates: list[_Candidate] = []
    for sku in np.argsort(-load, kind="stable")[: np.count_nonzero(load)]:
        # The new position takes an equal share of the SKU's weight.
        twins, scored = ring == sku, []
        shared = np.where(twins, weights * twins.sum() / (twins.sum() + 1), weights)
        for sources, position in _empty_places(ring, sku, space, movable=movable):
            candidate, candidate_weights = ring[sources], shared[sources]
            candidate[position], candidate_weights[position] = sku, shared[twins].mean()
            if space.holds(candidate) and stock.clashes(candidate) <= clashes:
                gap_weight = total_gap_weight(orders, candidate, whole_weights(candidate_weights))
                scored.append(_Candidate(gap_weight, candidate))
        if scored:
            candidates.append(max(scored, key=lambda found: found.gap_weight))
        if len(candidates) == SHORTLIST:
            break
    candidates.sort(key=lambda found: -found.gap_weight)
    return [found.ring for found in candidates[:FINALISTS]]


def _empty_places(
    ring: Ints, sku: int, space: Space, *, movable: bool
) -> Iterator[tuple[Ints, int]]:
    """Ways to make room for a SKU: where each position's SKU comes from, and the room's start.

    Shifting SKUs along may split a wide one, so the caller checks each ring.
    """
    positions, width, free = ints(np.arange(len(ring))), space.widths[sku], space.free
    for position in _sample(space.places(ring, sku)):
        yield positions, position
    vacant = space.vacant(ring)
    if movable and vacant.sum() >= width:
        # Of two empty positions in a row, one is seldom needed to keep SKUs apart.
        closed = sorted(np.flatnonzero(vacant), key=lambda empty: not vacant[empty - 1])[:width]
        others = free[~np.isin(free, closed)]
        for at in _sample(ints(np.flatnonzero(space.room >= width))):
            sources = positions.copy()
            sources[free] = np.insert(others, at, closed)
            yield sources, free[at]


def _sample(positions: Ints) -> list[int]:
    return positions[:: max(1, -(-len(positions) // PLACES))].tolist()
