"""Dates as people write them. Whether 01/02 is in January is never guessed."""

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, timedelta

from lines.files.choices import COLUMN_KEY, DATE_ORDERS
from lines.files.tables.codes import formula_fault
from lines.files.tables.conventions import first_in_doubt, proven_convention
from lines.files.tables.table import Table
from lines.files.wording import quoted

_MONTHS = "january february march april may june july august september october november december"
_TIME = re.compile(r"[ T,]+\d{1,2}:\d\d.*")
_SERIAL = re.compile(r"([3-6]\d{4})([.,]\d+)?", re.ASCII)  # 1982 to 2091
_SERIAL_EPOCH = date(1899, 12, 30)
_LONGEST = 40


def read_dates(table: Table, columns: Mapping[str, int]) -> dict[str, list[date | None]]:
    """For each field and its column, each row's date. The order of day and month is the one that
    other cells prove."""
    context, cells = table.context, {name: table.column(at) for name, at in columns.items()}
    first_field = {cell: name for name in reversed(cells) for cell in cells[name]}
    read = {
        cell: _readings(cell) for each in cells.values() for cell in dict.fromkeys(each) if cell
    }

    def place(cell: str) -> tuple[int, list[int], str]:
        name = first_field[cell]
        return cells[name].index(cell), [columns[name]], name

    for cell, dates in read.items():
        if not dates:
            fault = formula_fault(cell) or (
                f"{quoted(cell)} is not a date. Write it like 2024-01-31, or choose another column."
            )
            which_column = context.questions.get(COLUMN_KEY + first_field[cell])
            raise table.error(fault, *place(cell), which_column)

    order = context.choices.date_order or proven_convention(read)
    if doubtful := first_in_doubt(read):
        question = context.note("date_order", f"Which date is {doubtful}?", DATE_ORDERS, order)
        if order is None:
            either = " or ".join(f"{day.day} {day:%B %Y}" for day in read[doubtful].values())
            raise table.error(
                f"{quoted(doubtful)} could mean {either}. Choose whether the day or the month "
                "comes first, or write dates like 2024-01-31.",
                *place(doubtful),
                question,
            )
    days = {cell: dates.get(order or "", min(dates.values())) for cell, dates in read.items()}
    return {name: [days.get(cell) for cell in each] for name, each in cells.items()}


def _readings(cell: str) -> dict[str, date]:
    """The cell's date under each order of day and month that makes sense of it."""
    if len(cell) > _LONGEST:
        return {}
    if serial := _SERIAL.fullmatch(cell):
        return dict.fromkeys(DATE_ORDERS, _SERIAL_EPOCH + timedelta(int(serial[1])))
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", _TIME.sub("", cell))
    parts = re.split(r"[ ,./-]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text.lower().rstrip(".")))
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        orders = dict.fromkeys(DATE_ORDERS, (first, second, third))
    elif first.isalpha():
        orders = dict.fromkeys(DATE_ORDERS, (third, first, second))
    elif second.isalpha():
        orders = dict.fromkeys(DATE_ORDERS, (third, second, first))
    else:
        orders = {"day-first": (third, second, first), "month-first": (third, first, second)}
    return {order: day for order, written in orders.items() if (day := _date(*written))}


def _date(year: str, month: str, day: str) -> date | None:
    for number, name in enumerate(_MONTHS.split(), start=1):
        if len(month) >= 3 and name.startswith(month):
            month = str(number)
    with suppress(ValueError, OverflowError):
        found = date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
        return found if 1900 < found.year < 2200 else None
    return None
