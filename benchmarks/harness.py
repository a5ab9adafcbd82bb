"""What every suite shares: the waves, tables, and ways to run and measure."""

import csv
import multiprocessing
import os
import platform
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, TypeVar

from lines.files import Source, read_wave
from optimisation import InputError, Problem
from optimisation.generate import PROFILES, generate

ROOT = Path(__file__).resolve().parent.parent
GENERATED_SKUS = 56
USUAL_POSITIONS = 64  # at most
DENSE_PICKS_PER_ORDER = 10  # at least, on average
DUPLICATES = 10

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class Wave:
    """`reference` and `published` hold this wave's row of the files of those names, if any."""

    name: str
    problem: Problem
    folder: Path | None = None
    reference: dict[str, float] = field(default_factory=dict)
    published: dict[str, float] = field(default_factory=dict)

    def files(self, scratch: Path) -> list[str]:
        """The wave as arguments of a command. A generated wave is written to `scratch`."""
        folder = self.folder or _write(self.problem, scratch / self.name)
        arguments = [str(folder / "orders.csv")]
        for name in ("skus", "layout"):
            if (path := folder / f"{name}.csv").exists():
                arguments += [f"--{name}", str(path)]
        return arguments


@dataclass(frozen=True)
class Bench:
    waves: Sequence[Wave]
    time_limit: float
    jobs: int = 1

    def find(self, *names: str) -> Wave | None:
        """The first of these waves that is present."""
        return next((wave for name in names for wave in self.waves if wave.name == name), None)

    def map(
        self, function: Callable[[Wave], Result], waves: Sequence[Wave] | None = None
    ) -> list[Result]:
        """Apply a module-level function, or a `partial` of one, to each wave in `jobs`
        processes. For quality only: they compete for the processor."""
        waves = self.waves if waves is None else waves
        if self.jobs == 1:
            return [function(wave) for wave in waves]
        with ProcessPoolExecutor(self.jobs, multiprocessing.get_context("spawn")) as pool:
            return list(pool.map(function, waves))


def load_waves(folder: Path | None, only: Sequence[str] = ("*",)) -> list[Wave]:
    """The folder's waves, or else generated ones, whose names match one of `only`."""

    def wanted(name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in only)

    if folder is None:
        waves = [
            Wave(name, generate(orders, GENERATED_SKUS, picks))
            for name, (orders, picks) in PROFILES.items()
            if wanted(name)
        ]
    else:
        reference = _figures(folder / "reference.csv")
        published = _figures(folder / "published.csv")
        waves = [
            Wave(
                path.name,
                _read(path),
                path,
                reference.get(path.name, {}),
                published.get(path.name.removeprefix("twin-"), {}),
            )
            for path in sorted(orders.parent for orders in folder.glob("*/orders.csv"))
            if wanted(path.name)
        ]
    if not waves:
        raise InputError(
            f"No wave matches {','.join(only)}. "
            + (f"Each needs a subfolder of {folder} with an orders.csv." if folder else "")
            + ("" if folder else f"The generated waves are {', '.join(PROFILES)}.")
        )
    return waves


def table(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table: the first column to the left, the others to the right."""
    lines = [headers, ["---", *["--:"] * (len(headers) - 1)], *(map(_cell, row) for row in rows)]
    say("\n".join(f"| {' | '.join(line)} |" for line in lines))


def say(paragraph: str) -> None:
    print(f"{paragraph}\n", flush=True)


def verdict(claim: str, met: bool) -> None:
    """Print the summary line of a target."""
    say(f"**{'Met' if met else 'Missed'}:** {claim}")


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


def _figures(path: Path) -> dict[str, dict[str, float]]:
    """A table's numbers, by the row's first cell and the column's name."""
    return {
        next(iter(row.values())): {key: float(text) for key, text in list(row.items())[1:] if text}
        for row in _rows(path)
    }


def _rows(path: Path) -> list[dict[str, str]]:
    if not path.exists():
        return []
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def _read(folder: Path) -> Problem:
    orders, skus, layout = (folder / f"{name}.csv" for name in ("orders", "skus", "layout"))
    wave = read_wave(
        _source(orders),
        _source(skus) if skus.exists() else None,
        _source(layout) if layout.exists() else None,
    )
    return Problem(wave.demand, wave.layout, skus=wave.skus)


def _source(path: Path) -> Source:
    return Source(str(path), path.read_bytes())


def _write(problem: Problem, folder: Path) -> Path:
    tables: dict[str, list[Sequence[object]]] = {
        "orders": [("order", "sku", "quantity"), *problem.demand.lines()],
        "skus": [
            ("sku", "style", "colour", "size"),
            *((sku.code, sku.style, sku.colour, sku.size) for sku in problem.skus),
        ],
        "layout": [("position", "sku"), *enumerate(problem.layout or (), start=1)],
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return folder
