"""Scheduling a week, beside sorting its SKUs by density and beside Pep's whole practice."""

import json
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import NamedTuple

from benchmarks.allocation import LINE, part, sorted_by_density
from benchmarks.harness import Bench, extremes, measure, say, table
from benchmarks.waves import write_tables
from optimisation import Options, Problem, Times, plan
from optimisation.scheduling import Backlog, Calendar, Schedule, ScheduleOptions, Shift, schedule
from optimisation.scheduling.picking import Picking
from optimisation.simulation import DEFAULT_PICKERS
from optimisation.simulation.floor import Floor

LINES, PICKERS, SHIFT = 4, 16, "06:00-14:00"
WEEK_FACTOR = 6  # times the time limit, which is a day's
COPIES = 10


class Sorted(NamedTuple):
    distance: int
    picker_hours: float


def run(bench: Bench) -> None:
    if not bench.weeks:
        say("There is no week: that takes a received date for every SKU.")
    for name, week in bench.weeks.items():
        _quality(name, week, bench.time_limit)
        _growth(name, week, WEEK_FACTOR * bench.time_limit)


def days_of(week: Backlog) -> list[Backlog]:
    """Each day's SKUs alone."""
    return [
        replace(week, demand=part(week.demand, [c for c, at in week.received.items() if at == day]))
        for day in sorted(set(week.received.values()))
    ]


def _quality(name: str, week: Backlog, seconds: float) -> None:
    longer, days = WEEK_FACTOR * seconds, days_of(week)
    say(
        f"{len(week.demand.skus):,} SKUs and {week.demand.picks:,} picks on {LINES} lines of "
        f"{LINE}, with {PICKERS} pickers at {SHIFT}. A day gets {seconds:g} s and the week "
        f"{longer:g} s. "
        "The sort ranks the SKUs by density, and its waves share the same time for arranging. "
        "Where the dates count, it sorts each day. Picker-hours are simulated."
    )
    daily, pending = [_sorted(day, seconds) for day in days], replace(week, received={})
    cases = {
        "each day alone": ([_scheduled(day, seconds) for day in days], daily),
        "on their dates": ([_scheduled(week, longer)], daily),
        "teams may wait": ([_scheduled(week, longer, allow_idle=True)], daily),
        "all in stock": ([_scheduled(pending, longer)], [_sorted(week, longer)]),
    }
    # Without dates the practice has no oldest first, so every row is set beside the dated one.
    practice = cases["on their dates"][0][0].baseline
    rows: list[list[object]] = [
        [
            "Pep's practice",
            practice.distance,
            None,
            practice.picker_hours,
            None,
            None,
            practice.cartons,
            None,
        ]
    ]
    for label, (made, rivals) in cases.items():
        distance, hours = sum(s.distance for s in made), sum(s.picker_hours for s in made)
        ratio = f"{distance / sum(rival.distance for rival in rivals):.3f}"
        if len(made) > 1:
            each = [
                ours.distance / rival.distance for ours, rival in zip(made, rivals, strict=True)
            ]
            ratio += f" ({extremes(each, '{:.3f}'.format)})"
        sides = hours, sum(rival.picker_hours for rival in rivals)
        saved = [f"{1 - side / practice.picker_hours:z.1%}" for side in sides]
        counts = sum(s.cartons for s in made), sum(len(s.late) for s in made)
        rows.append([label, distance, ratio, hours, *saved, *counts])
    figures = "distance", "of the sort's", "picker-hours", "saved", "the sort saves", "cartons"
    table([name, *figures, "late"], rows)


def _scheduled(backlog: Backlog, seconds: float, *, allow_idle: bool = False) -> Schedule:
    arrivals = [backlog.received[code] for code in backlog.demand.skus if code in backlog.received]
    start = datetime.combine(min(arrivals, default=date(2027, 1, 4)), time())
    options = ScheduleOptions(start=start, time_limit=seconds, allow_idle=allow_idle)
    return schedule(backlog, [LINE] * LINES, Calendar((Shift.parse(SHIFT, PICKERS),)), options)


def _sorted(backlog: Backlog, seconds: float) -> Sorted:
    waves = [part(backlog.demand, skus) for skus in sorted_by_density(backlog.demand, LINE)]
    options, distance, hours = Options(arrange="auto", time_limit=seconds / len(waves)), 0, 0.0
    for wave in waves:
        made = plan(Problem(wave, locations=LINE, skus=backlog.skus), options)
        floor = Floor.planned(wave, made, "live", Times())
        distance += made.distance
        hours += Picking(wave, Times(), 0).of(floor, DEFAULT_PICKERS).picker_hours
    return Sorted(distance, hours)


def _growth(name: str, week: Backlog, seconds: float) -> None:
    say(
        f"The whole command with a limit of {seconds:g} s, on the week and on {COPIES} copies of "
        "it, one after another. The limit leaves out starting and reading the files."
    )
    rows = []
    for copies in (1, COPIES):
        with tempfile.TemporaryDirectory() as scratch:
            tables = {"orders": _orders(week, copies), "skus": _skus(week, copies)}
            folder = write_tables(tables, Path(scratch))
            flags = {
                "skus": folder / "skus.csv",
                "lines": ",".join([str(LINE)] * LINES),
                "pickers": PICKERS,
                "shift": SHIFT,
                "start": min(week.received.values()),
                "time-limit": seconds,
            }
            command = [
                sys.executable,
                "manage.py",
                "schedule",
                str(folder / "orders.csv"),
                "--json",
            ]
            used = measure([*command, *(f"--{flag}={value}" for flag, value in flags.items())])
        made = json.loads(used.output)
        figures = made["solve_seconds"], used.seconds, used.megabytes, f"{made['saving']:z.1%}"
        rows.append([copies * len(week.demand.skus), *figures, len(made["late"])])
    table([f"SKUs of {name}", "solving, s", "in all, s", "MB", "picker-hours saved", "late"], rows)


def _orders(week: Backlog, copies: int) -> Iterator[Sequence[object]]:
    yield "order", "sku", "quantity"
    for copy in range(copies):
        yield from ((order, f"{sku}/{copy}", units) for order, sku, units in week.demand.lines())


def _skus(week: Backlog, copies: int) -> Iterator[Sequence[object]]:
    length = max(week.received.values()) - min(week.received.values()) + timedelta(1)
    yield "sku", "style", "colour", "size", "received"
    for copy in range(copies):
        for sku in week.skus:
            style, day = sku.style and f"{sku.style}/{copy}", week.received[sku.code]
            yield f"{sku.code}/{copy}", style, sku.colour, sku.size, day + copy * length
