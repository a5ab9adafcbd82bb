"""One fixed list of tasks for each picker, for systems that cannot ask for the next task."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from optimisation.arrays import Floats, Ints, ints
from optimisation.documents import JsonObject
from optimisation.options import check_whole
from optimisation.picks import Pick, pinned_workload, task_picks
from optimisation.plans import Plan
from optimisation.problem import Demand
from optimisation.simulation.scenarios import check_plan
from optimisation.simulation.times import MAX_PICKERS, Times
from optimisation.walk import Workload, replay


class Handling(NamedTuple):
    """For each task, all that takes time besides walking, as `Times.task_seconds` counts it."""

    picks: Floats
    orders: Floats
    units: Floats
    sorted_picks: Floats

    @classmethod
    def of(cls, demand: Demand, order_tasks: Ints) -> "Handling":
        """`order_tasks` gives the task of each of the demand's orders."""
        line_tasks = order_tasks[demand.line_orders]
        picks = np.bincount(line_tasks).astype(float)
        orders = np.bincount(order_tasks).astype(float)
        units = np.bincount(line_tasks, demand.quantities).astype(float)
        return cls(picks, orders, units, picks * (orders > 1))


@dataclass(frozen=True)
class PickerList:
    """One picker's share of a plan.

    Attributes:
        picker: Counts from 1, in order of entry.
        tasks: Indices into `plan.sequence`, in the order to pick them.
        picks: Each task's picks, in this picker's walking order.
        distance: The positions walked, from the entry.
        seconds: An average picker's time for it all, with nobody in the way.
    """

    picker: int
    tasks: tuple[int, ...]
    picks: tuple[tuple[Pick, ...], ...]
    distance: int
    seconds: float

    def to_dict(self) -> JsonObject:
        """The list as plain JSON values, with each task's picks beside its index."""
        return {
            "picker": self.picker,
            "distance": self.distance,
            "seconds": round(self.seconds, 1),
            "tasks": [
                {"task": task, "picks": [pick._asdict() for pick in picks]}
                for task, picks in zip(self.tasks, self.picks, strict=True)
            ],
        }


def picker_lists(
    demand: Demand, plan: Plan, pickers: int, times: Times | None = None
) -> list[PickerList]:
    """Cut the plan's sequence into one stretch for each picker, so that all end together.

    To see what the lists cost against live dispatch, simulate `Scenario(plan, "lists")` beside
    the plan.

    Args:
        demand: The orders that the plan was made for.
        plan: The plan to share out.
        pickers: The size of the team, 1 to `MAX_PICKERS`.
        times: Walking and picking times; by default, `Times()`.

    Returns:
        A list for each picker, empty if there is too little work. Each walks less than a lap
        more than its tasks do in the plan.

    Raises:
        InputError: `pickers` is out of range, or the plan was made for other orders.
    """
    check_whole("pickers", pickers, 1, MAX_PICKERS)
    check_plan(demand, plan)
    times = times or Times()
    picks = task_picks(demand, plan)
    workload = pinned_workload(picks, len(plan.layout), relaxed=plan.mode.relaxed)
    handling = Handling.of(demand, order_tasks(demand, plan))
    bounds = split(planned_seconds(workload, handling, times), workload.size, pickers, times)

    lists = []
    for picker, (first, end) in enumerate(pairwise(bounds.tolist()), start=1):
        tasks = range(first, end)
        walk = replay(workload, tasks)
        seconds = times.task_seconds(walk.distance, *(each[first:end].sum() for each in handling))
        routes = (_in_order(picks[task], workload.steps[walk.origins[task]]) for task in tasks)
        lists.append(PickerList(picker, tuple(tasks), tuple(routes), walk.distance, float(seconds)))
    return lists


def order_tasks(demand: Demand, plan: Plan) -> Ints:
    """For each of the demand's orders, its task's place in the plan's sequence."""
    tasks = {order: index for index, task in enumerate(plan.sequence) for order in task.orders}
    return ints([tasks[order] for order in demand.orders])


def planned_seconds(workload: Workload, handling: Handling, times: Times) -> Floats:
    """Each task's expected time when one picker walks them all in order."""
    origins = replay(workload, range(workload.tasks)).origins
    reach = workload.steps[np.repeat(origins, np.diff(workload.offsets)), workload.skus]
    steps = np.maximum.reduceat(reach, workload.offsets[:-1]).astype(float)
    return times.task_seconds(steps, *handling)


def split(seconds: Floats, size: int, pickers: int, times: Times) -> Ints:
    """Where each picker's stretch of the tasks begins, and lastly where the last one ends."""
    elapsed = np.concatenate([[0], np.cumsum(seconds)])
    # A later picker enters later, and walks half a lap on average to join the plan's walk.
    ready = np.arange(pickers) * times.entry_seconds
    ready[1:] += size / 2 * times.walk_seconds
    bounds = [0]
    for picker in range(pickers):
        done = elapsed[bounds[-1]]
        team = np.arange(1, pickers - picker + 1)
        finish = np.min((elapsed[-1] - done + np.cumsum(ready[picker:])) / team)
        end = int(np.abs(elapsed - (done + finish - ready[picker])).argmin())
        bounds.append(min(max(end, bounds[-1] + 1), len(seconds)))
    return ints(bounds)


def _in_order(picks: list[Pick], steps: Ints) -> tuple[Pick, ...]:
    return tuple(sorted(picks, key=lambda pick: steps[pick.position - 1]))
