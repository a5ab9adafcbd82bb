"""How fast sequencing is: against PuLP and CBC, as waves grow, and as a whole process."""

import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

import pulp

from benchmarks.harness import Bench, extremes, measure, say, table
from benchmarks.waves import Wave
from optimisation.arrangement import todays_layout
from optimisation.generate import generate
from optimisation.problem import Problem
from optimisation.sequencing import Tour, auto, sequencer
from optimisation.sequencing.spans import find_spans
from optimisation.sequencing.sweeps import Sweeper
from optimisation.sequencing.tours import Incumbent
from optimisation.stop import Stop
from optimisation.walk import Workload, replay

REPEATS = 11
CBC_TIME_LIMITS = 3  # CBC gets this many times the time limit
GAP = 0.005


class Timing(NamedTuple):
    """Seconds by each method. CBC's cut is None if its time ran out."""

    auto: float
    hybrid: float
    cbc: float
    cycles: int
    cbc_cut: int | None


def run(bench: Bench) -> None:
    _against_rivals(bench)
    usual = bench.find("G") or bench.waves[0]
    _scaling(usual.problem)
    _whole_process(usual, bench.time_limit)


def _against_rivals(bench: Bench) -> None:
    cbc_limit = CBC_TIME_LIMITS * bench.time_limit
    say(
        f"`auto` yields a tour and its proof (median of {REPEATS} runs); `hm` only a tour. The "
        "thesis's program in its smaller form (4.29), given undominated spans only, is built in "
        f"PuLP and solved by CBC, once and for up to {cbc_limit:g} s. It yields a cut but no tour."
    )
    timings = [_time(_workload(wave.problem), bench.time_limit, cbc_limit) for wave in bench.waves]
    rivals = "`hm`, ms", "CBC, s", "CBC finished", "its cut = our cycles", "CBC over `auto`"
    table(
        ["waves", "`auto`, ms", *rivals],
        (
            [
                name,
                extremes([1000 * timing.auto for timing in group]),
                extremes([1000 * timing.hybrid for timing in group]),
                extremes([timing.cbc for timing in group]),
                sum(timing.cbc_cut is not None for timing in group),
                sum(timing.cbc_cut == timing.cycles for timing in group),
                extremes([round(timing.cbc / timing.auto) for timing in group]),
            ]
            for name, group in bench.grouped(timings).items()
        ),
    )


def _time(workload: Workload, time_limit: float, cbc_limit: float) -> Timing:
    def solve(method: str) -> Tour:
        return sequencer(method)(workload, 0, Stop(time_limit))

    cycles = replay(workload, solve("auto").sequence).cycles
    ours, hybrid = (_median_seconds(partial(solve, method)) for method in ("auto", "hm"))
    cut, seconds = _cbc(workload, cbc_limit)
    return Timing(ours, hybrid, seconds, cycles, cut)


def _cbc(workload: Workload, time_limit: float) -> tuple[int | None, float]:
    """The least maximal cut, and the seconds taken to build and solve the program."""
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
    bundled = pulp.PULP_CBC_CMD.pulp_cbc_path
    program.solve(pulp.COIN_CMD(path=bundled, msg=False, timeLimit=time_limit))
    finished = program.sol_status == pulp.LpSolutionOptimal
    return round(cut.value()) if finished else None, time.perf_counter() - started


def _scaling(like: Problem) -> None:
    orders, skus = len(like.demand.orders), len(like.demand.skus)
    picks = like.demand.picks / orders
    say(
        f"Synthetic waves of {skus} SKUs and {picks:.1f} picks an order: the processor time "
        f"until `auto`'s sweeps have a tour within {GAP:.1%} of their bound, on five waves a size."
    )
    rows: list[list[object]] = []
    for size in (orders, 10 * orders):
        workloads = [_workload(generate(size, skus, picks, seed=seed)) for seed in range(5)]
        times = [_median_seconds(partial(_come_near, w), time.process_time) for w in workloads]
        rows.append([size, 1000 * median(times), 1000 * min(times), 1000 * max(times)])
    table(["orders", "median, ms", "fastest, ms", "slowest, ms"], rows)


def _come_near(workload: Workload) -> None:
    spans = find_spans(workload)
    best = Incumbent(spans, spans.shortest())
    for _ in auto.rounds(Sweeper(spans), best):
        if best.cycles <= (1 + GAP) * best.bound:
            break
    best.tour()


def _whole_process(wave: Wave, time_limit: float) -> None:
    say(
        f"`python manage.py plan --json` on wave {wave.name}, from start to exit. The first run "
        "compiles the kernels; later runs load them from the disk cache."
    )
    with tempfile.TemporaryDirectory() as scratch:
        flags = [*wave.files(Path(scratch)), "--json", "--time-limit", str(time_limit)]
        command = [sys.executable, "manage.py", "plan", *flags]
        first, *later = (measure(command, NUMBA_CACHE_DIR=scratch) for _ in range(4))
    runs = {
        "first": first,
        "later (median of 3)": sorted(later)[1],
        "importing Django and Numba alone": measure(
            [sys.executable, "-c", "import django.db.models, numba"]
        ),
    }
    table(
        ["run", "seconds", "peak MB"],
        ([name, usage.seconds, usage.megabytes] for name, usage in runs.items()),
    )


def _workload(problem: Problem) -> Workload:
    return Workload.of(problem.demand, todays_layout(problem))


def _median_seconds(
    work: Callable[[], object], timer: Callable[[], float] = time.perf_counter
) -> float:
    return median(timeit.repeat(work, timer=timer, number=1, repeat=REPEATS))
