"""The arcs on which each task can be picked, and what weights on positions prove about them."""

from typing import NamedTuple

import numpy as np

from optimisation.arrays import Floats, Ints
from optimisation.compiled import kernel
from optimisation.walk import EMPTY, Workload

# Bounds are worked out in whole numbers, so that rounding can never overstate one.
WEIGHT_SCALE = 2**30


class Spans(NamedTuple):
    """Each task's undominated spans: those that hold no shorter span of the same task.

    Task t has the spans `offsets[t]` up to `offsets[t + 1]`. Span s steps on the positions
    from `firsts[s]` up to, not including, `ends[s]`, counted on into a second lap. Under
    the relaxed rule it does not step on its first pick: the picker stands there already.
    `floor` is the part of each cut that no span explains: the relaxed picker's step in.
    """

    offsets: Ints
    firsts: Ints
    ends: Ints
    floor: Ints

    @property
    def tasks(self) -> int:
        return len(self.offsets) - 1

    @property
    def size(self) -> int:
        return len(self.floor)

    @property
    def owners(self) -> Ints:
        """The task of each span."""
        return np.repeat(np.arange(self.tasks), np.diff(self.offsets))

    @property
    def entry(self) -> int:
        """The first position that a span of the walk can step on."""
        return int(self.floor[0]) % self.size

    def cuts(self, choice: Ints) -> Ints:
        """Each position's cut when task t is picked on span `choice[t]`."""
        begun = np.bincount(self.firsts[choice], minlength=2 * self.size)
        ended = np.bincount(self.ends[choice], minlength=2 * self.size)
        return self.floor + np.cumsum(begun - ended).reshape(2, -1).sum(axis=0)

    def weigh(self, weights: Floats) -> Floats:
        """Each span's weight: that of the positions it steps on."""
        prefix = np.empty(2 * self.size)
        accumulate(weights, prefix)
        return prefix[self.ends] - prefix[self.firsts]

    def cheapest(self, weights: Floats) -> Ints:
        """Each task's span of least weight."""
        return _cheapest(self.offsets, self.firsts, self.ends, weights)

    def shortest(self) -> Ints:
        return self.cheapest(np.ones(self.size))

    def least_distance(self, weights: Floats) -> int:
        """A distance that these weights prove no walk can beat."""
        return _least_distance(*self, weights)

    def cycles(self, distance: int) -> int:
        return -(-distance // self.size)

    def along(self, sequence: Ints) -> Ints:
        """The span that each task is picked on when they are walked in this order."""
        return _along(self.offsets, self.firsts, self.ends, self.size, self.entry, sequence)


def find_spans(workload: Workload) -> Spans:
    ring, size = workload.ring, workload.size
    copies = np.bincount(ring[ring != EMPTY])
    offsets = np.zeros(workload.tasks + 1, dtype=np.int64)
    firsts, ends = np.empty((2, copies[workload.skus].sum()), dtype=np.int64)
    by_sku = np.zeros(len(copies) + 1, dtype=np.int64)  # EMPTY takes the spare last entry
    _find_spans(workload.offsets, workload.skus, ring, by_sku, offsets, firsts, ends)
    firsts, ends = firsts[: offsets[-1]], ends[: offsets[-1]]
    floor = np.zeros(size, dtype=np.int64)
    if workload.relaxed:
        floor[0] = 1
        firsts += 1
        ends[firsts == size] -= size
        firsts[firsts == size] = 0
    return Spans(offsets, firsts, ends, floor)


@kernel
def _find_spans(
    task_offsets: Ints,
    skus: Ints,
    ring: Ints,
    by_sku: Ints,
    offsets: Ints,
    firsts: Ints,
    ends: Ints,
) -> None:
    """Fill in the spans under the strict rule. `by_sku` is scratch space, all zero."""
    stops = np.empty(len(ring) + 1, np.int64)
    for task in range(len(task_offsets) - 1):
        needs, found = skus[task_offsets[task] : task_offsets[task + 1]], offsets[task]
        count = _list_stops(needs, ring, by_sku, stops)
        offsets[task + 1] = _add_windows(
            stops[:count], len(needs), ring, by_sku, firsts, ends, found
        )


@kernel
def _list_stops(needs: Ints, ring: Ints, wanted: Ints, stops: Ints) -> int:
    """List the positions that hold a needed SKU; return how many. `wanted` is left zero."""
    for sku in needs:
        wanted[sku] = 1
    count = 0
    for position in range(len(ring)):
        stops[count] = position
        count += wanted[ring[position]]
    for sku in needs:
        wanted[sku] = 0
    return count


@kernel
def _add_windows(
    stops: Ints, needed: int, ring: Ints, held: Ints, firsts: Ints, ends: Ints, found: int
) -> int:
    """Append each run of stops that holds every needed SKU and can spare neither end.

    `held` counts each SKU's stops in the run from `tail` up to `head`, and is left zero.
    """
    count, head, missing = len(stops), 0, needed
    for tail in range(count):
        while missing:
            sku = ring[stops[head if head < count else head - count]]
            missing -= held[sku] == 0
            held[sku] += 1
            head += 1
        sku = ring[stops[tail]]
        held[sku] -= 1
        if held[sku] == 0:
            missing = 1
            last = stops[head - 1] if head <= count else stops[head - 1 - count] + len(ring)
            firsts[found], ends[found] = stops[tail], last + 1
            found += 1
    for stop in stops:
        held[ring[stop]] = 0
    return found


@kernel
def accumulate(weights: Floats, prefix: Floats) -> None:
    """Sum the weights over two laps, so that a span weighs `prefix[end] - prefix[first]`."""
    size, total = len(weights), 0.0
    for position in range(size):
        prefix[position] = total
        total += weights[position]
    for position in range(size):
        prefix[size + position] = total + prefix[position]


@kernel
def overlap(prefix: Floats, first: int, end: int, other_first: int, other_end: int) -> float:
    """The weight shared by two spans of which neither holds the other."""
    lap = prefix[len(prefix) // 2]
    low, high = prefix[first], prefix[end]
    other_low, other_high = prefix[other_first], prefix[other_end]
    return (
        max(0.0, min(high, other_high) - max(low, other_low))
        + max(0.0, high - lap - other_low)
        + max(0.0, other_high - lap - low)
    )


@kernel
def _cheapest(offsets: Ints, firsts: Ints, ends: Ints, weights: Floats) -> Ints:
    prefix = np.empty(2 * len(weights))
    accumulate(weights, prefix)
    choice = np.empty(len(offsets) - 1, np.int64)
    for task in range(len(choice)):
        least, best = np.inf, 0
        for span in range(offsets[task], offsets[task + 1]):
            weight = prefix[ends[span]] - prefix[firsts[span]]
            if weight < least:
                least, best = weight, span
        choice[task] = best
    return choice


@kernel
def _least_distance(offsets: Ints, firsts: Ints, ends: Ints, floor: Ints, weights: Floats) -> int:
    """Every walk steps on at least the weight of each task's cheapest span.

    So it is at least as long as it takes to gather that weight from the entry.
    """
    size, heaviest = len(weights), 0.0
    for weight in weights:
        heaviest = max(heaviest, weight)
    prefix, total = np.empty(2 * size + 1, np.int64), 0
    prefix[0] = 0
    for position in range(2 * size):
        whole = int(max(weights[position % size], 0.0) / heaviest * WEIGHT_SCALE)
        prefix[position + 1] = prefix[position] + whole
        total += whole * floor[position] if position < size else 0
    for task in range(len(offsets) - 1):
        least = prefix[size]
        for span in range(offsets[task], offsets[task + 1]):
            least = min(least, prefix[ends[span]] - prefix[firsts[span]])
        total += least
    laps, steps = max(total - 1, 0) // prefix[size], 1
    while laps * prefix[size] + prefix[steps] < total:
        steps += 1
    return laps * size + steps


@kernel
def _along(offsets: Ints, firsts: Ints, ends: Ints, size: int, entry: int, sequence: Ints) -> Ints:
    choice, ahead = np.empty(len(sequence), np.int64), entry
    for task in sequence:
        nearest = size
        for span in range(offsets[task], offsets[task + 1]):
            idle = firsts[span] - ahead + (size if firsts[span] < ahead else 0)
            if idle < nearest:
                nearest, choice[task] = idle, span
        ahead = ends[choice[task]] % size
    return choice
