"""Pep's whole practice, to measure a schedule against."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from optimisation.allocation.day import Day
from optimisation.allocation.seating import admit
from optimisation.allocation.waves import part_of
from optimisation.arrangement.spread import spread
from optimisation.problem import Demand, Problem
from optimisation.rules import Sku
from optimisation.scheduling.inputs import PickingLine
from optimisation.scheduling.picking import Picking
from optimisation.scheduling.results import Practice
from optimisation.simulation.floor import Floor
from optimisation.walk import replay

LOOK_AHEAD = 2  # times the lines' positions: how far down the queue they are filled from


def practice(
    demand: Demand, queue: Sequence[Sku], lines: Sequence[PickingLine], pickers: int, seed: int
) -> Practice:
    """Fill all lines from the head of the queue, again and again, and deal each filling out by
    density. Every wave is spread, and picked from a fixed list by as large a team as may be.

    It is spared the calendar: its waves never wait for a SKU, so all but the last are full.
    """
    distances, hours, cartons, lone = [], 0.0, 0, 0
    for line, problem in _dealt(demand, queue, lines):
        wave = problem.demand
        floor = Floor.listed(wave, spread(problem), line.mode.for_fixed_list(), line.times)
        distances.append(replay(floor.workload, range(floor.workload.tasks)).distance)
        hours += Picking(wave, line.times, seed).of(floor, min(pickers, line.pickers)).picker_hours
        cartons += len(wave.orders)
        lone += int(np.count_nonzero(np.diff(wave.offsets) == 1))
    return Practice(len(distances), sum(distances), round(hours, 3), cartons, lone)


def _dealt(
    demand: Demand, queue: Sequence[Sku], lines: Sequence[PickingLine]
) -> Iterator[tuple[PickingLine, Problem]]:
    index, known = {code: at for at, code in enumerate(demand.skus)}, {s.code: s for s in queue}
    reach = LOOK_AHEAD * sum(line.usable for line in lines)
    while queue:
        used, (admitted, seats) = lines, admit(queue[:reach], lines)
        # The last SKUs take no more lines than they need.
        while len(used) > 1 and len(queue) <= reach and all((fewer := admit(queue, used[:-1]))[0]):
            used, (admitted, seats) = used[:-1], fewer
        part = part_of(demand, [index[sku.code] for sku in compress(queue, admitted)])
        day = Day(part, tuple(used), tuple(known[code] for code in part.skus), 1, seats)
        dealt = day.dealt()
        for number, line in enumerate(used):
            if problem := day.problem(number, dealt):
                yield line, problem
        passed = [sku for sku, taken in zip(queue, admitted, strict=False) if not taken]
        queue = [*passed, *queue[reach:]]
