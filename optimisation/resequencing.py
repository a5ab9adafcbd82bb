"""Planning again while a wave is picked: briefly, as pickers wait, and on a layout that stands.

Positions count from 1 here, as in plans.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optimisation.batching import batch_orders
from optimisation.modes import PickingMode
from optimisation.picks import Pick, stops_workload
from optimisation.problem import Demand, Layout
from optimisation.sequencing import sequencer
from optimisation.stop import Stop
from optimisation.walk import Grouping, Workload, locate, replay

SEQUENCING_SECONDS, BATCHING_SECONDS = 0.2, 0.1
SWEEP_ROUNDS = 3  # short of the integer programs, which start a process
BATCHING_ROUNDS = 50


class Placed(NamedTuple):
    """A task in the new sequence: its first position, and its steps from the task before."""

    task: int
    start: int
    steps: int


def resequence(stops: Sequence[Sequence[int]], size: int, *, relaxed: bool) -> list[Placed]:
    """Sequence tasks that stop at these positions of a ring of `size`."""
    if not stops:
        return []
    workload = stops_workload(stops, size, relaxed=relaxed)
    sequence = sequencer("auto")(
        workload, 0, Stop(SEQUENCING_SECONDS, SWEEP_ROUNDS)
    ).sequence.tolist()
    walk = replay(workload, sequence)
    steps = workload.steps[walk.origins, walk.ends]
    return [Placed(task, int(walk.starts[task]) + 1, int(steps[task])) for task in sequence]


def pin_orders(demand: Demand, layout: Layout) -> list[Pick]:
    """The demand's lines, each at the position of its SKU that keeps its order's walk shortest."""
    workload = Workload.of(demand, layout)
    origins = np.array(
        [workload.steps[:, workload.needs(k)].max(axis=1).argmin() for k in range(workload.tasks)]
    )
    _, positions = locate(workload, origins[demand.line_orders], demand.line_skus)
    return [
        Pick(position + 1, sku, quantity, order)
        for (order, sku, quantity), position in zip(demand.lines(), positions.tolist(), strict=True)
    ]


def batch_tasks(
    tasks: Sequence[Sequence[tuple[int, int]]], size: int, mode: PickingMode
) -> Grouping:
    """Which of these single tasks, each a list of (position, units), should share a walk."""
    demand = Demand.from_lines(
        (str(task), str(position), units)
        for task, picks in enumerate(tasks)
        for position, units in picks
    )
    layout = tuple(str(position) for position in range(1, size + 1))
    return batch_orders(demand, layout, mode, seed=0, stop=Stop(BATCHING_SECONDS, BATCHING_ROUNDS))
