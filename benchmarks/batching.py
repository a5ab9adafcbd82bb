"""Several orders a walk: how near the bound, and what it saves beside batching by the list."""

import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean

from benchmarks.harness import REPLICATIONS, Bench, extremes, measure, saving, say, table, total
from benchmarks.waves import Wave
from optimisation import Demand, Options, Plan, Problem, Times, plan
from optimisation.simulation import DEFAULT_PICKERS
from optimisation.simulation.trials import Trials

SIZES = (2, 4, 6)


def run(bench: Bench) -> None:
    say(
        "Each wave on its own layout, with no cap on a batch's units. `neighbours` batches the "
        "orders as they stand in the list. Every plan is sequenced by `auto`, so the savings, in "
        "simulated time on single orders, are batching's alone. They charge nothing for sorting; "
        "the last column is the sorting time at which they are gone. No batches of N take fewer "
        "cycles than the bound for single orders divided by N."
    )
    results = bench.map(partial(_measure, bench.time_limit), bench.waves)
    table(
        [
            *("waves", "orders a walk", "single", "neighbours", "`--batch`", "to the bound"),
            *("neighbours save", "`--batch` saves", "sorting seconds"),
        ],
        (
            [
                name,
                size,
                *(total(group, key) for key in ("single", f"neighbours {size}", f"batches {size}")),
                f"{mean(result[f'ratio {size}'] for result in group):.3f}",
                saving(group, "single minutes", f"neighbours {size} minutes"),
                saving(group, "single minutes", f"batches {size} minutes"),
                extremes([result[f"even {size}"] for result in group], "{:.1f}".format),
            ]
            for name, group in bench.grouped(results).items()
            for size in SIZES
        ),
    )
    say(
        f"If nobody walked at all, {saving(results, 'single minutes', 'limit')} would be saved. "
        f"The longest search took {max(result['seconds'] for result in results):.1f} s."
    )
    _whole_process(max(bench.waves, key=lambda wave: wave.problem.demand.picks), bench.time_limit)


def batched_neighbours(problem: Problem, single: Plan, size: int) -> Plan:
    """The first `size` orders walked together, then the next so many, and so on.

    Each batch is sequenced as one merged order, and then gets its orders back, so that a
    simulation picks every line and handles every carton.
    """
    orders = problem.demand.orders
    batches = {orders[at]: orders[at : at + size] for at in range(0, len(orders), size)}
    firsts = {order: first for first, batch in batches.items() for order in batch}
    merged = Demand.from_lines((firsts[order], sku, 1) for order, sku, _ in problem.demand.lines())
    planned = plan(replace(problem, demand=merged), single.options, layout=single.layout)
    sequence = tuple(replace(task, orders=batches[task.orders[0]]) for task in planned.sequence)
    return replace(planned, wave=single.wave, baseline=single.baseline, sequence=sequence)


def _measure(time_limit: float, wave: Wave) -> dict[str, float]:
    problem = wave.problem
    trials = Trials(problem.demand, DEFAULT_PICKERS, REPLICATIONS, Times(), seed=0)
    single = plan(problem, Options(time_limit=time_limit))
    singly = trials.minutes(trials.planned(single))
    found = {"single": single.cycles, "single minutes": singly, "seconds": 0.0}
    for size in SIZES:
        batches = plan(problem, Options(batch=size, time_limit=time_limit))
        neighbours = batched_neighbours(problem, single, size)
        for name, made in (("neighbours", neighbours), ("batches", batches)):
            found[f"{name} {size}"] = made.cycles
            found[f"{name} {size} minutes"] = trials.minutes(trials.planned(made))
        found[f"ratio {size}"] = batches.cycles * size / single.lower_bound
        found[f"even {size}"] = trials.break_even(trials.planned(batches), singly) or 0.0
        found["seconds"] = max(found["seconds"], batches.solve_seconds)
    return {**found, "limit": trials.minutes_without_walking()}


def _whole_process(wave: Wave, time_limit: float) -> None:
    flags = "--batch", str(SIZES[-1]), "--time-limit", str(time_limit), "--json"
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "manage.py", "plan", *wave.files(Path(scratch)), *flags]
        measure([*command, "--iterations", "1"])  # the first run may compile
        used = measure(command)
    say(
        f"`plan --batch {SIZES[-1]}` on {wave.name}, the largest wave, took {used.seconds:.1f} s "
        f"and {used.megabytes:.0f} MB as a whole process."
    )
