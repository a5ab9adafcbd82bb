"""A compiled test, quick enough for every swap, that a line has room for its SKUs."""

import numpy as np

from optimisation.arrays import Ints
from optimisation.compiled import kernel


@kernel
def has_room(widths: Ints, pins: Ints, blocked: Ints) -> bool:
    """Whether the SKUs fit when each free stretch in turn takes the widest that it can.

    The arrays are as long as the line. A width of 0 stands for no SKU, and a pin of 0 for none.
    A yes is sure, and `placing.pack_closely` finds the same packing first. A no may be wrong
    where SKUs of several widths fit very tightly.
    """
    size, needed = len(blocked), 0
    for position in range(size):
        needed += blocked[position] + widths[position]
    if needed > size:
        return False
    fixed, waiting, widest = blocked.copy(), np.zeros(size + 1, np.int64), 0
    for sku in range(size):
        if pins[sku] > size:
            return False
        if not pins[sku]:
            waiting[widths[sku]] += 1
            widest = max(widest, widths[sku])
            continue
        for step in range(widths[sku]):
            if fixed[(pins[sku] - 1 + step) % size]:
                return False
            fixed[(pins[sku] - 1 + step) % size] = 1
    # The count above leaves a position for each SKU that needs only one.
    return _stretches_take(fixed, waiting, widest)


@kernel
def _stretches_take(fixed: Ints, waiting: Ints, widest: int) -> bool:
    """Whether the free stretches take all wide SKUs. `waiting[w]` counts those of width w."""
    size, start, stretch = len(fixed), 0, 0
    while start < size and not fixed[start]:
        start += 1
    for step in range(1, size + 1):
        free = not fixed[(start + step) % size]
        stretch += free
        if free and step < size:
            continue
        for width in range(widest, 1, -1):
            taken = min(waiting[width], stretch // width)
            waiting[width] -= taken
            stretch -= taken * width
        stretch = 0
    return not waiting[2:].any()
