"""G1 to G4 (Matthews 2011, Algorithm 3): always take the closest task next.

The four differ in what the walk to a task's last pick is divided by: nothing, the task's
shortest span, its number of SKUs, or both.
"""

import numpy as np
import numpy.typing as npt

from optimisation.arrays import Floats, Ints, ints
from optimisation.compiled import kernel
from optimisation.sequencing import Tour
from optimisation.sequencing.spans import Spans, find_spans
from optimisation.sequencing.sweeps import quick_bound
from optimisation.stop import Stop
from optimisation.walk import Workload

Lengths = npt.NDArray[np.int16]  # one entry for each task and position, so kept small

COMPARISONS_PER_STRETCH = 20_000_000  # of tasks, between two calls of `stop`


def g1(workload: Workload, seed: int, stop: Stop) -> Tour:
    return _tour(workload, stop, by_span=False, by_skus=False)


def g2(workload: Workload, seed: int, stop: Stop) -> Tour:
    return _tour(workload, stop, by_span=True, by_skus=False)


def g3(workload: Workload, seed: int, stop: Stop) -> Tour:
    return _tour(workload, stop, by_span=False, by_skus=True)


def g4(workload: Workload, seed: int, stop: Stop) -> Tour:
    return _tour(workload, stop, by_span=True, by_skus=True)


def g4_distance(workload: Workload, stop: Stop | None = None) -> int:
    """The thesis's score for a layout. Its cycles are this over the ring's size, rounded up."""
    return closest_first(workload, stop or Stop())[1]


def closest_first(
    workload: Workload, stop: Stop, *, by_span: bool = True, by_skus: bool = True
) -> tuple[Ints, int]:
    """The sequence and its distance. Ties, and the tasks left when stopped, go as listed."""
    spans = find_spans(workload)
    tasks, relaxed = spans.tasks, int(workload.relaxed)
    lengths = task_lengths(spans)
    # A relaxed span can have no steps, so lengths are compared in positions touched.
    divisors = np.ones(tasks)
    if by_span:
        divisors *= lengths.min(axis=0) + relaxed
    if by_skus:
        divisors *= np.diff(workload.offsets)
    sequence, distance, done = ints(np.arange(tasks)), relaxed, 0
    while done < tasks and not (done and stop()):
        until = min(tasks, done + 1 + COMPARISONS_PER_STRETCH // (tasks - done))
        distance = _take_closest(lengths, divisors, relaxed, sequence, done, until, distance)
        done = until
    sequence[done:].sort()
    for task in sequence[done:].tolist():
        distance += int(lengths[distance % spans.size, task])
    return sequence, distance


def _tour(workload: Workload, stop: Stop, *, by_span: bool, by_skus: bool) -> Tour:
    bound = quick_bound(workload)
    return Tour(closest_first(workload, stop, by_span=by_span, by_skus=by_skus)[0], bound)


def task_lengths(spans: Spans) -> Lengths:
    """`lengths[p, t]`: the steps to finish task t when p is the next position ahead."""
    lengths = np.full((spans.size, spans.tasks), 2 * spans.size, dtype=np.int16)
    _fill_lengths(spans.offsets, spans.firsts, spans.ends, lengths)
    return lengths


@kernel
def _fill_lengths(offsets: Ints, firsts: Ints, ends: Ints, lengths: Lengths) -> None:
    size, tasks = lengths.shape
    for task in range(tasks):
        for span in range(offsets[task], offsets[task + 1]):
            lengths[firsts[span], task] = ends[span] - firsts[span]
    for position in range(2 * size - 2, -1, -1):
        here, ahead = lengths[position % size], lengths[(position + 1) % size]
        for task in range(tasks):
            here[task] = min(here[task], ahead[task] + 1)


@kernel
def _take_closest(
    lengths: Lengths,
    divisors: Floats,
    relaxed: int,
    sequence: Ints,
    done: int,
    until: int,
    distance: int,
) -> int:
    """Fill `sequence[done:until]` from the tasks behind it; return the distance by then."""
    for turn in range(done, until):
        from_here = lengths[distance % len(lengths)]
        least, closest = np.inf, turn
        for place in range(turn, len(sequence)):
            task = sequence[place]
            measure = (from_here[task] + relaxed) / divisors[task]
            if measure <= least and (measure < least or task < sequence[closest]):
                least, closest = measure, place
        sequence[turn], sequence[closest] = sequence[closest], sequence[turn]
        distance += from_here[sequence[turn]]
    return distance
