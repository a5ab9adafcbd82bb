"""From a file's bytes to its table: the format, the sheet and the header row."""

import re
from collections import Counter
from dataclasses import replace

from lines.files.context import ImportContext
from lines.files.fields import OPTIONAL, REQUIRED, locate, recognise
from lines.files.formats import delimited, workbook
from lines.files.formats.encoding import decode
from lines.files.formats.sheets import HEADER_SEARCH_ROWS, TOO_LARGE, Sheet
from lines.files.limits import MAX_CELLS, MAX_ROWS, MAX_UPLOAD_BYTES
from lines.files.tables.grid import guess_shape
from lines.files.tables.table import Table
from lines.files.wording import quoted
from optimisation.wording import listed

_EMPTY = "The file is empty. Export it again, with a header row and the rows below it."
_BINARY = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"\x1f\x8b", b"7z\xbc\xaf", b"PAR1")
_MARKUP = re.compile(r'\s*(<(\?xml|!doctype|html|table|meta|head)|(\[\s*)?\{\s*["\\])', re.I)
_NO_TABLE = "This is not a CSV file or a workbook. Open it in a spreadsheet, and save it as XLSX."


def open_table(context: ImportContext) -> Table:
    data = context.source.data
    if len(data) > MAX_UPLOAD_BYTES:
        raise context.error(
            f"The file is larger than {MAX_UPLOAD_BYTES // 2**20} MB. Split it into waves, or "
            "delete the columns that are not needed."
        )
    if data.startswith((workbook.ZIP, workbook.COMPOUND)):
        table = _from_workbook(context)
    else:
        table = _from_text(context)
    if len(table.rows) > MAX_ROWS or len(table.rows) * len(table.titles) > MAX_CELLS:
        raise context.error(TOO_LARGE)
    return replace(table, description=f"{table.description}, headers in row {table.header_row}.")


def _from_text(context: ImportContext) -> Table:
    data = context.source.data
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:4096]))
    if data.startswith(_BINARY) or (controls > 20 and data[:2] not in (b"\xff\xfe", b"\xfe\xff")):
        raise context.error(_NO_TABLE)
    text, encoding = decode(context)
    if _MARKUP.match(text[:1000]):
        raise context.error(_NO_TABLE)
    sheet, separator = delimited.split(context, text)
    if not sheet.rows:
        raise context.error(_EMPTY)
    between = delimited.SEPARATORS.get(separator, quoted(separator))
    description = f"CSV in {encoding}, separated by {between}"
    return replace(_table(context, sheet), description=description, separator=separator)


def _from_workbook(context: ImportContext) -> Table:
    sheets = [sheet for sheet in workbook.open_workbook(context) if sheet.rows]
    if not sheets:
        raise context.error(_EMPTY)
    tables = {sheet.name: _table(context, sheet) for sheet in sheets}
    visible = [sheet.name for sheet in sheets if not sheet.hidden] or list(tables)
    fits = {name: _fit(tables[name]) for name in visible}
    likely = [name for name in visible if fits[name] == max(fits.values())]

    if chosen := context.choices.sheet:
        answer = next((name for name in tables if name.casefold() == chosen.casefold()), None)
        doubt = f"No sheet called {quoted(chosen)} holds anything. There is"
        doubt += f" {listed(list(map(quoted, tables)), 10)}"
    else:
        answer = likely[0] if len(likely) == 1 else None
        what = "SKUs" if context.kind == "skus" else context.kind
        doubt = f"Sheets {listed(list(map(quoted, likely)), 10)} could each hold the {what}"
    if len(tables) > 1 or answer is None:
        question = context.note("sheet", "Which sheet?", {name: name for name in tables}, answer)
        if answer is None:
            context.ask(context.error(f"{doubt}. Choose the sheet.", question=question))
    name = answer or likely[0]
    context.sheet = name if len(tables) > 1 else ""
    return replace(tables[name], description=f"Workbook, sheet {quoted(name)}")


def _fit(table: Table) -> tuple[int, ...]:
    """How well a sheet suits the kind of file. A sheet of picks has positions and SKUs too, so
    for a layout or SKUs the sheet with the fewest fields of other kinds wins."""
    kind = table.context.kind
    found = _fields_in(table.context, table.headers)
    missing = len(set(REQUIRED[kind]) - found)
    if kind == "orders":
        return (0 if missing and guess_shape(table) not in ("list", None) else -missing,)
    described = kind == "skus" and not found.isdisjoint(OPTIONAL[kind])
    return -missing, described, -len(found & {"order", "position"} - set(REQUIRED[kind]))


def _fields_in(context: ImportContext, row: list[str]) -> set[str]:
    named = {**context.remembered, **context.choices.columns}
    known = {found.field for found in map(recognise, row) if found}
    return known | {field for field, header in named.items() if locate(row, header)}


def _table(context: ImportContext, sheet: Sheet) -> Table:
    at = _header_index(context, sheet.rows[:HEADER_SEARCH_ROWS])
    titles = sheet.rows[at]
    table = Table(
        context,
        titles,
        _distinct(titles),
        sheet.numbers[at],
        sheet.rows[at + 1 :],
        sheet.numbers[at + 1 :],
    )
    # Files joined end to end, and reports of several pages, repeat the header.
    return table.without([index for index, row in enumerate(table.rows) if row == titles])


def _header_index(context: ImportContext, rows: list[list[str]]) -> int:
    """The row that names the most fields; failing that, the first as wide as the table.

    One known word in a narrow row is a title's (`Branch: Cape Town`), not a header's.
    """
    filled = [sum(map(bool, row)) for row in rows]
    reach = [max(column for column, cell in enumerate(row, start=1) if cell) for row in rows]
    widths = Counter(reach)
    usual = max(widths, key=lambda width: (width > 1, widths[width], width))
    margin = min(next(column for column, cell in enumerate(row) if cell) for row in rows)
    required = set(REQUIRED[context.kind])

    def likeness(index: int) -> tuple[int, int, int]:
        found = _fields_in(context, rows[index])
        if len(found) < 2 and (reach[index] < usual or 2 * filled[index] <= usual - margin):
            return -1, 0, 0
        return len(found & required), len(found), filled[index] if found else 0

    return max(range(len(rows)), key=likeness)


def _distinct(titles: list[str]) -> list[str]:
    headers: dict[str, None] = {}
    for index, title in enumerate(titles):
        header = " ".join(title.split()) or f"(column {index + 1})"
        while header in headers:
            header += f" (column {index + 1})"
        headers[header] = None
    return list(headers)
