"""A plan's picks, each pinned to the position where the planned walk takes it.

Pickers keep to these positions wherever they begin a task, so a SKU with two positions
is drawn from each exactly as the build sheet stocks it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optimisation.arrays import ints
from optimisation.modes import CARTONS
from optimisation.plans import Plan
from optimisation.problem import Demand
from optimisation.walk import Workload, line_tasks, locate, replay


class Pick(NamedTuple):
    position: int  # counts from 1
    sku: str
    quantity: int
    order: str


def carton(orders: Sequence[str], order: str) -> str:
    """The letter of the carton that this order of a task goes in."""
    return CARTONS[orders.index(order)]


def task_picks(demand: Demand, plan: Plan) -> list[list[Pick]]:
    """For each task of the plan's sequence, its picks in planned walking order."""
    index = {code: order for order, code in enumerate(demand.orders)}
    tasks = [[index[code] for code in task.orders] for task in plan.sequence]
    workload = Workload.of(demand, plan.layout, relaxed=plan.options.relaxed, tasks=tasks)
    task_of_line = line_tasks(demand, tasks)
    origins = replay(workload, range(len(tasks))).origins[task_of_line]
    steps, positions = locate(workload, origins, demand.line_skus)
    lines = list(demand.lines())
    picks: list[list[Pick]] = [[] for _ in tasks]
    for line in np.argsort(steps, kind="stable").tolist():
        order, sku, quantity = lines[line]
        picks[task_of_line[line]].append(Pick(int(positions[line]) + 1, sku, quantity, order))
    return picks


def pinned_workload(picks: list[list[Pick]], size: int, *, relaxed: bool) -> Workload:
    """The tasks as a workload in which each position counts as a SKU of its own."""
    return stops_workload(
        [[pick.position for pick in task] for task in picks], size, relaxed=relaxed
    )


def stops_workload(positions: Sequence[Sequence[int]], size: int, *, relaxed: bool) -> Workload:
    """Likewise, from each task's positions alone."""
    stops = [list(dict.fromkeys(position - 1 for position in task)) for task in positions]
    return Workload(
        offsets=ints(np.cumsum([0, *map(len, stops)])),
        skus=ints([position for task in stops for position in task]),
        ring=ints(np.arange(size)),
        relaxed=relaxed,
    )
