"""Tables as CSV or XLSX. Text stays text, numbers stay numbers, and nothing is a formula."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from numbers import Real
from typing import Any, NamedTuple

from lines.files.formats.sheets import guard
from lines.files.wording import quoted
from optimisation.errors import InputError

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

# A time is written as its clock shows it: convert it to the centre's zone first.
Cell = str | int | float | date | None

_RESERVED_NAMES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_LONGEST_NAME = 60  # at three bytes a letter, still within a file system's 255
_LONGEST_SHEET_NAME = 31
_WIDEST_COLUMN = 60


class Tab(NamedTuple):
    """One sheet of a workbook."""

    name: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Cell]]


def write_table(
    name: str, headers: Sequence[str], rows: Iterable[Sequence[Cell]], format: str
) -> bytes:
    return write_tabs([Tab(name, headers, rows)], format)


def write_tabs(tabs: Sequence[Tab], format: str) -> bytes:
    """A workbook of these sheets, or a CSV file of the first."""
    if format not in CONTENT_TYPES:
        raise InputError(f"The format must be csv or xlsx, not {quoted(format)}.", field="format")
    return _csv(tabs[0]) if format == "csv" else _xlsx(tabs)


def safe_file_name(stem: str, extension: str) -> str:
    """A name from users' text that is safe in a header and on any file system."""
    name = re.sub(r"[^\w.]+", "-", unicodedata.normalize("NFKC", stem))
    name = re.sub(r"\.{2,}", ".", name).strip("-.")[:_LONGEST_NAME].rstrip("-.") or "export"
    return f"{'_' if _RESERVED_NAMES.fullmatch(name) else ''}{name}.{extension}"


def _csv(tab: Tab) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(map(guard, tab.headers))
    writer.writerows(map(_csv_cell, row) for row in tab.rows)
    text = out.getvalue()
    # Excel needs the mark to see UTF-8; plain text is better off without.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds")
    return guard(cell) if isinstance(cell, str) else cell


def _xlsx(tabs: Sequence[Tab]) -> bytes:
    import xlsxwriter  # slow to import, and most commands write no workbook

    out = io.BytesIO()
    options = {"constant_memory": True, "remove_timezone": True, "nan_inf_to_errors": True}
    with xlsxwriter.Workbook(out, options) as book:
        styles = {
            "header": book.add_format({"bold": True, "bottom": 1}),
            "text": book.add_format({"num_format": "@"}),  # stays text when edited, too
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
            "time": book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        for tab, name in zip(tabs, _sheet_names(tabs), strict=True):
            _fill(book.add_worksheet(name), tab, styles)
    return out.getvalue()


def _sheet_names(tabs: Sequence[Tab]) -> list[str]:
    names: dict[str, str] = {}
    for tab in tabs:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", tab.name)[:_LONGEST_SHEET_NAME]
        name = stem = stem.strip("' ") or "Sheet"
        copy = 1
        while name.lower() in names:
            copy += 1
            name = f"{stem[: _LONGEST_SHEET_NAME - 7]} ({copy})"
        names[name.lower()] = name
    return list(names.values())


def _fill(sheet: Any, tab: Tab, styles: dict[str, Any]) -> None:
    widths = [len(header) + 2 for header in tab.headers]  # room for the filter's button
    for column, header in enumerate(tab.headers):
        _write_text(sheet, 0, column, header, styles["header"])
    last = 0
    for last, row in enumerate(tab.rows, start=1):
        for column, cell in enumerate(row):
            if cell is None or cell == "":
                continue
            if isinstance(cell, date):
                style = styles["time" if isinstance(cell, datetime) else "date"]
                sheet.write_datetime(last, column, cell, style)
            elif not isinstance(cell, str) and isinstance(cell, Real):
                sheet.write_number(last, column, cell)
            else:
                _write_text(sheet, last, column, str(cell), styles["text"])
            widths[column] = max(widths[column], len(str(cell)))
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, last, len(widths) - 1)
    sheet.set_paper(9)  # A4
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and copy it into the file unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


class Export(NamedTuple):
    """A file to download."""

    name: str
    content_type: str
    data: bytes

    @classmethod
    def of(cls, stem: str, format: str, data: bytes) -> "Export":
        return cls(safe_file_name(stem, format), CONTENT_TYPES[format], data)
