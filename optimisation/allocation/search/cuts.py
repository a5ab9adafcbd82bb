"""A laid-out wave's cuts, kept up to date as SKUs come and go.

Each order holds one span. A wave's cycles are its largest cut, for which the cuts' 32-norm is a
smooth stand-in. An order takes the span that is lightest under that norm's gradient.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from optimisation.arrays import Floats, Ints
from optimisation.compiled import lean_kernel

WORD = 64  # positions in one word of an order's mask
# An order's row holds the first position of its span and the one after its last, which may lie in
# a second lap. Then comes the mask of the positions that it picks at.
START, END, MASK = range(3)


@lean_kernel
def flip(orders: Ints, order: int, position: int) -> None:
    orders[order, MASK + (position >> 6)] ^= 1 << (position & WORD - 1)


@lean_kernel
def picks_at(orders: Ints, order: int, position: int) -> bool:
    return orders[order, MASK + (position >> 6)] >> (position & WORD - 1) & 1 != 0


@lean_kernel
def lightest_span(orders: Ints, order: int, prefix: Floats, relaxed: int) -> tuple[int, int]:
    """The ring less the order's heaviest gap; (0, 0) for an order with no picks.

    `prefix[p]` is the weight before position p. A relaxed span shares its first position with
    the span before it, so it starts one later.
    """
    size, first, last, heaviest, start, end = len(prefix) - 1, -1, 0, -1.0, 0, 0
    for word in range(orders.shape[1] - MASK):
        mask = orders[order, MASK + word]
        while mask:
            position = word * WORD + trailing_zeros(mask)
            mask &= mask - 1
            gap = prefix[np.uint64(position + relaxed)] - prefix[np.uint64(last)]
            if first < 0:
                first = position + relaxed
            elif gap > heaviest:
                heaviest, start, end = gap, position + relaxed, last + size
            last = position + 1
    if first >= 0 and prefix[size] - prefix[last] + prefix[first] >= heaviest:
        return first, last
    return start, end


@lean_kernel
def note(changes: Ints, orders: Ints, order: int, start: int, end: int) -> None:
    """Record, as differences over two laps, that the order would take this span instead."""
    changes[start] += 1
    changes[end] -= 1
    changes[orders[order, START]] -= 1
    changes[orders[order, END]] += 1


@lean_kernel
def smooth_distance(cuts: Ints, changes: Ints, changed: Ints) -> float:
    """The distance with the noted changes, which are cleared. `changed` gets the new cuts."""
    size, running, total = len(cuts), 0, 0.0
    for position in range(size):
        running += changes[position]
        changed[position] = cuts[position] + running
    for position in range(size):
        running += changes[size + position]
        changed[position] += running
        total += _power(float(changed[position]))
    for position in range(2 * size + 1):
        changes[position] = 0
    return size * (total / size) ** (1 / 32)


@lean_kernel
def adopt(cuts: Ints, changed: Ints, prefix: Floats) -> None:
    """Take the new cuts, and weigh the positions by them."""
    for position in range(len(cuts)):
        cuts[position] = changed[position]
        cut = cuts[position] + 0.5
        prefix[position + 1] = prefix[position] + _power(cut) / cut


@lean_kernel
def level(
    orders: Ints, cuts: Ints, prefix: Floats, relaxed: int, changes: Ints, changed: Ints
) -> float:
    """Offer each order its lightest span, and return the smooth distance. An order that holds
    no span yet must take it."""
    least = smooth_distance(cuts, changes, changed)
    adopt(cuts, changed, prefix)
    for order in range(len(orders)):
        start, end = lightest_span(orders, order, prefix, relaxed)
        if start == orders[order, START] and end == orders[order, END]:
            continue
        note(changes, orders, order, start, end)
        distance = smooth_distance(cuts, changes, changed)
        if distance < least or not orders[order, END]:
            orders[order, START], orders[order, END], least = start, end, distance
            adopt(cuts, changed, prefix)
    return least


@lean_kernel
def _power(cut: float) -> float:
    for _ in range(5):
        cut *= cut
    return cut
