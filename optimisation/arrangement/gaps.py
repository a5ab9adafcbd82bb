"""A fast estimate of a ring's cycles: the orders' cheapest spans under weights on positions.

An order's cheapest span is the whole ring less its heaviest gap, an arc that it can do
without. One pass along the ring finds that gap for all orders at once, in 16-bit numbers
so that the processor takes many orders in each instruction. Scoring every order that way
is quicker than rescoring only those that a move touches, and suits moves of any size.
"""

from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from optimisation.arrangement.stock import Stock
from optimisation.arrays import Floats, Ints, ints
from optimisation.compiled import kernel
from optimisation.walk import EMPTY

Shorts = npt.NDArray[np.int16]

RING_WEIGHT = 16_000  # two laps must fit in 16 bits
UNWANTED = 2**15 - 1
LANES = 32  # orders in the widest instruction
STRIDE = 4  # positions in one pass over the orders


class OrderMasks(NamedTuple):
    """The distinct orders, how often each occurs, and room to work in.

    `masks[s, o]` is 0 if order o wants SKU s, else UNWANTED; the last row is for EMPTY.
    """

    masks: Shorts
    counts: Ints
    relaxed: int
    gaps: Shorts  # for each order: the gap that ends here, and the heaviest yet
    limits: Ints  # for each position
    next_copy: Ints  # for each SKU

    @classmethod
    def of(cls, stock: Stock, *, min_skus: int) -> "OrderMasks":
        """The orders that want at least this many SKUs."""
        demand, skus = stock.problem.demand, len(stock.copies)
        wants = np.zeros((len(demand.orders), skus + 1), dtype=bool)
        wants[demand.line_orders, demand.line_skus] = True
        wants = wants[np.diff(demand.offsets) >= min_skus]
        keys = np.packbits(wants, axis=1)
        _, first, counts = np.unique(
            keys.view(f"V{keys.shape[1]}"), return_index=True, return_counts=True
        )
        width = -(-len(first) // LANES) * LANES
        masks = _aligned(skus + 1, width)
        masks[:, : len(first)] = ~wants[first].T * np.int16(UNWANTED)
        return cls(
            masks,
            ints(np.pad(counts, (0, width - len(first)))),
            int(stock.relaxed),
            _aligned(2, width),
            np.zeros(stock.size, dtype=np.int64),
            np.zeros(skus + 1, dtype=np.int64),
        )


def step_weights(weights: Floats, relaxed: bool) -> Floats:
    """Sequencing's weights as `total_gap_weight` takes them.

    Sequencing weighs the step onto a position. Under the relaxed rule, a gap is simplest when
    a position carries the step away from it.
    """
    return np.roll(weights, -1) if relaxed else weights


def whole_weights(weights: Floats) -> Ints:
    """The weights as whole numbers that add up to about RING_WEIGHT."""
    return ints(np.rint(weights * (RING_WEIGHT / weights.sum())))


@kernel
def total_gap_weight(orders: OrderMasks, ring: Ints, weights: Ints) -> int:
    """The weight of the orders' heaviest gaps together: the more, the fewer cycles."""
    masks, counts, relaxed, gaps, limits, next_copy = orders
    _limit_gaps(ring, weights, relaxed, limits, next_copy)
    gap, heaviest = gaps[0], gaps[1]
    for order in range(len(counts)):
        gap[order] = heaviest[order] = 0
    # The second lap completes the gaps that run round the end of the ring.
    for _ in range(2):
        for at in range(0, len(ring), STRIDE):
            sku0, weight0, limit0 = _position(ring, weights, limits, at)
            sku1, weight1, limit1 = _position(ring, weights, limits, at + 1)
            sku2, weight2, limit2 = _position(ring, weights, limits, at + 2)
            sku3, weight3, limit3 = _position(ring, weights, limits, at + 3)
            mask0, mask1, mask2, mask3 = masks[sku0], masks[sku1], masks[sku2], masks[sku3]
            for order in range(len(counts)):
                gap0 = min(np.int16(gap[order] + weight0), np.int16(mask0[order] | limit0))
                gap1 = min(np.int16(gap0 + weight1), np.int16(mask1[order] | limit1))
                gap2 = min(np.int16(gap1 + weight2), np.int16(mask2[order] | limit2))
                gap3 = min(np.int16(gap2 + weight3), np.int16(mask3[order] | limit3))
                gap[order] = gap3
                heaviest[order] = max(heaviest[order], gap0, gap1, gap2, gap3)
    total = 0
    for order in range(len(counts)):
        total += heaviest[order] * counts[order]
    return total


@kernel
def _position(ring: Ints, weights: Ints, limits: Ints, at: int) -> tuple[int, int, int]:
    """A position's SKU, weight and limit; past the ring's end, one that changes nothing."""
    if at < len(ring):
        return ring[at], weights[at], limits[at]
    return EMPTY, 0, 0


@kernel
def _limit_gaps(ring: Ints, weights: Ints, relaxed: int, limits: Ints, next_copy: Ints) -> None:
    """For each position, the most that a gap ending there weighs if its SKU is wanted.

    The gap must leave one of the SKU's positions out, so it begins after the next one
    round the ring. For a SKU with one position that is no gap at all.
    """
    size, behind = len(ring), 0
    for position in range(size - 1, -1, -1):
        next_copy[ring[position]] = behind + relaxed * weights[position]
        behind += weights[position]
    lap = behind
    for position in range(size - 1, -1, -1):
        limits[position] = lap - behind + next_copy[ring[position]]
        next_copy[ring[position]] = behind + relaxed * weights[position]
        behind += weights[position]


def _aligned(rows: int, width: int) -> Shorts:
    """Zeros that begin on a cache line."""
    room = np.zeros(rows * width + LANES, dtype=np.int16)
    skip = -room.ctypes.data // room.itemsize % LANES
    return room[skip : skip + rows * width].reshape(rows, width)
