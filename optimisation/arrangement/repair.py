"""Two searches for a ring that keeps the rules, whatever it costs in walking.

A ring holds SKU indices or EMPTY, and `least` is the matrix of `rules.separations`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optimisation.arrays import Ints, ints

TABU_STEPS = 4


def reach(least: Ints, size: int) -> int:
    """The most steps, the short way round, at which two SKUs can still clash."""
    return max(0, min(int(least.max()) - 1, size // 2))


def count_clashes(ring: Ints, least: Ints) -> int:
    """The positions with a SKU too close behind, once for each such SKU."""
    steps = np.arange(1, reach(least, len(ring)) + 1)[:, None]
    return int(np.count_nonzero(least[ring, ring[np.arange(len(ring)) - steps]] > steps))


def keeps_rules(ring: Ints, least: Ints) -> bool:
    return not count_clashes(ring, least)


def repair(ring: Ints, least: Ints, swaps: int, rng: np.random.Generator) -> Ints:
    """The ring with the fewest clashes met within this many swaps.

    Each swap takes a clashing SKU to where it removes most clashes, and among such
    positions to the nearest, so that the ring keeps its character.
    """
    if keeps_rules(ring, least):
        return ring
    size = len(ring)
    positions = np.arange(size)
    steps = np.minimum(positions, size - positions)
    near = np.flatnonzero((steps > 0) & (steps <= reach(least, size)))
    # clashes[p, s]: how many SKUs of the ring would clash with SKU s at position p.
    clashes = np.zeros((size, len(least)), dtype=np.int64)
    for offset in near:
        clashes += least[ring[positions - offset]] > steps[offset]

    ring, best, fewest = ring.copy(), ring, np.inf
    free_from = np.zeros(size, dtype=np.int64)
    for swap in range(swaps + 1):
        own = clashes[positions, ring]
        if own.sum() < fewest:
            best, fewest = ring.copy(), own.sum()
        if not fewest:
            break
        clashing = np.flatnonzero(own)
        here = clashing[rng.integers(len(clashing))]
        sku, apart = ring[here], steps[positions - here]
        change = clashes[:, sku] + clashes[here, ring] - own + 2 * (least[sku, ring] > apart)
        barred = (ring == sku) | (free_from > swap)
        # Nearness only settles ties, and less so as the search drags on.
        tie = apart + rng.random(size) * min(swap + 1, size)
        there = np.argmin(change + tie / (2 * size) + barred * 4 * size)
        for position, new in ((here, ring[there]), (there, sku)):
            for moved, sign in ((ring[position], -1), (new, 1)):
                rivals = np.flatnonzero(least[moved])
                around = (position + near[:, None]) % size
                clashes[around, rivals] += sign * (least[moved, rivals] > steps[near, None])
            ring[position] = new
            free_from[position] = swap + 1 + rng.integers(TABU_STEPS)
    return best


class Packing(NamedTuple):
    ring: Ints | None
    exhausted: bool  # every ring was tried, so that none keeps the rules


def pack(ring: Ints, least: Ints, tries: int) -> Packing:
    """Lay the ring's contents out afresh by backtracking, the most constrained SKU first."""
    size = len(ring)
    kinds, apart = _kinds(ring, least)
    left = ints([len(kind) for kind in kinds])
    placed: list[int] = []

    def choices() -> Iterator[int]:
        here, before = len(placed), np.arange(len(placed))
        if ((left - 1) * apart.diagonal() >= size - here).any():
            return iter(())
        steps = np.minimum(here - before, size - here + before)
        fits = (left > 0) & (apart[ints(placed)] <= steps[:, None]).all(axis=0)
        urgent = np.argsort(-(apart @ left), kind="stable")
        # The ring can be turned, so one choice for its first position is enough.
        return iter(urgent[fits[urgent]][: None if here else 1].tolist())

    pending = [choices()]
    for _ in range(tries):
        kind = next(pending[-1], None)
        if kind is not None:
            placed.append(kind)
            left[kind] -= 1
            if len(placed) == size:
                return Packing(ints([kinds[kind].pop() for kind in placed]), False)
            pending.append(choices())
        elif placed:
            left[placed.pop()] += 1
            pending.pop()
        else:
            return Packing(None, True)
    return Packing(None, False)


def _kinds(ring: Ints, least: Ints) -> tuple[list[list[int]], Ints]:
    """The ring's contents in sets that no rule tells apart, and the separations of the sets."""
    kinds: list[list[int]] = []
    known: dict[bytes, list[int]] = {}
    for sku, copies in zip(*np.unique(ring, return_counts=True), strict=True):
        # Two SKUs are alike when their rows agree once each counts itself as the other.
        # A duplicated SKU may stand beside itself, so it is like none that it clashes with.
        itself = np.arange(len(least)) == sku
        mutual = np.unique(least[sku]) if copies == 1 else [0]
        rows = [np.where(itself, steps, least[sku]).tobytes() for steps in mutual]
        kind = next((known[row] for row in rows if row in known), [])
        if not kind:
            kinds.append(kind)
            known.update(dict.fromkeys(rows, kind))
        kind += [int(sku)] * copies
    return kinds, least[np.ix_([kind[0] for kind in kinds], [kind[-1] for kind in kinds])]
