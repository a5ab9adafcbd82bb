"""Two searches for a ring that keeps the rules, whatever it costs in walking.

A ring holds SKU indices or EMPTY, and `min_separation` is the matrix of `rules.separations`.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optimisation.arrays import Ints, ints

TABU_STEPS = 4


def clash_range(min_separation: Ints, size: int) -> int:
    """The most steps, the short way round, at which two SKUs can still clash."""
    return max(0, min(int(min_separation.max()) - 1, size // 2))


def count_clashes(ring: Ints, min_separation: Ints) -> int:
    """The positions with a SKU too close behind, once for each such SKU."""
    steps = np.arange(1, clash_range(min_separation, len(ring)) + 1)[:, None]
    return int(np.count_nonzero(min_separation[ring, ring[np.arange(len(ring)) - steps]] > steps))


def keeps_rules(ring: Ints, min_separation: Ints) -> bool:
    return not count_clashes(ring, min_separation)


def repair(ring: Ints, min_separation: Ints, swaps: int, rng: np.random.Generator) -> Ints:
    """The ring with the fewest clashes met within this many swaps.

    Each swap takes a clashing SKU to where it removes most clashes, and among such
    positions to the nearest, so that the ring changes as little as it can.
    """
    if keeps_rules(ring, min_separation):
        return ring
    size = len(ring)
    positions = np.arange(size)
    steps = np.minimum(positions, size - positions)
    near = np.flatnonzero((steps > 0) & (steps <= clash_range(min_separation, size)))
    # clashes[p, s]: how many SKUs of the ring would clash with SKU s at position p.
    clashes = np.zeros((size, len(min_separation)), dtype=np.int64)
    for offset in near:
        clashes += min_separation[ring[positions - offset]] > steps[offset]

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
        change = (
            clashes[:, sku] + clashes[here, ring] - own + 2 * (min_separation[sku, ring] > apart)
        )
        barred = (ring == sku) | (free_from > swap)
        # Nearness only settles ties, and counts for less as the search goes on.
        tie = apart + rng.random(size) * min(swap + 1, size)
        there = np.argmin(change + tie / (2 * size) + barred * 4 * size)
        for position, new in ((here, ring[there]), (there, sku)):
            for moved, sign in ((ring[position], -1), (new, 1)):
                rivals = np.flatnonzero(min_separation[moved])
                around = (position + near[:, None]) % size
                clashes[around, rivals] += sign * (
                    min_separation[moved, rivals] > steps[near, None]
                )
            ring[position] = new
            free_from[position] = swap + 1 + rng.integers(TABU_STEPS)
    return best


class Packing(NamedTuple):
    ring: Ints | None
    exhausted: bool  # every ring was tried, which proves that none keeps the rules


def pack(ring: Ints, min_separation: Ints, tries: int) -> Packing:
    """Lay the ring's contents out afresh by backtracking, the most constrained SKU first."""
    size = len(ring)
    kinds, apart = _kinds(ring, min_separation)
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


def _kinds(ring: Ints, min_separation: Ints) -> tuple[list[list[int]], Ints]:
    """The ring's contents in sets that no rule tells apart, and the separations of the sets."""
    kinds: list[list[int]] = []
    known: dict[bytes, list[int]] = {}
    for sku, copies in zip(*np.unique(ring, return_counts=True), strict=True):
        # Two SKUs are alike when their rows agree once each counts itself as the other.
        # A duplicated SKU may stand beside itself, so it is like none that it clashes with.
        itself = np.arange(len(min_separation)) == sku
        mutual = np.unique(min_separation[sku]) if copies == 1 else [0]
        rows = [np.where(itself, steps, min_separation[sku]).tobytes() for steps in mutual]
        kind = next((known[row] for row in rows if row in known), [])
        if not kind:
            kinds.append(kind)
            known.update(dict.fromkeys(rows, kind))
        kind += [int(sku)] * copies
    return kinds, min_separation[np.ix_([kind[0] for kind in kinds], [kind[-1] for kind in kinds])]
