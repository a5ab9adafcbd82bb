"""Codes and attributes: text, kept as written."""

import re
from collections.abc import Sequence

from lines.files.fields import FIELDS
from lines.files.limits import MAX_ATTRIBUTE_LENGTH, MAX_CODE_LENGTH
from lines.files.tables.table import Table
from lines.files.wording import quoted
from optimisation.wording import listed

JOINER = "-"
SPREADSHEET_ERROR = re.compile(r"#(N/A|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|UNCALCULATED)!|NAME\?)")

CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d\d")


def read_codes(
    table: Table, columns: Sequence[int], field: str, *, blanks: bool = False
) -> list[str]:
    """Each row's code, joined from these columns."""
    codes = _joined(table, columns, field)
    distinct = dict.fromkeys(codes)
    for code in distinct:
        if (code or not blanks) and (fault := code_fault(code, field)):
            raise table.error(fault, codes.index(code), columns, field)
    if rounded := next(filter(_ROUNDED.fullmatch, distinct), None):
        table.context.warn(
            f"Row {table.numbers[codes.index(rounded)]} has the {FIELDS[field].label} code "
            f"{rounded}, which looks like a long number that a spreadsheet has rounded. If so, "
            "different codes have become one: export the file again with that column as text."
        )
    by_case: dict[str, str] = {}
    if twin := next((c for c in distinct if by_case.setdefault(c.casefold(), c) != c), None):
        table.context.warn(
            f"Row {table.numbers[codes.index(twin)]} has the {FIELDS[field].label} code "
            f"{quoted(twin)}, and an earlier row {quoted(by_case[twin.casefold()])}. Capitals "
            "count, so these are two. If they are one, spell them alike."
        )
    return codes


def read_barcodes(table: Table, column: int, codes: Sequence[str]) -> dict[str, str]:
    """Each SKU's first barcode. A spoilt one is left out with a warning, as planning needs none."""
    found: dict[str, str] = {}
    spoilt = []
    for number, code, cell in zip(table.numbers, codes, table.column(column), strict=True):
        if code and cell not in ("", "-"):
            if _ROUNDED.fullmatch(cell) or code_fault(cell, "barcode"):
                spoilt.append(f"{quoted(cell)} in row {number}")
            else:
                found.setdefault(code, cell)
    if spoilt:
        table.context.warn(
            f"Left out, since no scanner reads such a barcode: {listed(spoilt)}. To verify picks "
            "by barcode, export the file again with that column as text."
        )
    return found


def code_fault(code: str, field: str) -> str | None:
    label = FIELDS[field].label
    if not code:
        return f"The {label} is blank. Fill it in, or delete the row."
    if len(code) > MAX_CODE_LENGTH:
        return (
            f"The {label} {quoted(code)} has {len(code):,} characters, and a code has at most "
            f"{MAX_CODE_LENGTH}. Shorten it, or choose another column."
        )
    return _text_fault(code, label)


def read_attribute(table: Table, columns: Sequence[int], field: str) -> list[str]:
    """Each row's style, colour or size, on one line."""
    cells = _joined(table, columns, field)
    values = {cell: " ".join(cell.split()) for cell in cells}
    for cell, value in values.items():
        fault = _text_fault(value, field)
        if len(value) > MAX_ATTRIBUTE_LENGTH:
            fault = (
                f"The {field} has {len(value):,} characters, and at most {MAX_ATTRIBUTE_LENGTH} "
                "fit. Shorten it, or choose another column."
            )
        if fault:
            raise table.error(fault, cells.index(cell), columns, field)
    return [values[cell] for cell in cells]


def _text_fault(text: str, label: str) -> str | None:
    if CONTROL_CHARACTER.search(text):
        return f"The {label} {quoted(text)} holds a line break or a control character. Retype it."
    return formula_fault(text)


def formula_fault(cell: str) -> str | None:
    if cell == "#UNCALCULATED!":
        return "The cell's formula has no result yet. Open the workbook and save it again."
    if SPREADSHEET_ERROR.fullmatch(cell):
        return f"The cell holds the spreadsheet error {cell}. Mend its formula, or type the value."
    return None


def _joined(table: Table, columns: Sequence[int], field: str) -> list[str]:
    if len(columns) == 1:
        return list(map(str, table.column(columns[0])))
    rows = list(zip(*map(table.column, columns), strict=True))
    joined = {parts: JOINER.join(filter(None, parts)) for parts in rows}
    first: dict[str, tuple[str, ...]] = {}
    for parts, code in joined.items():
        fault = next(filter(None, map(formula_fault, parts)), None)
        if first.setdefault(code, parts) != parts:
            fault = (
                f"Joined, these columns give {quoted(code)}, as other values do in row "
                f"{table.numbers[rows.index(first[code])]}. Add a column with the whole code."
            )
        if fault:
            raise table.error(fault, rows.index(parts), columns, field)
    return [joined[parts] for parts in rows]
