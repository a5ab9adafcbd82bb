"""The rule that gives a picker the next task. The simulation and the live floor share it.

It is Algorithm 2 of Matthews (2011), the pending task whose planned start is nearest ahead,
with two changes near the wave's end. A long task goes out early enough not to keep one picker
on after the others. And as few starts are left for the last tasks, and the nearest may be far
off, each is weighed by how it would really be walked from where the picker stands.

Importing this module imports Numba.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from optimisation.arrays import Ints, ints
from optimisation.compiled import kernel
from optimisation.walk import Workload

NO_TASK = -1
LAST_TASKS = 16  # leaving the planned starts much sooner unbalances the cuts
STEPS_PER_STOP = 10  # roughly what a stop takes, to size tasks without knowing the line's times
LONG_TASK = 4  # times the mean task
LARGE_TEAM = 16  # a long task is due when the tasks left would last this team no longer than it

Flags = npt.NDArray[np.bool_]


class Board(NamedTuple):
    """A plan's tasks, in the form that `next_task` takes.

    Those planned to start at position p are `queue[bounds[p]:bounds[p + 1]]`, in planned
    order. `spans` gives each task's planned steps from its first pick to its last. `offsets`,
    `stops` and `steps` are the pinned workload's `offsets`, `skus` and `steps`.
    `long_tasks[k]`, the longest first, is due once at most `due[k]` tasks are left.
    """

    queue: Ints
    bounds: Ints
    spans: Ints
    offsets: Ints
    stops: Ints
    steps: Ints
    long_tasks: Ints
    due: Ints
    last_tasks: int


class Dispatcher:
    """Chooses the next task for a picker. It keeps no state, so threads may share one.

    `workload` is the plan's `pinned_workload`, and `starts[t]` is task t's planned first
    pick, counted from 0: `[task.start - 1 for task in plan.sequence]`. With `plain`, the
    rule is Algorithm 2 to the very end.
    """

    def __init__(
        self, workload: Workload, starts: Sequence[int] | Ints, *, plain: bool = False
    ) -> None:
        starts = ints(starts)
        queue = np.argsort(starts, kind="stable")
        stops = np.diff(workload.offsets)
        reach = (workload.skus - np.repeat(starts, stops)) % workload.size
        spans = np.maximum.reduceat(reach, workload.offsets[:-1])
        work = spans + STEPS_PER_STOP * stops
        size = work / work.mean()
        long_tasks = np.argsort(-work, kind="stable")[: 0 if plain else np.sum(size >= LONG_TASK)]
        self.board = Board(
            queue=ints(queue),
            bounds=ints(np.searchsorted(starts[queue], np.arange(workload.size + 1))),
            spans=ints(spans),
            offsets=workload.offsets,
            stops=workload.skus,
            steps=workload.steps,
            long_tasks=ints(long_tasks),
            due=ints(LARGE_TEAM * size[long_tasks]),
            last_tasks=0 if plain else LAST_TASKS,
        )

    def choose(self, pending: Flags, standing: int) -> int | None:
        """The task for a picker at `standing`, or None when no task is pending.

        `pending[t]` says that task t of the plan's sequence is still to be given out.
        `standing` is a row of `Workload.steps`: the position of the picker's last pick,
        counted from 0, or `workload.entry` for a picker who has just entered.
        """
        board = self.board
        pending = np.ascontiguousarray(pending, dtype=np.bool_)
        if pending.shape != board.queue.shape or not 0 <= standing < len(board.steps):
            raise ValueError("Give one flag for each task, and a position on the line.")
        left = int(np.count_nonzero(pending))
        task = next_task(board, pending, left, board.bounds.copy(), int(standing))
        return None if task == NO_TASK else task


@kernel
def next_task(board: Board, pending: Flags, left: int, heads: Ints, standing: int) -> int:
    """The next of the `left` pending tasks, or NO_TASK.

    No task of position p's queue before `heads[p]` is pending. `heads` begins as a copy of
    `bounds`; keeping it between calls saves time and changes no answer.
    """
    for rank, task in enumerate(board.long_tasks):
        if left > board.due[rank]:
            break
        if pending[task]:
            return task
    if left <= board.last_tasks:
        return _least_waste(board, pending, standing)
    return _nearest_start(board, pending, heads, standing)


@kernel
def _nearest_start(board: Board, pending: Flags, heads: Ints, standing: int) -> int:
    size = len(board.bounds) - 1
    here = min(standing, size - 1)
    nearest = here if board.steps[standing, here] == 0 else here + 1
    for ahead in range(size):
        start = (nearest + ahead) % size
        while heads[start] < board.bounds[start + 1]:
            if pending[board.queue[heads[start]]]:
                return board.queue[heads[start]]
            heads[start] += 1
    return NO_TASK


@kernel
def _least_waste(board: Board, pending: Flags, standing: int) -> int:
    """The task whose walk from here exceeds its planned span least.

    Of equals, the one with most stops goes first, so that the team ends on short tasks.
    """
    best, least, most_stops = NO_TASK, 0, 0
    for task in range(len(pending)):
        if pending[task]:
            first, end, length = board.offsets[task], board.offsets[task + 1], 0
            for stop in range(first, end):
                length = max(length, board.steps[standing, board.stops[stop]])
            waste, stops = length - board.spans[task], end - first
            if best == NO_TASK or waste < least or (waste == least and stops > most_stops):
                best, least, most_stops = task, waste, stops
    return best
