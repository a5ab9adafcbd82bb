"""CSV and its relatives: find the separator, and split the text into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import islice

from lines.files.context import FileError, ImportContext
from lines.files.fields import recognise
from lines.files.formats.printed import unframed
from lines.files.formats.sheets import HEADER_SEARCH_ROWS, TOO_LARGE, Sheet, unguard
from lines.files.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS

SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "pipes"}

PRINTED = " "  # stands for the separator of a printed list

_SAMPLE = 100_000
# At least a whole sheet of Excel's, which may save its empty rows too.
_MAX_LINES = max(2**20, MAX_ROWS + HEADER_SEARCH_ROWS) + 1
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]+")
_DECLARATION = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_OPEN_QUOTE = (
    'A quotation mark (") opens a cell here and takes in the rows after it. Remove the mark, or '
    "save the file again from a spreadsheet."
)


def split(context: ImportContext, text: str) -> tuple[Sheet, str]:
    """The text's cells, and the separator between them."""
    if text.count("\n") > _MAX_LINES:
        raise context.error(TOO_LARGE)
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    elif text.count("|") <= 2 * MAX_CELLS and (plain := unframed(text)) is not text:
        return _cells(context, plain, "\t", strict=False), PRINTED
    else:
        separator = max(SEPARATORS, key=lambda candidate: _fit(text[:_SAMPLE], candidate))
    if text.count(separator) > 2 * MAX_CELLS:
        raise context.error(TOO_LARGE)
    try:
        return _cells(context, text, separator, strict=True), separator
    except csv.Error:
        # Stray quotation marks are harmless as long as each row keeps to its line.
        return _cells(context, text, separator, strict=False), separator


def _lines(text: str) -> Iterator[str]:
    """One at a time: `StringIO` would copy the text at four bytes a character."""
    return (line[0] for line in _LINE.finditer(text))


def _fit(sample: str, separator: str) -> tuple[int, int, int]:
    """How well a separator splits the sample: known headers first, then rows of one width."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(_lines(sample), delimiter=separator, skipinitialspace=True)
        rows.extend(islice((row for row in reader if len(row) > 1), HEADER_SEARCH_ROWS))
    if not rows:
        return 0, 0, 0
    known = max(sum(recognise(cell) is not None for cell in row) for row in rows)
    width, count = Counter(map(len, rows)).most_common(1)[0]
    return known if known > 1 else 0, count, width


def _cells(context: ImportContext, text: str, separator: str, *, strict: bool) -> Sheet:
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=strict)
    clean = cache(unguard)  # most cells repeat, and then share one string
    sheet = Sheet("", [], [])
    number = line = cells = width = 0
    try:
        for number, row in enumerate(reader, start=1):
            if reader.line_num > line + 1 and (not strict or _holds_rows(row, separator, width)):
                raise context.error(_OPEN_QUOTE, row=number)
            line, width = reader.line_num, max(width, len(row))
            if any(row := list(map(clean, row))):
                sheet.rows.append(row)
                sheet.numbers.append(number)
                cells += len(row)
            too_long = len(sheet.rows) > MAX_ROWS + HEADER_SEARCH_ROWS or number > _MAX_LINES
            if too_long or cells > MAX_CELLS or width > MAX_COLUMNS:
                raise context.error(TOO_LARGE)
    except csv.Error:
        if strict:
            raise
        raise _long_cell_error(context, number + 1) from None
    return sheet


def _holds_rows(row: list[str], separator: str, width: int) -> bool:
    """Whether a cell of several lines has a later line as wide as the table."""
    lines = (line for cell in row for line in cell.splitlines()[1:])
    return width > 1 and any(line.count(separator) >= width - 1 for line in lines)


def _long_cell_error(context: ImportContext, row: int) -> FileError:
    return context.error(
        f"A cell here runs past {csv.field_size_limit():,} characters. Look for a quotation "
        'mark (") that is never closed, or save the file again from a spreadsheet.',
        row=row,
    )
