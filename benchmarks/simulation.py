"""Simulated completion times, congestion, dispatch rules, fitted times and speed."""

import json
import pickle
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np

from benchmarks.harness import DENSE_PICKS_PER_ORDER, Bench, Wave, measure, say, table, verdict
from optimisation import InputError, Options, Plan, Times, plan, simulate
from optimisation.dispatch import Dispatcher
from optimisation.picks import pinned_workload, task_picks
from optimisation.simulation import Scenario, fit_times, simulated_log

CALIBRATED = {f"twin-{letter}" for letter in "ABCDEFGHIJKLMO"}
TEAMS = (1, 2, 4, 6, 8, 10, 12, 16)
# Matthews (2011), Table 7.1: the share of time lost, by the number of pickers.
PUBLISHED_LOSS = {1: 0, 2: 0.0142, 4: 0.0168, 6: 0.0209, 8: 0.0253, 10: 0.0296}
KNOWN_TIMES = Times(walk_seconds=2.2, pick_seconds=12)
BREAK_SHARE = 0.05


@dataclass(frozen=True)
class Result:
    wave: Wave
    plan: Plan
    scenarios: dict[str, dict[str, Any]]

    def mean(self, scenario: str, figure: str = "minutes") -> float:
        return self.scenarios[scenario][figure]["mean"]

    def excess(self, scenario: str) -> float:
        return self.mean(scenario, "cycles") - self.plan.lower_bound


def run(bench: Bench) -> None:
    results = bench.map(partial(_simulated, time_limit=bench.time_limit))
    _completion(results)
    _congestion([result for result in results if _dense(result.wave)])
    _dispatch(results)
    _fitting([result for result in results if result.plan.wave.orders >= 500])
    _speed(next((r for r in results if r.wave.name == "twin-A"), results[0]))
    _choosing(max(results, key=lambda result: result.plan.wave.orders))


def _dense(wave: Wave) -> bool:
    """The dense twins, or a dense generated wave."""
    demand = wave.problem.demand
    dense = demand.picks >= DENSE_PICKS_PER_ORDER * len(demand.orders)
    return dense and bool(wave.published or not wave.reference)


def _simulated(wave: Wave, time_limit: float) -> Result:
    planned = plan(wave.problem, Options(time_limit=time_limit))
    scenarios = {rule: Scenario(planned, rule) for rule in ("live", "plain", "lists")}
    return Result(wave, planned, simulate(wave.problem.demand, scenarios).scenarios)


def _completion(results: list[Result]) -> None:
    say(
        "Simulated minutes to finish: 8 pickers, default times, 100 replications, today's layout. "
        "The saving has a paired 95% confidence interval. The default times were fitted to the "
        "thesis's minutes (Table 7.3) and the twins are synthetic, so agreement is a "
        "calibration, not a proof."
    )
    rows, errors = [], []
    for result in results:
        row: list[object] = [result.wave.name]
        for scenario, column in (("fixed_list", "fixed_list"), ("live", "optimised")):
            ours, theirs = result.mean(scenario), result.wave.published.get(f"{column}_minutes")
            error = ours / theirs - 1 if theirs else None
            row += [ours, theirs, None if error is None else f"{error:+.1%}"]
            if error is not None and result.wave.name in CALIBRATED:
                errors.append(abs(error))
        saved = result.scenarios["live"]["saving"]["minutes"]
        rows.append([*row, "{mean:.1f} ({low:.1f} to {high:.1f})".format(**saved)])
    table(["wave", "fixed list", "thesis", "off", "optimised", "thesis", "off", "saved"], rows)
    if errors:
        verdict(
            f"On twins A to M and O the error is {mean(errors):.1%} on average and "
            f"{max(errors):.1%} at most, against 10%.",
            max(errors) <= 0.1,
        )


def _congestion(results: list[Result]) -> None:
    if not results:
        return
    say(
        f"The share of the pickers' time lost to each other, as a mean over {len(results)} dense "
        "waves, beside the thesis's figures for one wave (Table 7.1)."
    )

    def lost(scenario: str, pickers: int) -> float:
        return mean(r.scenarios[scenario]["curve"][pickers - 1]["lost_share"] for r in results)

    shares = [(n, lost("fixed_list", n), lost("live", n), PUBLISHED_LOSS.get(n)) for n in TEAMS]
    table(
        ["pickers", "fixed list", "optimised", "thesis"],
        ([n, *(None if share is None else f"{share:.1%}" for share in row)] for n, *row in shares),
    )


