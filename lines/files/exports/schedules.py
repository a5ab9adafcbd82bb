"""A schedule as a file."""

from collections.abc import Iterator

import numpy as np

from lines.files.exports.build_sheet import describer, placing_columns
from lines.files.exports.markings import UNMARKED, Markings
from lines.files.exports.writing import Cell, Tab, write_tabs
from lines.files.fields import DATES, REQUIRED
from optimisation.rules import ATTRIBUTES
from optimisation.scheduling import Backlog, Schedule

_TIMES = ("building starts", "picking starts", "picking ends")
_SHEET_ROWS = 1_000_000  # a sheet holds little more


def write_schedule(
    schedule: Schedule, backlog: Backlog, format: str, markings: Markings = UNMARKED
) -> bytes:
    """Each SKU's wave, position and times, which imports again as a SKU file. A workbook adds the
    waves, the summary, and the order lines with their waves."""
    tabs = [_skus(schedule, backlog, markings)]
    if format == "xlsx":
        tabs += [_waves(schedule), _summary(schedule), *_orders(schedule, backlog)]
    return write_tabs(tabs, format)


def _skus(schedule: Schedule, backlog: Backlog, markings: Markings) -> Tab:
    demand, known = backlog.demand, {sku.code: sku for sku in backlog.skus}
    units = np.bincount(demand.line_skus, demand.quantities).astype(int).tolist()
    wanted = dict(zip(demand.skus, zip(units, demand.density.tolist(), strict=True), strict=True))
    late, describe = {sku.sku for sku in schedule.late}, describer(backlog.skus)
    places: dict[str, tuple[Cell, ...]] = {
        code: (
            *(number, wave.line_name, markings.cell(position)),
            *(wave.build_start, wave.start, wave.end, "late" if code in late else "scheduled"),
        )
        for number, wave in enumerate(schedule.waves, start=1)
        for position, code in enumerate(wave.layout, start=1)
        if code
    }
    places |= {each.sku: (*[None] * 6, "fits no line") for each in schedule.unplaced}
    more = placing_columns([known.get(code) for code in places], markings)
    rows = (
        (
            *(code, *place, *wanted[code], *describe(code)),
            *(backlog.received.get(code), backlog.due.get(code)),
            *(column[at] for column in more.values()),
        )
        for at, (code, place) in enumerate(places.items())
    )
    placing = "wave", "line", "position", *_TIMES, "status", "units to stock", "picks"
    return Tab("Schedule", ("sku", *placing, *ATTRIBUTES, *DATES, *more), rows)


def _waves(schedule: Schedule) -> Tab:
    rows = (
        (
            *(number, wave.line_name, wave.pickers, wave.build_start, wave.start, wave.end),
            *(len(wave.skus), wave.orders, wave.picks, wave.distance, wave.picker_hours),
        )
        for number, wave in enumerate(schedule.waves, start=1)
    )
    figures = "SKU count", "cartons", "picks", "distance", "simulated picker-hours"
    return Tab("Waves", ("wave", "line", "pickers", *_TIMES, *figures), rows)


def _summary(schedule: Schedule) -> Tab:
    baseline = schedule.baseline
    rows: list[tuple[Cell, ...]] = [
        ("Picker-hours (simulated)", schedule.picker_hours, baseline.picker_hours),
        ("Distance (positions walked)", schedule.distance, baseline.distance),
        ("Number of waves", len(schedule.waves), baseline.waves),
        ("Number of cartons", schedule.cartons, baseline.cartons),
        ("One-pick cartons", schedule.one_pick_cartons, baseline.one_pick_cartons),
        *((f"Picker-hours saved by {step}", hours) for step, hours in vars(schedule.steps).items()),
        ("Late SKUs", len(schedule.late)),
        *(("Warning", wish.message) for wish in schedule.unmet),
    ]
    return Tab("Summary", ("figure", "this schedule", "usual practice"), rows)


def _orders(schedule: Schedule, backlog: Backlog) -> Iterator[Tab]:
    waves = {code: n for n, wave in enumerate(schedule.waves, start=1) for code in wave.skus}
    rows = [(*line, waves[line[1]]) for line in backlog.demand.lines() if line[1] in waves]
    for first in range(0, len(rows), _SHEET_ROWS):
        yield Tab("Orders", (*REQUIRED["orders"], "wave"), rows[first : first + _SHEET_ROWS])
