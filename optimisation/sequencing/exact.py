"""The shortest walk of all, by dynamic programming over the subsets of the tasks.

A picker who has done the same tasks in fewer steps can always idle up to a slower one, so
one number for each subset is enough: the least distance in which it can be done.
"""

import numpy as np

from optimisation.arrays import Ints, ints
from optimisation.compiled import kernel
from optimisation.errors import InputError
from optimisation.sequencing import Tour
from optimisation.sequencing.greedy import g4, task_lengths
from optimisation.sequencing.spans import Spans, find_spans
from optimisation.stop import Stop
from optimisation.walk import Workload

MAX_TASKS = 22
SUBSETS_PER_STRETCH = 2**16


def solve(workload: Workload, seed: int, stop: Stop) -> Tour:
    """The optimum; or G4's tour, if stopped before that is known."""
    if workload.tasks > MAX_TASKS:
        raise InputError(
            f"The exact method sequences at most {MAX_TASKS} orders or batches, and this wave has "
            f"{workload.tasks:,}. Use the method auto, which also proves a lower bound.",
            field="sequence",
        )
    return _optimum(find_spans(workload), stop) or g4(workload, seed, stop)


def _optimum(spans: Spans, stop: Stop) -> Tour | None:
    lengths, subsets = ints(task_lengths(spans)), 2**spans.tasks
    least = np.empty(subsets, dtype=np.int64)
    ahead = ints(np.arange((spans.tasks + 1) * spans.size + 1) % spans.size)
    least[0] = spans.floor[0]
    for start in range(1, subsets, SUBSETS_PER_STRETCH):
        if start > 1 and stop():
            return None
        _fill(least, lengths, ahead, start, min(subsets, start + SUBSETS_PER_STRETCH))

    sequence, subset = [], subsets - 1
    while subset:
        before = {
            task: least[subset ^ 1 << task] for task in range(spans.tasks) if subset >> task & 1
        }
        last = min(before, key=lambda task: before[task] + lengths[ahead[before[task]], task])
        sequence.append(last)
        subset ^= 1 << last
    return Tour(ints(sequence[::-1]), spans.cycles(int(least[-1])))


@kernel
def _fill(least: Ints, lengths: Ints, ahead: Ints, start: int, end: int) -> None:
    """Work out these subsets from the smaller ones. `ahead` maps a distance to a position."""
    for subset in range(start, end):
        best = len(ahead)
        for task in range(lengths.shape[1]):
            if subset >> task & 1:
                before = least[subset ^ 1 << task]
                best = min(best, before + lengths[ahead[before], task])
        least[subset] = best
