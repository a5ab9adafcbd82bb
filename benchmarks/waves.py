"""The waves to measure: generated to the thesis's published sizes, or read from a folder."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from fnmatch import fnmatchcase
from pathlib import Path

from lines.files import Reading, Source, read_wave
from optimisation import InputError, Problem
from optimisation.generate import generate, generate_demand
from optimisation.problem import MAX_POSITIONS
from optimisation.scheduling import Backlog

# Matthews (2011): orders, locations, cut and list_cycles are from Table 4.2, densest is from
# Table 5.15 and the minutes are from Table 7.3. Picks are Table 7.5's picks a cycle times
# list_cycles. Only branch_spread is ours: of 0, 0.2, ... 4, the one that comes closest to cut
# and list_cycles, by the sum of their relative errors.
THESIS_SETS = Path(__file__).with_name("thesis_sets.csv")
# Orders, SKUs and picks an order: five days' work for four lines of 56.
GENERATED_WEEK, FIRST_DAY, WEEK_DAYS = (1300, 1120, 58), date(2027, 1, 4), 5


@dataclass(frozen=True, eq=False)
class Wave:
    """Waves of one `group` share a row of a table. `published` has the thesis's figures."""

    name: str
    problem: Problem
    group: str
    folder: Path | None = None
    published: dict[str, float] = field(default_factory=dict)

    def files(self, scratch: Path) -> list[str]:
        """The wave as arguments of a command. A generated wave is written to `scratch`."""
        folder = self.folder or _write(self.problem, scratch / self.name)
        arguments = [str(folder / "orders.csv")]
        for name in ("skus", "layout"):
            if (path := folder / f"{name}.csv").exists():
                arguments += [f"--{name}", str(path)]
        return arguments


def load_waves(folder: Path | None, only: Sequence[str] = ("*",)) -> list[Wave]:
    """The folder's waves, or else the generated ones, whose names match one of `only`."""

    def wanted(name: str) -> bool:
        return any(fnmatchcase(name, pattern) for pattern in only)

    if folder is None:
        with THESIS_SETS.open(newline="", encoding="utf-8") as file:
            sets = list(csv.DictReader(file))
        waves = [_generated(row, seed) for seed, row in enumerate(sets) if wanted(row["set"])]
        hint = "The generated waves are A to V."
    else:
        paths = sorted(orders.parent for orders in folder.glob("*/orders.csv"))
        readings = {path: _read(path) for path in paths if wanted(path.name)}
        waves = [
            Wave(path.name, Problem(read.demand, read.layout, skus=read.skus), path.name, path)
            for path, read in readings.items()
            if len(read.demand.skus) <= MAX_POSITIONS
        ]
        if readings:  # the others are weeks
            return waves
        hint = f"Each needs a subfolder of {folder} with an orders.csv."
    if not waves:
        raise InputError(f"No wave matches {','.join(only)}. {hint}")
    return waves


def load_weeks(folder: Path | None, only: Sequence[str] = ("*",)) -> dict[str, Backlog]:
    """The folder's subfolders whose SKUs all have a received date, or else a generated week."""
    if folder is None:
        demand, skus = generate_demand(*GENERATED_WEEK)
        days = [FIRST_DAY + timedelta(at * WEEK_DAYS // len(skus)) for at in range(len(skus))]
        received = {sku.code: day for sku, day in zip(skus, days, strict=True)}
        return {"generated": Backlog(demand, skus, received)}
    return {
        path.name: Backlog(read.demand, read.skus, read.received)
        for path in sorted(skus.parent for skus in folder.glob("*/skus.csv"))
        if any(fnmatchcase(path.name, pattern) for pattern in only)
        and len((read := _read(path)).received) == len(read.demand.skus)
    }


def _generated(row: dict[str, str], seed: int) -> Wave:
    figures = {key: float(text) for key, text in row.items() if key not in ("set", "class")}
    spread = figures.pop("branch_spread")
    problem = generate(
        int(figures["orders"]),
        int(figures["locations"]),
        figures["picks"] / figures["orders"],
        seed=seed,
        densest=int(figures["densest"]),
        branch_spread=spread,
    )
    return Wave(row["set"], problem, row["class"], published=figures)


def _read(folder: Path) -> Reading:
    orders, skus, layout = (folder / f"{name}.csv" for name in ("orders", "skus", "layout"))
    return read_wave(
        _source(orders),
        _source(skus) if skus.exists() else None,
        _source(layout) if layout.exists() else None,
    )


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
    return write_tables(tables, folder)


def write_tables(tables: Mapping[str, Iterable[Sequence[object]]], folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    return folder
