"""Workbooks, opened in a process of their own.

A few hundred bytes can describe a sheet of billions of cells, and native code that runs out of
memory takes its process with it. So a child with limited memory and time does the parsing.
"""

import io
import json
import os
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

from lines.files import limits
from lines.files.context import ImportContext
from lines.files.formats.sheets import HEADER_SEARCH_ROWS, TOO_LARGE, Fraction, Sheet, trim

ZIP = b"PK\x03\x04"
COMPOUND = b"\xd0\xcf\x11\xe0"

_REFUSALS = {
    "large": TOO_LARGE,
    "sheets": f"The workbook has more than {limits.MAX_SHEETS} sheets. Copy the one that is "
    "needed to a new workbook.",
    "locked": "The workbook has a password. Save a copy without one.",
    "broken": "The file is damaged, is no workbook, or has cells far outside its table. "
    "Copy the table to a new workbook, and save that as XLSX or CSV.",
    "slow": f"The workbook did not open in {limits.MAX_WORKBOOK_SECONDS} seconds. Save the sheet "
    "that is needed as CSV.",
}


def open_workbook(context: ImportContext) -> list[Sheet]:
    if context.source.data.startswith(ZIP):
        _check_unpacked_size(context)
    return _from_child(context, context.source.data, "book")


def open_markup(context: ImportContext, data: bytes) -> list[Sheet]:
    """The tables in HTML or XML, given as UTF-8, or in a web archive."""
    return _from_child(context, data, "markup")


def _from_child(context: ImportContext, data: bytes, form: str) -> list[Sheet]:
    budget = {
        "memory": limits.MAX_WORKBOOK_MEMORY,
        "sheets": limits.MAX_SHEETS,
        "rows": limits.MAX_ROWS + HEADER_SEARCH_ROWS,
        "cells": limits.MAX_CELLS,
        "characters": 2 * limits.MAX_UPLOAD_BYTES,
    }
    try:
        child = subprocess.run(
            [sys.executable, "-m", "child", json.dumps(budget), form],
            cwd=Path(__file__).parent,
            env={name: value for name, value in os.environ.items() if name != "PYTHONSAFEPATH"},
            input=data,
            capture_output=True,
            timeout=limits.MAX_WORKBOOK_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise context.error(_REFUSALS["slow"]) from None
    if child.returncode == 1:  # Python's own status: the fault is the installation's
        raise RuntimeError(f"The workbook reader failed: {child.stderr.decode(errors='replace')}")
    answer = "broken" if child.returncode else json.loads(child.stdout, parse_float=Fraction)
    if isinstance(answer, str):
        raise context.error(_REFUSALS[answer])
    return [_trimmed(**sheet) for sheet in answer]


def _check_unpacked_size(context: ImportContext) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(context.source.data)) as archive:
            size = sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise context.error(_REFUSALS["broken"]) from None
    if size > limits.MAX_UNPACKED_BYTES:
        raise context.error(
            f"The workbook unpacks to more than {limits.MAX_UNPACKED_BYTES // 2**20} MB. "
            "Save the sheet that is needed as CSV."
        )


def _trimmed(
    name: str, hidden: bool, rows: list[tuple[int, list[str]]], merged: list[tuple[int, int, int]]
) -> Sheet:
    clean = cache(trim)
    sheet = Sheet(name, [], [], hidden, merged)
    for number, cells in rows:
        if any(row := [cell if type(cell) is Fraction else clean(cell) for cell in cells]):
            sheet.rows.append(row)
            sheet.numbers.append(number)
    return sheet
