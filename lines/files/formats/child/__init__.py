"""The process that opens a workbook. It imports nothing else of Pickweb's, so it starts at once."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

# The size of a sheet in Excel. A cell beyond it shows that the file is damaged.
LAST_ROW, LAST_COLUMN = 2**20, 2**14


class Refusal(Exception):
    """Its argument is one word, which the parent turns into a message."""


class RawSheet(NamedTuple):
    """`rows` start at row 1. `merged` has the column, first row and last row of each cell that
    is merged downwards; columns count from 0."""

    name: str
    hidden: bool
    rows: Iterable[Iterable[Any]]
    merged: Sequence[tuple[int, int, int]] = ()
