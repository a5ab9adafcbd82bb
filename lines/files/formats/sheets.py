"""A file's cells as text, before headers and values are interpreted."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from lines.files.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS

HEADER_SEARCH_ROWS = 50
TOO_LARGE = (
    f"The file holds more than Pickweb reads: {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns or "
    f"{MAX_CELLS:,} cells. Split it into waves, or delete what is not needed."
)

_PADDING = " \0\x1a\ufeff\u200b\u200e\u200f"
# A spreadsheet would run such text as a formula; an apostrophe before it prevents that.
_FORMULA = re.compile(r"'*\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|'*[\t\r\n]")
_TEXT_FORMULA = re.compile(r'="((?:[^"]|"")*)"')


class Fraction(str):
    """A workbook's number with decimals. Unlike typed text, its point can mean nothing else."""


@dataclass(frozen=True)
class Sheet:
    """The rows that hold something, with the numbers that a spreadsheet would give them.

    `merged` has the column, first row number and last row number of each cell merged downwards.
    """

    name: str
    rows: list[list[str]]
    numbers: list[int]
    hidden: bool = False
    merged: Sequence[tuple[int, int, int]] = ()


def trim(cell: str) -> str:
    """Text without its padding, and in one spelling of what looks alike on the screen."""
    bare = cell.strip().strip(_PADDING).strip()
    return unicodedata.normalize("NFC", bare).replace("\u00a0", " ")


def guard(text: str) -> str:
    """Text for a CSV cell, which no spreadsheet will run. `unguard` gives it back."""
    return "'" + text if _FORMULA.match(text) else text


def unguard(cell: str) -> str:
    """The text that a CSV cell stands for: `'=A1` is `=A1`, and `="007"` is `007`."""
    text = trim(cell)
    if text.startswith("'") and _FORMULA.match(text):
        return trim(text[1:])
    if formula := _TEXT_FORMULA.fullmatch(text):
        return trim(formula[1].replace('""', '"'))
    return text
