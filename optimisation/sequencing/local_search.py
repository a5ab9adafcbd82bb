"""LS and its hybrid HM (Matthews 2011, Algorithm 4): move one task at a time off the maximal cuts.

An iteration takes the first move that lowers the maximal cut, or else the move that leaves
the fewest maximal cuts, or else, if none leaves fewer, a random move. A task that has just
moved is tabu for a few iterations, so that a random move is not undone at once.
"""

import numpy as np

from optimisation.arrays import Floats, Ints, ints
from optimisation.compiled import kernel
from optimisation.sequencing import Tour
from optimisation.sequencing.greedy import closest_first
from optimisation.sequencing.spans import Spans, accumulate, find_spans, overlap
from optimisation.sequencing.sweeps import quick_bound
from optimisation.sequencing.tours import Incumbent, reach
from optimisation.stop import Stop
from optimisation.walk import Workload

STALL_LIMIT = 500  # iterations without a better solution
TABU_ITERATIONS = 3
NO_MOVE = -1


def solve(workload: Workload, seed: int, stop: Stop) -> Tour:
    spans = find_spans(workload)
    return _search(spans, spans.shortest(), quick_bound(workload), seed, stop)


def solve_hybrid(workload: Workload, seed: int, stop: Stop) -> Tour:
    spans, bound = find_spans(workload), quick_bound(workload)
    sequence, _ = closest_first(workload, stop)
    return _search(spans, spans.along(sequence), bound, seed, stop)


def _search(spans: Spans, choice: Ints, bound: int, seed: int, stop: Stop) -> Tour:
    best = Incumbent(spans, choice)
    best.prove_cycles(bound)
    rng, owners = np.random.default_rng(seed), spans.owners
    movable = np.flatnonzero(np.diff(spans.offsets)[owners] > 1)
    moved = ints(np.full(spans.tasks, -TABU_ITERATIONS - 1))
    cuts = spans.cuts(choice)
    record, improved, iteration = _peak_score(cuts), 0, 0
    while (
        len(movable) and iteration - improved < STALL_LIMIT and not (best.proven or stop(iteration))
    ):
        peaks, near_peaks = (cuts == cuts.max()) * 1.0, (cuts == cuts.max() - 1) * 1.0
        span = _best_move(*spans[:3], choice, peaks, near_peaks, moved, iteration - TABU_ITERATIONS)
        if span == NO_MOVE:
            span = int(rng.choice(movable))
        choice[owners[span]], moved[owners[span]] = span, iteration
        cuts = spans.cuts(choice)
        iteration += 1
        if reach(cuts) < best.distance:
            best.offer(choice)
        if _peak_score(cuts) < record:
            record, improved = _peak_score(cuts), iteration
    return best.tour()


def _peak_score(cuts: Ints) -> tuple[int, int]:
    """The maximal cut, and how many positions have it."""
    return int(cuts.max()), int((cuts == cuts.max()).sum())


@kernel
def _best_move(
    offsets: Ints,
    firsts: Ints,
    ends: Ints,
    choice: Ints,
    peaks: Floats,
    near_peaks: Floats,
    moved: Ints,
    tabu_from: int,
) -> int:
    """The span that leaves the fewest maximal cuts and raises none, if that is fewer than now.

    `peaks` is 1 at the maximal cuts and `near_peaks` at the cuts one lower.
    """
    at_peak, near_peak = np.empty(2 * len(peaks)), np.empty(2 * len(peaks))
    accumulate(peaks, at_peak)
    accumulate(near_peaks, near_peak)
    fewest = count = at_peak[len(peaks)]
    best = NO_MOVE
    for task in range(len(choice)):
        first, end = firsts[choice[task]], ends[choice[task]]
        held = at_peak[end] - at_peak[first]
        for span in range(offsets[task], offsets[task + 1]):
            kept = at_peak[ends[span]] - at_peak[firsts[span]]
            if kept >= held or moved[task] >= tabu_from:
                continue
            if kept > overlap(at_peak, firsts[span], ends[span], first, end):
                continue
            raised = near_peak[ends[span]] - near_peak[firsts[span]]
            raised -= overlap(near_peak, firsts[span], ends[span], first, end)
            left = count - held + kept + raised
            if left == 0:
                return span
            if left < fewest:
                fewest, best = left, span
    return best