def _dispatch(results: list[Result]) -> None:
    say(
        "Ways to give out one plan's tasks to 8 pickers: Algorithm 2 as printed, the live rule, "
        "and one fixed list for each picker. Cycles are the team's, above the one-picker bound; "
        "a team can come in below it, as each picker ends part-way round."
    )
    rules = ("plain", "live", "lists")
    table(
        ["wave", "bound", "cycles: Alg. 2", "live", "lists", "minutes: Alg. 2", "live", "lists"],
        (
            [r.wave.name, r.plan.lower_bound]
            + [f"{r.excess(rule):+.1f}" for rule in rules]
            + [f"{r.mean(rule):,.1f}" for rule in rules]
            for r in results
        ),
    )
    twins = [result for result in results if result.wave.published] or results
    plain, live = (mean(result.excess(rule) for result in twins) for rule in ("plain", "live"))
    sooner = mean(result.mean("plain") - result.mean("live") for result in twins)
    later = mean(result.mean("lists") / result.mean("live") - 1 for result in twins)
    verdict(
        f"Over {len(twins)} waves the live rule walks {live:.2f} cycles above the bound, against "
        f"a target of 4. Algorithm 2 walks {plain:.2f} and ends {sooner:.1f} minutes later; "
        f"lists take {later:.1%} longer.",
        live <= 4,
    )


def _fitting(results: list[Result]) -> None:
    rng, rows = np.random.default_rng(0), []
    for result in results:
        wave = result.wave.problem.demand, result.plan
        log = [
            task._replace(seconds=task.seconds + rng.uniform(240, 3600))
            if rng.random() < BREAK_SHARE
            else task
            for task in simulated_log(*wave, 8, KNOWN_TIMES, seed=1)
        ]
        try:
            fitted = fit_times(log, wave=wave).times
        except InputError:
            continue
        walk = fitted.walk_seconds / KNOWN_TIMES.walk_seconds - 1
        rows.append([abs(walk), abs(fitted.pick_seconds / KNOWN_TIMES.pick_seconds - 1)])
    if not rows:
        return
    say(
        f"Errors in the times fitted to one simulated log of each of {len(results)} waves of 500 "
        f"orders or more, with a break of 4 to 60 minutes in {BREAK_SHARE:.0%} of the tasks. "
        f"{len(results) - len(rows)} logs were refused."
    )
    table(
        ["time", "mean error", "largest", "waves within 5%"],
        (
            [name, f"{errors.mean():.1%}", f"{errors.max():.1%}", int((errors <= 0.05).sum())]
            for name, errors in zip(("walking", "picking"), np.array(rows).T, strict=True)
        ),
    )


def _speed(result: Result) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "wave"
        path.write_bytes(pickle.dumps((result.wave.problem.demand, result.plan)))
        usage = measure([sys.executable, "-m", __name__, str(path)])
    replay = int(usage.output) / 1e6
    verdict(
        f"100 replications of both scenarios on {result.wave.name}, with the curve and the "
        f"replay, take {usage.seconds:.1f} s and {usage.megabytes:.0f} MB in a new process "
        f"(at most 10 s and 500 MB). The replay is {replay:.2f} MB of JSON (at most 2).",
        usage.seconds <= 10 and usage.megabytes < 500 and replay < 2,
    )


def _choosing(result: Result) -> None:
    planned = result.plan
    picks = task_picks(result.wave.problem.demand, planned)
    workload = pinned_workload(picks, len(planned.layout), relaxed=planned.options.relaxed)
    started = time.perf_counter()
    dispatcher = Dispatcher(workload, [task.start - 1 for task in planned.sequence])
    building, seconds = time.perf_counter() - started, []
    pending, standing = np.ones(workload.tasks, dtype=bool), workload.entry
    while True:
        started = time.perf_counter()
        task = dispatcher.choose(pending, standing)
        seconds.append(time.perf_counter() - started)
        if task is None:
            break
        pending[task], standing = False, planned.sequence[task].end - 1
    say(
        f"On {result.wave.name} ({workload.tasks:,} tasks) a dispatcher takes "
        f"{building * 1e3:.1f} ms to build and {median(seconds) * 1e6:.0f} µs to choose a task "
        f"({np.quantile(seconds, 0.99) * 1e6:.0f} µs at the 99th percentile)."
    )


if __name__ == "__main__":
    print(len(json.dumps(simulate(*pickle.loads(Path(sys.argv[1]).read_bytes())).replay)))
