"""Annealing steps on a ring. Each SKU keeps its weight when it moves; no step breaks a rule.

A step reorders the pieces that can move, which are then laid out again round the blocked
positions and the pinned SKUs.
"""

from typing import NamedTuple

import numpy as np

from optimisation.arrangement.gaps import OrderMasks, total_gap_weight
from optimisation.arrangement.space import Space
from optimisation.arrays import Floats, Ints, ints
from optimisation.compiled import kernel

DRAWS = 6  # random numbers a step: five to propose it, and one to accept it
KIND, FIRST, LENGTH, BLOCK, DIRECTION, ACCEPTANCE = range(DRAWS)
# The kinds of step, by its KIND number: a swap, a reversal, one SKU moved, a block moved.
SWAPS_BELOW, REVERSALS_BELOW, SINGLES_BELOW = 0.25, 0.45, 0.75


class Pieces(NamedTuple):
    """What can move on a ring: the SKUs that are not pinned, and the vacant positions."""

    firsts: Ints  # each piece's first position, in the order of `free`
    widths: Ints  # by position: that of the piece that begins there
    free: Ints  # `free` and `room` are as in `Space`
    room: Ints
    filled: Ints  # the ring with each wide SKU on all its positions

    @classmethod
    def of(cls, space: Space, ring: Ints) -> "Pieces":
        firsts, free = space.pieces(ring), space.free
        if not space.fixed.any():  # a wide SKU may lie across the ring's end
            free = ints(np.roll(free, -firsts[0]))
        return cls(firsts, space.widths[ring], free, space.room, space.filled(ring))


@kernel
def anneal(
    orders: OrderMasks,
    min_separation: Ints,
    clash_range: int,
    pieces: Pieces,
    ring: Ints,
    weights: Ints,
    temperature: float,
    draws: Floats,
) -> Ints:
    """Take a step for each row of `draws`; return where each position's SKU came from.

    The ring must keep the rules, and so does every ring on the way.
    """
    size, count, filled = len(ring), len(pieces.firsts), pieces.filled
    order, trial = pieces.firsts.copy(), pieces.firsts.copy()
    sources = np.empty(size, np.int64)
    trial_ring, trial_weights = np.empty(size, np.int64), np.empty(size, np.int64)
    trial_filled = trial_ring if count == size else np.empty(size, np.int64)
    for position in range(size):
        sources[position] = position
    score = total_gap_weight(orders, ring, weights)
    for step in range(len(draws)):
        for piece in range(count):
            trial[piece] = order[piece]
        _move(trial, draws[step])
        if count == size:  # every position is a piece of its own
            for position in range(size):
                trial_ring[position] = ring[trial[position]]
                trial_weights[position] = weights[trial[position]]
        elif _lay_out(pieces, trial, sources):
            for position in range(size):
                trial_ring[position] = ring[sources[position]]
                trial_filled[position] = filled[sources[position]]
                trial_weights[position] = weights[sources[position]]
        else:
            continue
        if _keeps_rules(trial_filled, min_separation, clash_range):
            trial_score = total_gap_weight(orders, trial_ring, trial_weights)
            if trial_score - score >= temperature * np.log(1 - draws[step, ACCEPTANCE]):
                order, trial, score = trial, order, trial_score
    _lay_out(pieces, order, sources)
    return sources


@kernel
def _lay_out(pieces: Pieces, order: Ints, sources: Ints) -> bool:
    """Fill `sources` on the free positions; false if a wide SKU runs into a fixed one."""
    _, widths, free, room, _ = pieces
    at = 0
    for first in order:
        if widths[first] > room[at]:
            return False
        sources[free[at]] = first
        for step in range(1, widths[first]):
            sources[free[at + step]] = (first + step) % len(sources)
        at += widths[first]
    return True


@kernel
def _move(values: Ints, draw: Floats) -> None:
    """Change a random arc, more often a short one, in one of the four ways."""
    size, kind = len(values), draw[KIND]
    first, length = int(draw[FIRST] * size), 2 + int(draw[LENGTH] ** 2 * (size - 1))
    if kind < SWAPS_BELOW:
        last = (first + length - 1) % size
        values[first], values[last] = values[last], values[first]
        return
    _reverse(values, first, length)
    if kind < REVERSALS_BELOW:
        return
    # The reversal took a block at either end to the other. Turn the rest back, and
    # half the time the block too.
    block = 1 if kind < SINGLES_BELOW else 1 + int(draw[BLOCK] ** 2 * (length - 1))
    forward, turned = divmod(int(draw[DIRECTION] * 4), 2)
    _reverse(values, first if forward else first + block, length - block)
    if not turned:
        _reverse(values, first + length - block if forward else first, block)


@kernel
def _reverse(values: Ints, first: int, length: int) -> None:
    # Negative indices count from the end, which takes the arc round the ring.
    first = first % len(values) - len(values)
    for step in range(length // 2):
        one, other = first + step, first + length - 1 - step
        values[one], values[other] = values[other], values[one]


@kernel
def _keeps_rules(ring: Ints, min_separation: Ints, clash_range: int) -> bool:
    for steps in range(1, clash_range + 1):
        for position in range(len(ring)):
            if min_separation[ring[position], ring[position - steps]] > steps:
                return False
    return True
