"""The process that opens a workbook: bytes on standard input, cells as JSON on standard output.

It is run as a script and imports nothing of Pickweb's, so that it starts at once. The answer is
a list of sheets, or one word for a refusal.
"""

import datetime
import io
import json
import math
import re
import sys
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import python_calamine as calamine

RawSheet = tuple[str, bool, Iterable[Iterable[Any]]]  # name, hidden, rows from row 1

_ZERO_PADDED = re.compile(rb'formatCode="00+"')
_ERROR = re.compile(rb""" t=["']e["']""")
_NEVER_CALCULATED = re.compile(rb"</f>(<v ?/>|<v></v>)?</c>")


class Refusal(Exception):
    pass


def main() -> None:
    budget = json.loads(sys.argv[1])
    _limit_memory(budget["memory"])
    try:
        answer = json.dumps(_collect(budget, _sheets(sys.stdin.buffer.read())))
    except ImportError:
        raise
    except Refusal as refusal:
        answer = json.dumps(str(refusal))
    except calamine.PasswordError:
        answer = json.dumps("locked")
    except MemoryError:
        answer = json.dumps("large")
    except BaseException:  # a panic in native code is no Exception
        answer = json.dumps("broken")
    sys.stdout.write(answer)


def _limit_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # the limit is lower already, or cannot be set
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _sheets(data: bytes) -> Iterator[RawSheet]:
    """The workbook's sheets, read by calamine where that loses nothing.

    It is ten times faster than openpyxl, but drops formats and reads an error as an empty cell.
    """
    needs_openpyxl = uncalculated = False
    if zipfile.is_zipfile(io.BytesIO(data)):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for name in archive.namelist():
                if name == "xl/styles.xml":
                    needs_openpyxl |= bool(_ZERO_PADDED.search(archive.read(name)))
                elif re.fullmatch(r"xl/worksheets/[^/]*\.xml", name):
                    xml = archive.read(name)
                    needs_openpyxl |= bool(_ERROR.search(xml))
                    uncalculated |= bool(_NEVER_CALCULATED.search(xml))
    return (
        _with_openpyxl(data, uncalculated)
        if needs_openpyxl or uncalculated
        else _with_calamine(data)
    )


def _with_calamine(data: bytes) -> Iterator[RawSheet]:
    book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    for index, about in enumerate(book.sheets_metadata):
        if about.typ == calamine.SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_index(index)
            hidden = about.visible != calamine.SheetVisibleEnum.Visible
            yield about.name, hidden, sheet.to_python(skip_empty_area=False)


def _with_openpyxl(data: bytes, uncalculated: bool) -> Iterator[RawSheet]:
    """Read with formats. A second pass tells a formula without a result from an empty cell."""
    sys.modules["numpy"] = None  # type: ignore[assignment]  # openpyxl would load it, in vain
    import openpyxl

    passes = [
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results).worksheets
        for results in ([True, False] if uncalculated else [True])
    ]
    for views in zip(*passes, strict=True):
        for view in views:
            view.reset_dimensions()  # some programs state them wrongly
        rows = (map(_shown, *row) for row in zip(*views, strict=True))
        yield views[0].title, views[0].sheet_state != "visible", rows


def _shown(cell: Any, written: Any = None) -> Any:
    if cell.value is None and cell.data_type == "n" and written and written.data_type == "f":
        constant = re.fullmatch(r'="([^"]*)"', str(written.value))
        return constant[1] if constant else "#UNCALCULATED!"
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value


def _collect(budget: dict[str, int], sheets: Iterable[RawSheet]) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = []
    cells = characters = 0
    for name, hidden, raw_rows in sheets:
        rows = []
        for number, raw in enumerate(raw_rows, start=1):
            row = list(map(_plain, raw))
            while row and row[-1] == "":
                row.pop()
            if row:
                rows.append((number, row))
                cells += len(row)
                characters += sum(len(cell) for cell in row if isinstance(cell, str))
            used = {"rows": len(rows), "cells": cells, "characters": characters}
            if any(amount > budget[what] for what, amount in used.items()):
                raise Refusal("large")
        found.append({"name": name, "hidden": hidden, "rows": rows})
        if len(found) > budget["sheets"]:
            raise Refusal("sheets")
    return found


def _plain(value: Any) -> str | float:
    """A cell as text. Only a number with decimals stays a number."""
    if isinstance(value, float) and math.isfinite(value):
        rounded = float(f"{value:.15g}")  # what a spreadsheet shows: 0.1 * 30 is 3
        if value.is_integer() or rounded.is_integer():
            return str(round(value))
        return rounded
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    if isinstance(value, bool):
        return str(value).upper()
    return "" if value is None else str(value)


if __name__ == "__main__":
    main()
