"""The kernels that weigh, make and remake pairs.

The order numbered one past the last is *nobody*: it needs no SKU and has no units, and
whoever has it for a partner walks alone.
"""

from typing import NamedTuple

import numpy as np

from optimisation.arrays import Floats, Ints
from optimisation.compiled import kernel
from optimisation.sequencing.greedy import Lengths
from optimisation.sequencing.spans import accumulate
from optimisation.sequencing.sweeps import cover
from optimisation.sequencing.tours import reach


class OrderSpans(NamedTuple):
    """Order k's spans begin at `firsts[offsets[k]:offsets[k + 1]]`, and `lengths[k, p]` is the
    steps to finish it when p is the next position ahead."""

    offsets: Ints
    firsts: Ints
    lengths: Lengths
    units: Ints
    most_units: int


class Pairs(NamedTuple):
    """Each order's partner, and the span of the task they share."""

    partners: Ints
    firsts: Ints
    ends: Ints


class PairSpan(NamedTuple):
    one: int
    other: int
    first: int
    end: int


@kernel
def pair_greedily(
    orders: OrderSpans, pairs: Pairs, queue: Ints, prefix: Floats, candidates: int
) -> None:
    """Give each order in turn the partner that saves most weight, of the next `candidates`."""
    nobody = len(queue)
    for turn, order in enumerate(queue):
        if pairs.partners[order] != nobody:
            continue
        best = alone = _task_of(pairs, order)
        most = -1.0
        for other in queue[turn + 1 : turn + 1 + candidates]:
            if pairs.partners[other] == nobody and _fit(orders, order, other):
                joint = _cheapest_task(orders, prefix, order, other)
                apart = _weight(prefix, alone) + _weight(prefix, _task_of(pairs, other))
                saving = apart - _weight(prefix, joint)
                if saving >= 0 and saving > most:
                    best, most = joint, saving
        _adopt(pairs, best)


@kernel
def try_pairs(
    orders: OrderSpans,
    pairs: Pairs,
    matches: Ints,
    allowances: Floats,
    cuts: Ints,
    potentials: Floats,
    stiffness: float,
    record: int,
    best_partners: Ints,
) -> int:
    """Try each row of `matches` as a pair; an order matched with itself leaves its partner.

    A move is kept if it raises the sum of the potentials by less than its allowance. Whenever
    the cuts allow a distance below `record`, the partners are saved. Returns the new record.
    """
    size, nobody = len(cuts), len(best_partners)
    prefix, grow, no_task = np.empty(2 * size), np.exp(stiffness), _task_of(pairs, nobody)
    accumulate(potentials, prefix)
    for move, allowance in enumerate(allowances):
        one = matches[move, 0]
        other = matches[move, 1] if matches[move, 1] != one else nobody
        if not _fit(orders, one, other):
            continue
        ours, theirs = _task_of(pairs, one), _task_of(pairs, other)
        left = ours.other
        if left == other:  # they stay together, perhaps on another span
            left, theirs = nobody, no_task

        # The potentials are convex, so the weights alone rule most moves out.
        joint = _cheapest_task(orders, prefix, one, other)
        spare = allowance / stiffness + _weight(prefix, ours) + _weight(prefix, theirs)
        spare -= _weight(prefix, joint)
        if spare < 0:
            continue
        second, third = _regroup(orders, prefix, left, theirs.other, no_task)
        if _weight(prefix, second) + _weight(prefix, third) > spare:
            continue

        old, new = (ours, theirs, no_task), (joint, second, third)
        if _exchange(cuts, potentials, old, new, grow) - prefix[size] > allowance:
            _exchange(cuts, potentials, new, old, grow)
            continue
        accumulate(potentials, prefix)
        for task in new:
            _adopt(pairs, task)
        if reach(cuts) < record:
            record = reach(cuts)
            for order in range(nobody):
                best_partners[order] = pairs.partners[order]
    return record


@kernel
def _regroup(
    orders: OrderSpans, prefix: Floats, left: int, right: int, no_task: PairSpan
) -> tuple[PairSpan, PairSpan]:
    """Two orders that lost their partners pair up or walk alone, whichever is lighter."""
    left_alone = _cheapest_task(orders, prefix, left, no_task.one)
    right_alone = _cheapest_task(orders, prefix, right, no_task.one)
    if _fit(orders, left, right):
        joint = _cheapest_task(orders, prefix, left, right)
        if _weight(prefix, joint) <= _weight(prefix, left_alone) + _weight(prefix, right_alone):
            return joint, no_task
    return left_alone, right_alone


@kernel
def _cheapest_task(orders: OrderSpans, prefix: Floats, one: int, other: int) -> PairSpan:
    """A joint span begins where a span of either order does, and lasts until both are done."""
    least, best_first, best_end = np.inf, 0, 0
    for order in (one, other):
        for span in range(orders.offsets[order], orders.offsets[order + 1]):
            first = orders.firsts[span]
            end = first + max(orders.lengths[one, first], orders.lengths[other, first])
            if prefix[end] - prefix[first] < least:
                least, best_first, best_end = prefix[end] - prefix[first], first, end
    return PairSpan(one, other, best_first, best_end)


@kernel
def _exchange(
    cuts: Ints,
    potentials: Floats,
    old: tuple[PairSpan, ...],
    new: tuple[PairSpan, ...],
    grow: float,
) -> float:
    """Lift the old tasks off the ring and lay the new ones on; return the sum of potentials."""
    for tasks, change, factor in ((old, -1, 1 / grow), (new, 1, grow)):
        for task in tasks:
            cover(cuts, potentials, task.first, task.end, change, factor)
    total = 0.0
    for potential in potentials:
        total += potential
    return total


@kernel
def _fit(orders: OrderSpans, one: int, other: int) -> bool:
    """Walking alone is always allowed, even over the cap."""
    units = orders.units
    return min(units[one], units[other]) == 0 or units[one] + units[other] <= orders.most_units


@kernel
def _weight(prefix: Floats, task: PairSpan) -> float:
    return prefix[task.end] - prefix[task.first]


@kernel
def _task_of(pairs: Pairs, order: int) -> PairSpan:
    return PairSpan(order, pairs.partners[order], pairs.firsts[order], pairs.ends[order])


@kernel
def _adopt(pairs: Pairs, task: PairSpan) -> None:
    for order, partner in ((task.one, task.other), (task.other, task.one)):
        if order < len(pairs.partners) - 1:
            pairs.partners[order] = partner
            pairs.firsts[order], pairs.ends[order] = task.first, task.end
