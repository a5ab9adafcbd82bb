"""The second stage: one wave arranged, sequenced and simulated."""

from dataclasses import replace

import numpy as np

from optimisation.allocation.waves import arranged_layout, arranging_time, wave_problem
from optimisation.errors import InputError
from optimisation.planning import plan
from optimisation.plans import Plan
from optimisation.problem import Demand, Layout
from optimisation.scheduling.picking import Picking
from optimisation.scheduling.results import ArrangedWave, Draft
from optimisation.simulation.floor import Floor
from optimisation.stop import Stop

# Of the wave's time, for each of its two plans.
SEQUENCING_SHARE, BATCHING_SHARE = 0.05, 0.3
LEAST_SECONDS = 1e-6
SIMULATING = 2  # the whole curve takes about this many times as long as the first two teams


def arrange(draft: Draft, index: int, demand: Demand, stop: Stop) -> ArrangedWave:
    wave, seed = draft.waves[index], draft.options.seed
    line, known = draft.lines[wave.line - 1], {sku.code: sku for sku in wave.skus}
    skus = {at: known[code] for at, code in enumerate(demand.skus) if code in known}
    problem = wave_problem(demand, skus, list(skus), line)
    if problem is None or len(skus) < len(known) or problem.demand.picks != wave.picks:
        raise InputError(
            "The order lines have changed since this wave was cut. Schedule again.", field="demand"
        )
    seconds = stop.seconds * (BATCHING_SHARE if line.mode.batched else SEQUENCING_SHARE)
    options = replace(
        line.options(),
        time_limit=max(seconds, LEAST_SECONDS),
        iterations=stop.iterations,
        seed=seed,
    )

    def planned(layout: Layout | None) -> Plan:
        return plan(problem, options, layout=layout, cancelled=stop.cancelled)

    spread, planning = planned(None), stop.elapsed
    demand, picking = problem.demand, Picking(problem.demand, line.times, seed)
    floor = Floor.planned(demand, spread, "live", line.times)
    listed = picking.of(Floor.fixed_list(demand, spread, line.times), wave.pickers)
    sequenced = picking.of(floor, wave.pickers)

    reserve = planning + SIMULATING * (stop.elapsed - planning)
    arranging = arranging_time(stop, planning=planning, reserve=reserve)
    arranged = planned(arranged_layout(problem, line.mode, seed, arranging, wave.layout))
    best = min(spread, arranged, key=lambda made: (len(made.violations), made.distance))
    if best is arranged:
        floor = Floor.planned(demand, best, "live", line.times)
    curve = [picking.of(floor, pickers) for pickers in range(1, line.pickers + 1)]
    return ArrangedWave(
        index=index,
        layout=best.layout,
        reserved=best.reserved,
        violations=best.violations,
        orders=len(demand.orders),
        one_pick_cartons=int(np.count_nonzero(np.diff(demand.offsets) == 1)),
        distance=best.distance,
        minutes=tuple(effort.minutes for effort in curve),
        picker_hours=tuple(effort.picker_hours for effort in curve),
        sequencing_hours=listed.picker_hours - sequenced.picker_hours,
        arranging_hours=sequenced.picker_hours - curve[wave.pickers - 1].picker_hours,
        solve_seconds=round(stop.elapsed, 3),
    )
