"""Annealing steps on a ring. Each SKU keeps its weight when it moves; no step breaks a rule."""

import numpy as np

from optimisation.arrangement.gaps import OrderMasks, total_gap_weight
from optimisation.arrays import Floats, Ints
from optimisation.compiled import kernel

DRAWS = 6  # random numbers a step: five to propose it, and one to accept it
KIND, FIRST, LENGTH, BLOCK, DIRECTION, ACCEPTANCE = range(DRAWS)
# The kinds of step, by its KIND number: a swap, a reversal, one SKU moved, a block moved.
SWAPS_BELOW, REVERSALS_BELOW, SINGLES_BELOW = 0.25, 0.45, 0.75


@kernel
def anneal(
    orders: OrderMasks,
    min_separation: Ints,
    clash_range: int,
    ring: Ints,
    weights: Ints,
    temperature: float,
    draws: Floats,
) -> Ints:
    """Take a step for each row of `draws`; return where each position's SKU came from.

    The ring must keep the rules, and so does every ring on the way.
    """
    size = len(ring)
    sources, trial = np.empty(size, np.int64), np.empty(size, np.int64)
    trial_ring, trial_weights = np.empty(size, np.int64), np.empty(size, np.int64)
    for position in range(size):
        sources[position] = position
    score = total_gap_weight(orders, ring, weights)
    for step in range(len(draws)):
        for position in range(size):
            trial[position] = sources[position]
        _move(trial, draws[step])
        for position in range(size):
            trial_ring[position] = ring[trial[position]]
            trial_weights[position] = weights[trial[position]]
        if _keeps_rules(trial_ring, min_separation, clash_range):
            trial_score = total_gap_weight(orders, trial_ring, trial_weights)
            if trial_score - score >= temperature * np.log(1 - draws[step, ACCEPTANCE]):
                sources, trial, score = trial, sources, trial_score
    return sources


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
