"""What every suite shares: tables, and ways to run and measure."""

import multiprocessing
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, TypeVar

from benchmarks.waves import Wave
from optimisation import Plan, simulate
from optimisation.scheduling import Backlog

ROOT = Path(__file__).resolve().parent.parent
REPLICATIONS = 20

Item = TypeVar("Item")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Bench:
    waves: Sequence[Wave]
    time_limit: float
    jobs: int = 1
    weeks: Mapping[str, Backlog] = field(default_factory=dict)

    def find(self, *names: str) -> Wave | None:
        """The first of these waves that is present."""
        return next((wave for name in names for wave in self.waves if wave.name == name), None)

    def map(self, function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """Apply a module-level function, or a `partial` of one, to each item in `jobs`
        processes. For quality only: they compete for the processor."""
        if self.jobs == 1:
            return [function(item) for item in items]
        with ProcessPoolExecutor(self.jobs, multiprocessing.get_context("spawn")) as pool:
            return list(pool.map(function, items))

    def grouped(self, results: Sequence[Result]) -> dict[str, list[Result]]:
        """Each wave's result under its row's label: the wave's group, and again under `all`."""
        groups: dict[str, list[Result]] = {}
        for wave, result in zip(self.waves, results, strict=True):
            groups.setdefault(wave.group, []).append(result)
        if len(groups) > 1:
            groups["all"] = list(results)
        return {
            f"{name} ({len(group)})" if len(group) > 1 else name: group
            for name, group in groups.items()
        }


def simulated_minutes(wave: Wave, plans: Mapping[str, Plan]) -> dict[str, float]:
    """The default team's mean time to finish each plan, and the fixed list."""
    scenarios = simulate(wave.problem.demand, plans, replications=REPLICATIONS).scenarios
    return {name: scenarios[name]["minutes"]["mean"] for name in scenarios}


def saving(results: Sequence[Mapping[str, float]], before: str, after: str) -> str:
    """The share of the waves' total that is saved, then the least and most on one wave."""
    share = 1 - total(results, after) / total(results, before)
    if len(results) == 1:
        return f"{share:z.1%}"
    each = [100 * (1 - result[after] / result[before]) for result in results]
    return f"{share:z.1%} ({min(each):z.1f} to {max(each):z.1f})"


def total(results: Iterable[Mapping[str, float]], key: str) -> float:
    return sum(result[key] for result in results)


def extremes(values: Sequence[float], form: Callable[[float], str] | None = None) -> str:
    """The least and the largest, or one figure if they read the same."""
    return " to ".join(dict.fromkeys(map(form or _cell, (min(values), max(values)))))


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table: the first column to the left, the others to the right."""
    lines = [headers, ["---", *["--:"] * (len(headers) - 1)], *(map(_cell, row) for row in rows)]
    say("\n".join(f"| {' | '.join(line)} |" for line in lines))


def say(paragraph: str) -> None:
    print(f"{paragraph}\n", flush=True)


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    output: str


# A child's peak memory starts at that of its parent, so a small process stands between.
_METER = """
import resource, subprocess, sys, time
started = time.perf_counter()
status = subprocess.call(sys.argv[2:])
seconds = time.perf_counter() - started
with open(sys.argv[1], "w") as report:
    print(seconds, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=report)
sys.exit(status)
"""


def measure(command: Sequence[str], **environment: str) -> Usage:
    """Run a command in the project's root: its wall time, peak memory and standard output."""
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "usage"
        metered = [sys.executable, "-S", "-c", _METER, str(report), *command]
        done = subprocess.run(
            metered,
            cwd=ROOT,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        )
        seconds, peak = map(float, report.read_text().split())
    return Usage(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6, done.stdout)


def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    facts = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    models = [fact.partition(":")[2].strip() for fact in facts if fact.startswith("model name")]
    libraries = ", ".join(f"{name} {version(name)}" for name in ("Numba", "PuLP", "highspy"))
    return (
        f"{models[0] if models else platform.machine()}, {os.cpu_count()} cores, "
        f"{platform.system()}; Python {platform.python_version()}, {libraries}."
    )


def _cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.0f}" if value == round(value) or abs(value) >= 100 else f"{value:.3g}"
    return str(value)
