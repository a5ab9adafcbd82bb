"""Two searches for a ring that keeps the rules, whatever it costs in walking.

A ring holds SKU indices or EMPTY, and `min_separation` is the matrix of `rules.separations`.
To count and repair clashes, a wide SKU stands on all its positions (`Space.filled`).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from optimisation.arrangement.space import Mask, Space
from optimisation.arrays import Ints, ints
from optimisation.walk import EMPTY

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


def repair(
    ring: Ints,
    min_separation: Ints,
    swaps: int,
    rng: np.random.Generator,
    frozen: Mask | None = None,
) -> Ints:
    """The ring with the fewest clashes met within this many swaps.

    Each swap takes a clashing SKU to where it removes most clashes, and among such
    positions to the nearest, so that the ring changes as little as it can. Nothing on
    a `frozen` position moves.
    """
    if keeps_rules(ring, min_separation):
        return ring
    size = len(ring)
    positions = np.arange(size)
    frozen = np.zeros(size, dtype=bool) if frozen is None else frozen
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
        clashing = np.flatnonzero(own * ~frozen)
        if not len(clashing):
            break
        here = clashing[rng.integers(len(clashing))]
        sku, apart = ring[here], steps[positions - here]
        change = (
            clashes[:, sku] + clashes[here, ring] - own + 2 * (min_separation[sku, ring] > apart)
        )
        barred = (ring == sku) | (free_from > swap)
        # Nearness only settles ties, and counts for less as the search goes on.
        tie = apart + rng.random(size) * min(swap + 1, size)
        there = np.argmin(np.where(frozen, np.inf, change + tie / (2 * size) + barred * 4 * size))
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


def pack(pieces: Ints, min_separation: Ints, tries: int, space: Space) -> Packing:
    """Lay the pieces of `Space.loose` out by backtracking: the widest first, and of those the
    most constrained."""
    if not len(pieces):
        lawful = keeps_rules(space.filled(space.pinned), min_separation)
        return Packing(space.pinned.copy() if lawful else None, not lawful)
    size, reach = space.size, clash_range(min_separation, space.size)
    kinds, apart = _kinds(pieces, min_separation, space.widths)
    examples = ints([kind[0] for kind in kinds])
    left, widths = ints([len(kind) for kind in kinds]), space.widths[examples]
    allowed = _allowed(examples, min_separation, space)
    along, turnable = (space.free - space.free[0]) % size, not space.fixed.any()
    placed: list[int] = []
    cells: list[int] = []  # the kind on each free position so far
    seen: set[tuple[int, ...]] = set()

    def choices() -> Iterator[int]:
        here = len(cells)
        if ((left - 1) * apart.diagonal() >= size - along[here]).any():
            return iter(())
        if not space.plain:
            # Many orders of the same pieces fill a stretch, and only their ends matter later.
            state = (*left.tolist(), *cells[:reach], *cells[max(0, here - reach) :])
            if state in seen:
                return iter(())
            seen.add(state)
        behind = (along[here] - along[:here])[:, None]
        steps = np.minimum(behind, size - behind - widths + 1)
        fits = (left > 0) & allowed[here] & (apart[ints(cells)] <= steps).all(axis=0)
        urgent = np.lexsort((-(apart @ left), -widths))
        # If nothing is fixed the ring can be turned, so one choice for its beginning is enough.
        return iter(urgent[fits[urgent]][: 1 if turnable and not here else None].tolist())

    pending = [choices()]
    for _ in range(tries):
        kind = next(pending[-1], None)
        if kind is not None:
            placed.append(kind)
            cells += [kind] * widths[kind]
            left[kind] -= 1
            if len(placed) == len(pieces):
                return Packing(space.laid(ints([kinds[kind].pop() for kind in placed])), False)
            pending.append(choices())
        elif placed:
            del cells[-widths[placed[-1]] :]
            left[placed.pop()] += 1
            pending.pop()
        else:
            return Packing(None, True)
    return Packing(None, False)


def _allowed(skus: Ints, min_separation: Ints, space: Space) -> Mask:
    """`[f, s]`: whether SKU s has room from free position f on, and is clear of the pinned SKUs.

    Nothing is allowed if those clash with each other.
    """
    widths, pinned = space.widths[skus], space.filled(space.pinned)
    allowed: Mask = (widths <= space.room[:, None]) & keeps_rules(pinned, min_separation)
    for position in np.flatnonzero(pinned != EMPTY):
        behind = ((space.free - position) % space.size)[:, None]
        steps = np.minimum(behind, space.size - behind - widths + 1)
        allowed &= min_separation[pinned[position], skus] <= steps
    return allowed


def _kinds(pieces: Ints, min_separation: Ints, widths: Ints) -> tuple[list[list[int]], Ints]:
    """The pieces in sets that no rule or width tells apart, and the separations of the sets."""
    kinds: list[list[int]] = []
    known: dict[tuple[int, bytes], list[int]] = {}
    for sku, copies in zip(*np.unique(pieces, return_counts=True), strict=True):
        # Two SKUs are alike when their rows agree once each counts itself as the other.
        # A duplicated SKU may stand beside itself, so it is like none that it clashes with.
        itself = np.arange(len(min_separation)) == sku
        mutual = np.unique(min_separation[sku]) if copies == 1 else [0]
        rows = [
            (widths[sku], np.where(itself, steps, min_separation[sku]).tobytes())
            for steps in mutual
        ]
        kind = next((known[row] for row in rows if row in known), [])
        if not kind:
            kinds.append(kind)
            known.update(dict.fromkeys(rows, kind))
        kind += [int(sku)] * copies
    return kinds, min_separation[np.ix_([kind[0] for kind in kinds], [kind[-1] for kind in kinds])]
