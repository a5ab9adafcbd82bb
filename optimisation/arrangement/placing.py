"""Turning wishes for positions into a ring that can be built."""

from collections.abc import Sequence

import numpy as np

from optimisation.arrangement.repair import Packing, pack
from optimisation.arrangement.space import Space, steps_apart
from optimisation.arrays import Ints, ints
from optimisation.walk import EMPTY

PACKING_TRIES = 20_000

Wish = tuple[int, int]  # a SKU, and the position that one of its copies would like


def settle(wishes: Sequence[Wish], space: Space, min_separation: Ints) -> Packing:
    """Put the pinned SKUs on their pins, and each other as near to its wish as there is room.

    The widest choose first, and then those listed first. The SKUs must not need more positions
    than there are. Rules are only a preference here.
    """
    pinned = set(space.pinned.tolist())
    moving = sorted((w for w in wishes if w[0] not in pinned), key=lambda w: -space.widths[w[0]])
    ring = _nearest(moving, space, min_separation, None)
    if ring is not None:
        return Packing(ring, False)
    # The wide SKUs cut the room into pieces that are too short, so pack them closely.
    packing = pack_closely(ints([sku for sku, _ in moving]), space)
    if packing.ring is None:
        return packing
    return Packing(_nearest(moving, space, min_separation, packing.ring), False)


def pack_closely(skus: Ints, space: Space) -> Packing:
    """A ring that holds these SKUs whatever the rules, or a proof that none does, or neither."""
    pieces = space.loose(skus)
    widths = space.widths[pieces]
    for width in np.unique(widths):
        # A stretch of n free positions holds n // width, as many as its rooms that width divides.
        if (widths // width).sum() > np.count_nonzero(space.room % width == 0):
            return Packing(None, True)
    no_rules = np.zeros((len(space.widths), len(space.widths)), dtype=np.int64)
    return pack(pieces, no_rules, PACKING_TRIES, space)


def best_place(ring: Ints, sku: int, places: Ints, ties: Ints, space: Space, rules: Ints) -> int:
    """Of these first positions for a SKU, the one with the fewest clashes, then the least tie."""
    filled, clashes = space.filled(ring), np.zeros(len(places), dtype=np.int64)
    rivals = np.flatnonzero(rules[sku, filled])
    for step in range(space.widths[sku]):
        steps = steps_apart(places[:, None] + step, rivals, space.size)
        clashes += (rules[sku, filled[rivals]] > steps).sum(axis=1)
    return int(places[np.lexsort((ties, clashes))[0]])


def _nearest(
    wishes: Sequence[Wish], space: Space, min_separation: Ints, pattern: Ints | None
) -> Ints | None:
    """With a `pattern`, a wide SKU takes only a place where that ring has one as wide."""
    ring = space.pinned.copy()
    for sku, wish in (wish for wish in wishes if space.widths[wish[0]] > 1):
        places = space.places(ring, sku)
        if pattern is not None:
            places = places[space.widths[pattern[places]] == space.widths[sku]]
        if not len(places):
            return None
        away = steps_apart(places, wish, space.size)
        ring[best_place(ring, sku, places, away, space, min_separation)] = sku
    vacant = space.vacant(ring)
    for sku, wish in (wish for wish in wishes if space.widths[wish[0]] == 1):
        places = ints(np.flatnonzero(vacant))
        place = places[steps_apart(places, wish, space.size).argmin()]
        ring[place], vacant[place] = sku, False
    return ring


def wishes_of(ring: Ints) -> list[Wish]:
    """Each SKU's wish to stay where this ring has it."""
    return [(sku, position) for position, sku in enumerate(ring.tolist()) if sku != EMPTY]
