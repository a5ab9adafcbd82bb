"""Moments as systems log them: a date and a time, in one column or two."""

import re
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from functools import cache
from typing import NamedTuple

import numpy as np

from lines.files.choices import COLUMN_KEY
from lines.files.context import FileError
from lines.files.tables.codes import formula_fault
from lines.files.tables.dates import read_dates
from lines.files.tables.table import Table
from lines.files.wording import quoted
from optimisation.arrays import Floats

DAY = 86_400
_LONGEST = 60
_EPOCH = date(1970, 1, 1)
_ZONE_HOURS = {
    **dict.fromkeys(("Z", "UTC", "GMT", "WET"), 0),
    **dict.fromkeys(("CET", "BST", "WEST"), 1),
    **dict.fromkeys(("CEST", "EET", "SAST"), 2),
    **{"EEST": 3, "AEST": 10, "AEDT": 11, "EDT": -4, "EST": -5, "CDT": -5, "CST": -6},
    **{"MDT": -6, "MST": -7, "PDT": -7, "PST": -8},
}
_CLOCK = re.compile(
    r"(?P<h>\d\d?)(?P<mark>[:.h])(?P<m>\d\d)(?:(?:(?P=mark)|m)(?P<s>\d\d(?:[.,:]\d+)?)s?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
    rf"(?: ?(?P<zone>{'|'.join(_ZONE_HOURS)}))?"
    r"(?: ?(?P<sign>[+-])(?P<zh>[01]?\d):?(?P<zm>[0-5]\d)?)?",
    re.IGNORECASE | re.ASCII,
)
# The clock is looked for at the end, then before a year or a whole date.
_FORMS = [
    re.compile(pattern, re.IGNORECASE | re.ASCII)
    for pattern in (
        rf"(?P<day>)(?P<year>){_CLOCK.pattern}",
        rf"(?P<day>.{{6,}}?)(?:,? +(?:at +|- +)?|[T:_-]){_CLOCK.pattern}(?P<year> \d{{4}})?",
        rf"(?P<year>){_CLOCK.pattern},? (?P<day>.{{6,}})",
    )
]
_DIGITS = re.compile(r"((?:19|20)\d{6})[T _-]?(\d\d)(\d\d)(\d\d)?(?!\d)(.*)", re.ASCII)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[,. ]+", re.IGNORECASE)
_NUMBER = re.compile(r"\d+([.,]\d+)?(e-\d\d?)?", re.ASCII | re.IGNORECASE)
_SPREADSHEET_DAY_ZERO = ("1899-", "1900-")


class Moments(NamedTuple):
    """For each row, its clock in seconds since 1970, and its offset or else NaN."""

    clocks: Floats
    offsets: Floats


class _Moment(NamedTuple):
    day: str
    clock: float | None
    offset: float = np.nan


def read_moments(table: Table, time: int, day: int | None) -> Moments:
    """Each row's moment. The `day` column serves the times that have no date of their own."""
    cells, parse = table.column(time), cache(_moment)
    day_cells = table.column(day) if day is not None and day != time else None
    first_rows: dict[str, int] = {}
    days, clocks, offsets, day_column = [], [], [], time
    for index, cell in enumerate(cells):
        written, clock, offset = parse(cell) if day_cells else _moment(cell)
        if not written or written.startswith(_SPREADSHEET_DAY_ZERO):
            if clock is None or day is None or not day_cells or not day_cells[index]:
                raise _refusal(table, index, time, undated=clock is not None)
            written, day_column = day_cells[index], day
        first_rows.setdefault(written, index)
        days.append(written)
        clocks.append(np.nan if clock is None else clock)
        offsets.append(offset)
    dated = replace(
        table,
        headers=[table.headers[day_column]],
        rows=[[_WEEKDAY.sub("", written)] for written in first_rows],
        numbers=[table.numbers[index] for index in first_rows.values()],
    )
    read = read_dates(dated, {"time" if day_column == time else "date": 0})
    starts = {
        written: ((found or _EPOCH) - _EPOCH).days * DAY
        for written, found in zip(first_rows, *read.values(), strict=True)
    }
    # A spreadsheet shows the stroke of midnight as a bare date.
    if (bare := np.isnan(clocks)).mean() > 0.5:
        raise _refusal(table, int(bare.argmax()), time, undated=False)
    return Moments(np.nan_to_num(clocks) + [starts[written] for written in days], np.array(offsets))


def _moment(cell: str) -> _Moment:
    """The date as written, and the seconds since midnight. What is neither is left as the date."""
    if len(cell) > _LONGEST:
        return _Moment(cell, None)
    if packed := _DIGITS.fullmatch(cell):
        day, hour, minute, second, rest = packed.groups()
        cell = f"{day} {hour}:{minute}:{second or '00'}{rest}"
    elif _NUMBER.fullmatch(cell) and not re.fullmatch(r"\d\d\.\d\d|[1-9]\.\d\d", cell):
        return _numeric(cell)
    for form in _FORMS:
        if found := form.fullmatch(cell.replace("\u202f", " ")):
            hour, minute = int(found["h"]), int(found["m"])
            second = float(re.sub("[,:]", ".", found["s"] or "0"))
            if found["half"] and hour <= 12:
                hour = hour % 12 + 12 * (found["half"] in "pP")
            if minute < 60 and second < 61 and (clock := hour * 3600 + minute * 60 + second) <= DAY:
                return _Moment(found["day"] + (found["year"] or ""), clock, _offset(found))
            return _Moment("", None)
    return _Moment(cell, None)


def _offset(found: re.Match[str]) -> float:
    if found["sign"]:
        seconds = int(found["zh"]) * 3600 + int(found["zm"] or 0) * 60
        return -seconds if found["sign"] == "-" else seconds
    return _ZONE_HOURS[found["zone"].upper()] * 3600 if found["zone"] else np.nan


def _numeric(cell: str) -> _Moment:
    """A spreadsheet's days, a Unix time in seconds or milliseconds, or a clock as HHMMSS."""
    number = float(cell.replace(",", "."))
    if 1e9 <= number < 4e9 or 1e12 <= number < 4e12:
        moment = datetime.fromtimestamp(0, UTC) + timedelta(seconds=number / 1000 ** (number > 4e9))
        return _Moment(str(moment.date()), moment.timestamp() % DAY, 0)
    if not cell.isdigit():
        return _Moment(str(int(number) or ""), round(number % 1 * DAY, 1))
    hour, minute, second = int(number) // 10_000, int(number) // 100 % 100, int(number) % 100
    if hour < 24 and minute < 60 and second < 60:
        return _Moment("", hour * 3600 + minute * 60 + second)
    return _Moment(cell, None)


def _refusal(table: Table, index: int, column: int, *, undated: bool) -> FileError:
    cell = table.column(column)[index]
    if undated:
        fault = f"{quoted(cell)} has no date. Choose the column that holds it, or write it there."
    elif cell:
        fault = formula_fault(cell) or (
            f"{quoted(cell)} gives no time of day. Write it like 2024-01-31 14:05:09, or choose "
            "another column."
        )
    else:
        fault = "The time is blank. Fill it in, or delete the row."
    field = "date" if undated else "time"
    question = table.context.questions.get(COLUMN_KEY + field)
    return table.error(fault, index, [column], field, question)
