"""A scenario made ready for the compiled model, and what comes of one run of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optimisation.arrays import Floats, Ints, ints
from optimisation.dispatch import Dispatcher, Flags
from optimisation.modes import PickingMode
from optimisation.picks import pinned_workload, task_picks
from optimisation.plans import Plan
from optimisation.problem import Demand, Layout
from optimisation.simulation import agents, lists
from optimisation.simulation.agents import Table
from optimisation.simulation.draws import Draws, Team
from optimisation.simulation.times import Times
from optimisation.walk import Workload


@dataclass(frozen=True, eq=False)
class Outcome:
    """The tables of `agents`, as the wave's last task left them."""

    pickers: Table
    positions: Table
    tasks: Table
    frames: Table

    @property
    def seconds(self) -> float:
        return float(self.tasks["ended"].max())


@dataclass(frozen=True, eq=False)
class Floor:
    """Tasks on a ring, and the way they are given out: `fixed`, or one of `DISPATCH_RULES`.

    `line_stops` gives each order line's entry in `workload.skus`, and `order_tasks` each
    order's task. `starts` are the tasks' planned first picks.
    """

    demand: Demand
    workload: Workload
    line_stops: Ints
    order_tasks: Ints
    starts: Ints
    dispatch: str
    times: Times

    @classmethod
    def fixed_list(cls, demand: Demand, plan: Plan, times: Times) -> "Floor":
        return cls.listed(demand, plan.baseline.layout, plan.baseline_mode, times)

    @classmethod
    def listed(cls, demand: Demand, layout: Layout, mode: PickingMode, times: Times) -> "Floor":
        """Today's practice: each SKU is taken at the first position that holds it."""
        workload = Workload.of(demand, layout, relaxed=mode.relaxed)
        orders = ints(np.arange(workload.tasks))
        return cls(
            demand, workload, ints(np.arange(demand.picks)), orders, orders * 0, "fixed", times
        )

    @classmethod
    def planned(cls, demand: Demand, plan: Plan, dispatch: str, times: Times) -> "Floor":
        picks = task_picks(demand, plan)
        workload = pinned_workload(picks, len(plan.layout), relaxed=plan.mode.relaxed)
        stops = {}
        for task, first in enumerate(workload.offsets[:-1].tolist()):
            positions = workload.needs(task).tolist()
            for pick in picks[task]:
                stops[pick.order, pick.sku] = first + positions.index(pick.position - 1)
        return cls(
            demand,
            workload,
            line_stops=ints([stops[order, sku] for order, sku, _ in demand.lines()]),
            order_tasks=lists.order_tasks(demand, plan),
            starts=ints([task.start - 1 for task in plan.sequence]),
            dispatch=dispatch,
            times=times,
        )

    @cached_property
    def handling(self) -> lists.Handling:
        return lists.Handling.of(self.demand, self.order_tasks)

    def run(self, draws: Draws, team: Team, frames: int = 0, frame_seconds: float = 1) -> Outcome:
        """Pick the wave once, and record this many frames for the replay."""
        workload, size = self.workload, len(team.entries)
        pickers = np.zeros(size, agents.PICKER)
        pickers["clock"], pickers["standing"] = team.entries, workload.entry
        pickers["step_seconds"], pickers["pace"] = team.step_seconds, team.paces
        if self.dispatch == "lists":
            pickers["list"] = np.arange(size)
        positions = np.zeros(workload.size, agents.POSITION)
        positions["reached"] = -np.inf
        tasks = np.zeros(workload.tasks, agents.TASK)
        tracks = np.zeros((size, frames), agents.FRAME)
        packing = draws.carton_seconds + draws.sort_seconds * self._lines_sorted
        work = agents.Work(
            workload.offsets,
            workload.skus,
            workload.steps,
            pick_seconds=_totals(self.line_stops, draws.pick_seconds),
            carton_seconds=_totals(self.line_stops, packing),
            closing_seconds=_totals(self.order_tasks, draws.closing_seconds),
        )
        board, bounds = self._dispatcher.board, self._list_bounds(size)
        agents.pick_wave(
            work, board, bounds, pickers, positions, tasks, tracks, float(frame_seconds)
        )
        return Outcome(pickers, positions, tasks, tracks)

    def _list_bounds(self, pickers: int) -> Ints:
        if self.dispatch == "lists":
            return lists.split(self._planned_seconds, self.workload.size, pickers, self.times)
        return ints([0, self.workload.tasks] if self.dispatch == "fixed" else [])

    @cached_property
    def _lines_sorted(self) -> Flags:
        return (self.handling.orders > 1)[self.order_tasks[self.demand.line_orders]]

    @cached_property
    def _dispatcher(self) -> Dispatcher:
        """The kernel always takes a board, and reads it only when there are no lists."""
        return Dispatcher(self.workload, self.starts, plain=self.dispatch != "live")

    @cached_property
    def _planned_seconds(self) -> Floats:
        return lists.planned_seconds(self.workload, self.handling, self.times)


def _totals(groups: Ints, seconds: Floats) -> Floats:
    return np.bincount(groups, seconds).astype(np.float64, copy=False)
