"""Problem and options in, plan out: arrange the SKUs, batch the orders, sequence the tasks."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optimisation import arrangement, sequencing
from optimisation.arrays import ints
from optimisation.batching import batch_orders
from optimisation.layouts import buildable, reserved_positions
from optimisation.modes import PickingMode
from optimisation.options import Options, start_search
from optimisation.plans import Baseline, Plan, PlannedTask, WaveSize
from optimisation.problem import Layout, Problem
from optimisation.stop import Cancelled, Progress, never, unreported
from optimisation.walk import Grouping, Workload, line_tasks, locate, replay

# Where a stage begins in the time limit, when another comes before it.
BATCHING_FROM = 0.7
SEQUENCING_FROM = 0.92


def plan(
    problem: Problem,
    options: Options | None = None,
    *,
    layout: Sequence[str | None] | None = None,
    cancelled: Cancelled = never,
    progress: Progress = unreported,
) -> Plan:
    """Plan a wave: arrange its SKUs and pair its orders if asked to, then sequence its tasks.

    Args:
        problem: The orders, the line, today's layout and the rules.
        options: The methods, the picking mode and the search's budget; by default, `Options()`.
        layout: Plan on this layout instead of making one. The baseline stays on today's.
        cancelled: When it turns true, the search ends as if its time had run out.
        progress: Hears the share of the work done.

    Returns:
        The best plan found in the time, beside the fixed list.

    Raises:
        InputError: The SKUs do not fit the line or the layout, the rules cannot be kept, or the
            wave is too large for the method.
        RuntimeError: A method's answer failed the replay's checks, which is a bug in it.
    """
    options = options or Options()
    mode = options.mode
    if options.no_colour_rule:
        problem = replace(problem, rules=())
    today = arrangement.todays_layout(problem)
    stop = start_search(options.time_limit, options.iterations, cancelled, progress)

    done = 0.0
    if layout is not None:
        chosen = buildable(problem, layout)
    elif options.arrange == "keep" and not options.duplicates:
        chosen = buildable(problem, today)
    else:
        done = BATCHING_FROM if mode.batched else SEQUENCING_FROM
        chosen = arrangement.arrange(problem, options, stop.stage(0, done))

    tasks: Grouping | None = None
    if mode.batched:
        batching = stop.stage(done, SEQUENCING_FROM)
        tasks = batch_orders(problem.demand, chosen, mode, seed=options.seed, stop=batching)
        done = SEQUENCING_FROM

    workload = Workload.of(problem.demand, chosen, relaxed=mode.relaxed, tasks=tasks)
    solve = sequencing.sequencer(options.sequence)
    tour = solve(workload, options.seed, stop.stage(done, 1))
    seconds = stop.elapsed
    tasks = tasks or [[order] for order in range(workload.tasks)]
    progress(1.0)
    return _replayed(problem, options, today, chosen, tasks, tour, seconds)


def fixed_list(problem: Problem, today: Layout, mode: PickingMode) -> Baseline:
    """Replay the orders as listed, one a walk, on today's layout."""
    workload = Workload.of(problem.demand, today, relaxed=mode.relaxed)
    walk = replay(workload, range(workload.tasks))
    return Baseline(walk.distance, walk.cycles, today, problem.violations(today))


def _replayed(
    problem: Problem,
    options: Options,
    today: Layout,
    layout: Layout,
    tasks: Grouping,
    tour: sequencing.Tour,
    seconds: float,
) -> Plan:
    demand, size, mode = problem.demand, len(layout), options.mode
    sequence = tour.sequence.tolist()
    if sorted(sequence) != list(range(len(tasks))):
        raise RuntimeError(f"Method {options.sequence} did not return each task exactly once.")
    workload = Workload.of(demand, layout, relaxed=mode.relaxed, tasks=tasks)
    walk = replay(workload, sequence)
    if tour.lower_bound > walk.cycles:
        raise RuntimeError(
            f"Method {options.sequence} claimed a lower bound of {tour.lower_bound} cycles, "
            f"but its sequence takes {walk.cycles}."
        )
    _, positions = locate(workload, walk.origins[line_tasks(demand, tasks)], demand.line_skus)
    return Plan(
        wave=WaveSize(len(demand.orders), len(demand.skus), demand.picks, demand.units, size),
        layout=layout,
        sequence=tuple(
            PlannedTask(
                orders=tuple(demand.orders[order] for order in tasks[task]),
                start=int(walk.starts[task]) + 1,
                end=int(walk.ends[task]) + 1,
            )
            for task in sequence
        ),
        distance=walk.distance,
        cycles=walk.cycles,
        lower_bound=tour.lower_bound,
        violations=problem.violations(layout),
        baseline=fixed_list(problem, today, mode.for_fixed_list()),
        solve_seconds=round(seconds, 6),
        cuts=tuple(walk.cuts.tolist()),
        loads=tuple(np.bincount(positions, minlength=size).tolist()),
        stock=tuple(ints(np.bincount(positions, demand.quantities, minlength=size)).tolist()),
        options=options,
        rules=problem.rules,
        reserved=reserved_positions(layout, problem.skus),
        blocked=problem.blocked,
        warnings=tour.warnings,
    )
