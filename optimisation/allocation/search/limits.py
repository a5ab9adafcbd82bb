"""What keeps a bundle out of a wave, or makes it dear there: room, rules, dates and balance."""

import numpy as np

from optimisation.allocation.search.model import Goods, Waves
from optimisation.allocation.search.room import has_room
from optimisation.arrays import Ints
from optimisation.compiled import kernel, lean_kernel
from optimisation.walk import EMPTY


@lean_kernel
def in_window(bundle: np.void, wave: np.void) -> bool:
    return wave["oldest"] <= bundle["arrival"] <= wave["newest"]


@lean_kernel
def days_late(bundle: np.void, wave: np.void) -> int:
    """Summed over the bundle's SKUs."""
    return max(0, wave["end_day"] - bundle["due"]) * (bundle["sku_end"] - bundle["sku_first"])


@lean_kernel
def excess(wave: np.void, picks: int) -> int:
    return max(0, wave["fewest"] - picks, picks - wave["most"])


@kernel
def crowding(goods: Goods, waves: Waves, wave: int, bundles: Ints) -> int:
    """The positions that the wave lacks to keep its rules' groups apart, by counting; or -1 if
    it has no room for the bundles at all. Entries of `bundles` may be EMPTY."""
    size = waves.table[wave]["size"]
    skus, count = np.empty(size, np.int64), 0
    widths, pins = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for number in bundles:
        if number == EMPTY:
            continue
        for at in range(goods.bundles[number]["sku_first"], goods.bundles[number]["sku_end"]):
            if count == size:
                return -1
            skus[count] = goods.bundle_skus[at]
            widths[count] = goods.skus[skus[count]]["width"]
            pins[count] = goods.skus[skus[count]]["pin"]
            count += 1
    if not has_room(widths, pins, waves.blocked[wave, :size]):
        return -1
    return _lacking(goods, waves.rules[wave], size, skus[:count])


@kernel
def _lacking(goods: Goods, rules: Ints, size: int, skus: Ints) -> int:
    """Each part of a group stands at best in one block, with a gap before the next."""
    count = 0
    for sku in skus:
        count += goods.skus[sku]["tie_end"] - goods.skus[sku]["tie_first"]
    ties, widths, count = np.empty(count, np.int64), np.empty(count, np.int64), 0
    for sku in skus:
        for at in range(goods.skus[sku]["tie_first"], goods.skus[sku]["tie_end"]):
            if goods.ties[at]["room"] > size and rules[goods.ties[at]["rule"]]:
                ties[count], widths[count] = at, goods.skus[sku]["width"]
                count += 1
    lacking = 0
    for first in range(count):
        if not widths[first]:  # counted with an earlier SKU of its group
            continue
        tie, filled, parts = goods.ties[ties[first]], 0, 0
        for member in range(first, count):
            if goods.ties[ties[member]]["group"] == tie["group"]:
                filled, widths[member] = filled + widths[member], 0
                parts += _opens_part(goods, ties[first : member + 1])
        if parts > 1:
            lacking += max(0, filled + parts * (tie["separation"] - 1) - size)
    return lacking


@kernel
def _opens_part(goods: Goods, ties: Ints) -> bool:
    """Whether the last of these ties is the first of its part."""
    last = goods.ties[ties[-1]]
    for at in ties[:-1]:
        if goods.ties[at]["group"] == last["group"] and goods.ties[at]["part"] == last["part"]:
            return False
    return True
