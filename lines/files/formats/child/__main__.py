"""Bytes on standard input, cells as JSON on standard output.

The answer is a list of sheets, or one word for a refusal.
"""

import datetime
import json
import math
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from . import RawSheet, Refusal


def main() -> None:
    budget, form = json.loads(sys.argv[1]), sys.argv[2]
    _limit_memory(budget["memory"])
    if form == "markup":
        from .markup import sheets
    else:
        from .books import sheets
    try:
        answer = json.dumps(_collect(budget, sheets(sys.stdin.buffer.read())))
    except Refusal as refusal:
        answer = json.dumps(str(refusal))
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


def _collect(budget: dict[str, int], sheets: Iterable[RawSheet]) -> list[dict[str, Any]]:
    found: list[dict[str, Any]] = []
    cells = characters = 0
    for name, hidden, raw_rows, merged in sheets:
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
        found.append({"name": name, "hidden": hidden, "rows": rows, "merged": merged})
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
