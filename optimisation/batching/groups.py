"""The orders that share a walk, and the span that they share, as kernels hold them.

A group is a tuple of fixed length, so that trying one out allocates nothing. Its unused places
come last and hold `NOBODY`.
"""

from typing import NamedTuple

import numpy as np

from optimisation.arrays import Floats, Ints
from optimisation.compiled import kernel
from optimisation.sequencing.greedy import Lengths

Group = tuple[int, ...]

NOBODY = -1
NO_ORDERS: Group = (NOBODY,) * 6  # kernels name all six places, which is faster than a loop


class OrderSpans(NamedTuple):
    """Order k's spans begin at `firsts[offsets[k]:offsets[k + 1]]`, and `lengths[k, p]` is the
    steps to finish it when p is the next position ahead. `lengths` and `units` end in zeros,
    which `NOBODY` indexes."""

    offsets: Ints
    firsts: Ints
    lengths: Lengths
    units: Ints
    most_units: int


class Batches(NamedTuple):
    """For each order: a row with the other orders of its batch, and the span that they share."""

    mates: Ints
    firsts: Ints
    ends: Ints


class Batch(NamedTuple):
    group: Group
    first: int
    end: int


@kernel
def joined(order: int, group: Group) -> Group:
    """The group with this order in front. It must have room."""
    a, b, c, d, e, _ = group
    return group if order == NOBODY else (order, a, b, c, d, e)


@kernel
def without(order: int, group: Group) -> Group:
    rest = NO_ORDERS
    for member in group:
        if member == NOBODY:
            break
        if member != order:
            rest = joined(member, rest)
    return rest


@kernel
def fits(orders: OrderSpans, group: Group) -> bool:
    """Walking alone is always allowed, even over the cap."""
    a, b, c, d, e, f = group
    units = orders.units
    total = units[a] + units[b] + units[c] + units[d] + units[e] + units[f]
    return (b == NOBODY) | (total <= orders.most_units)


@kernel
def lightest(orders: OrderSpans, prefix: Floats, group: Group) -> Batch:
    """A joint span begins where a span of one of the orders does, and lasts until all are done."""
    a, b, c, d, e, f = group
    offsets, lengths = orders.offsets, orders.lengths
    least, best_first, best_end = np.inf, 0, 0
    for order in group:
        if order == NOBODY:
            break
        for span in range(offsets[order], offsets[order + 1]):
            first = orders.firsts[span]
            length = max(lengths[a, first], lengths[b, first])
            if c != NOBODY:
                length = max(length, lengths[c, first], lengths[d, first])
                length = max(length, lengths[e, first], lengths[f, first])
            end = first + length
            if prefix[end] - prefix[first] < least:
                least, best_first, best_end = prefix[end] - prefix[first], first, end
    return Batch(group, best_first, best_end)


@kernel
def weight(prefix: Floats, batch: Batch) -> float:
    return prefix[batch.end] - prefix[batch.first]


@kernel
def batch_of(batches: Batches, order: int) -> Batch:
    group = NO_ORDERS
    for place in range(batches.mates.shape[1]):
        group = joined(batches.mates[order, place], group)
    return Batch(joined(order, group), batches.firsts[order], batches.ends[order])


@kernel
def adopt(batches: Batches, batch: Batch) -> None:
    for order in batch.group:
        if order != NOBODY:
            mates = without(order, batch.group)
            for place in range(batches.mates.shape[1]):
                batches.mates[order, place] = mates[place]
            batches.firsts[order], batches.ends[order] = batch.first, batch.end
