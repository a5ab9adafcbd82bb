"""How fast sequencing is: against PuLP and CBC, as waves grow, and as a whole process."""

import json
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median

import pulp

from benchmarks.harness import Bench, Usage, Wave, measure, say, table, verdict
from optimisation.arrangement import todays_layout
from optimisation.generate import generate
from optimisation.problem import Problem
from optimisation.sequencing import auto
from optimisation.sequencing.spans import find_spans
from optimisation.sequencing.sweeps import Sweeper
from optimisation.sequencing.tours import Incumbent
from optimisation.stop import Stop
from optimisation.walk import Workload, replay

REPEATS = 11
CBC_TIME_LIMITS = 12  # CBC gets this many times the time limit
GAP = 0.005


def run(bench: Bench) -> None:
    dense = bench.find("twin-G", "dense") or bench.waves[0]
    _against_cbc(bench, dense)
    _scaling(dense.problem)
    _whole_process(bench, dense)


def _against_cbc(bench: Bench, dense: Wave) -> None:
    say("### Speed against PuLP and CBC")
    say(
        "The thesis's program in its smaller form (4.29), given undominated spans only, is built "
        "in PuLP and solved by CBC, once. It yields a cut but no tour. `auto` yields the tour "
        f"and its proof from the same arrays (median of {REPEATS} runs)."
    )
    rows, speed_ups = [], []
    for wave in dict.fromkeys([dense, bench.find("twin-K", "medium") or dense]):
        workload = _workload(wave.problem)
        solve = partial(auto.solve, workload, 0, Stop())
        cycles, seconds = replay(workload, solve().sequence).cycles, _median_seconds(solve)
        cut, building, solving = _cbc(workload, CBC_TIME_LIMITS * bench.time_limit)
        speed_ups.append((building + solving) / seconds)
        rows.append([wave.name, cut, building, solving, cycles, 1000 * seconds, speed_ups[-1]])
    table(
        ["wave", "CBC's cut", "building, s", "solving, s", "`auto`'s cycles", "ms", "times faster"],
        rows,
    )
    verdict(
        f"on {dense.name}, `auto` is {speed_ups[0]:,.0f} times faster (target: 1,000).",
        speed_ups[0] >= 1000,
    )


def _cbc(workload: Workload, time_limit: float) -> tuple[int | str, float, float]:
    """The least maximal cut, and the seconds taken to build and to solve the program."""
    started = time.perf_counter()
    spans, program = find_spans(workload), pulp.LpProblem("maximal_cut")
    cut = program.add_variable("cut", 0, cat=pulp.LpInteger)
    taken = [program.add_variable(f"x{s}", cat=pulp.LpBinary) for s in range(len(spans.firsts))]
    passing: list[list[tuple[pulp.LpVariable, int]]] = [[] for _ in range(spans.size)]
    for variable, first, end in zip(taken, spans.firsts.tolist(), spans.ends.tolist(), strict=True):
        for position in range(first, end):
            passing[position % spans.size].append((variable, 1))
    program.setObjective(cut + 0)
    for first, end in pairwise(spans.offsets):
        program += pulp.lpSum(taken[first:end]) == 1
    for terms in passing:
        program += pulp.LpAffineExpression([*terms, (cut, -1)]) <= 0
    built = time.perf_counter()
    bundled = pulp.PULP_CBC_CMD.pulp_cbc_path
    program.solve(pulp.COIN_CMD(path=bundled, msg=False, timeLimit=time_limit))
    finished = program.sol_status == pulp.LpSolutionOptimal
    found = round(cut.value()) if finished else "unfinished"
    return found, built - started, time.perf_counter() - built


def _scaling(like: Problem) -> None:
    orders, skus = len(like.demand.orders), len(like.demand.skus)
    picks = like.demand.picks / orders
    say("### Scaling")
    say(
        f"Synthetic waves of {skus} SKUs and {picks:.1f} picks an order: the processor time "
        f"until `auto`'s sweeps have a tour within {GAP:.1%} of their bound, on five waves a size."
    )
    rows: list[list[object]] = []
    near = []
    for size in (orders, 10 * orders):
        workloads = [_workload(generate(size, skus, picks, seed=seed)) for seed in range(5)]
        times = [_median_seconds(partial(_come_near, w), time.process_time) for w in workloads]
        near.append(median(times))
        rows.append([size, 1000 * near[-1], 1000 * min(times), 1000 * max(times)])
    table(["orders", "median, ms", "fastest, ms", "slowest, ms"], rows)
    growth = near[1] / near[0]
    verdict(f"ten times the orders take {growth:.1f} times the time (target: 15).", growth <= 15)


def _come_near(workload: Workload) -> None:
    spans = find_spans(workload)
    best = Incumbent(spans, spans.shortest())
    for _ in auto.rounds(Sweeper(spans), best):
        if best.cycles <= (1 + GAP) * best.bound:
            break
    best.tour()


def _whole_process(bench: Bench, dense: Wave) -> None:
    say("### The `plan` command")
    say(
        "`python manage.py plan --json` as a whole process: start-up, reading, planning and "
        "printing. The first run compiles the kernels; later runs load them from the disk cache."
    )
    with tempfile.TemporaryDirectory() as scratch:

        def command(wave: Wave) -> Usage:
            flags = [*wave.files(Path(scratch)), "--json", "--time-limit", str(bench.time_limit)]
            return measure([sys.executable, "manage.py", "plan", *flags], NUMBA_CACHE_DIR=scratch)

        first = command(dense)
        usual = sorted(command(dense) for _ in range(3))[1]
        usages = {wave: usual if wave is dense else command(wave) for wave in bench.waves}
    largest = max(usages, key=lambda wave: usages[wave].megabytes)
    runs = {
        f"{dense.name}, first run": first,
        dense.name: usual,
        f"{largest.name} (most memory)": usages[largest],
    }
    rows = [[name, json.loads(run.output)["cycles"], *run[:2]] for name, run in runs.items()]
    imports = measure([sys.executable, "-c", "import django.db.models, numba"])
    rows.append(["importing Django and Numba alone", None, *imports[:2]])
    table(["run", "cycles", "seconds", "peak MB"], rows)
    verdict(f"{dense.name} takes {usual.seconds:.2f} s (target: about 2).", usual.seconds <= 2.2)
    peak = usages[largest].megabytes
    verdict(f"all {len(usages)} waves run, in at most {peak:.0f} MB (target: 500).", peak < 500)


def _workload(problem: Problem) -> Workload:
    return Workload.of(problem.demand, todays_layout(problem))


def _median_seconds(
    work: Callable[[], object], timer: Callable[[], float] = time.perf_counter
) -> float:
    return median(timeit.repeat(work, timer=timer, number=1, repeat=REPEATS))
