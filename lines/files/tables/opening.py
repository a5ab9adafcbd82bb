"""From a file's bytes to its table: the format, the sheet and the header row."""

import re
from contextlib import suppress
from dataclasses import replace

from lines.files.context import ImportContext
from lines.files.fields import OPTIONAL, REQUIRED
from lines.files.formats import delimited, workbook
from lines.files.formats.encoding import decode
from lines.files.formats.sheets import TOO_LARGE, Sheet
from lines.files.limits import MAX_CELLS, MAX_ROWS, MAX_UPLOAD_BYTES
from lines.files.tables.headers import fields_in, table_of
from lines.files.tables.shapes.guessing import guess_shape
from lines.files.tables.table import Table
from lines.files.wording import quoted
from optimisation.wording import listed

_EMPTY = "The file is empty. Export it again, with a header row and the rows below it."
_BINARY = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"\x1f\x8b", b"7z\xbc\xaf", b"PAR1")
_JSON = re.compile(r'\s*(\[\s*)?\{\s*["\\]')
_MARKUP = re.compile(
    r"\s*<(\?xml|!doctype|!--|(html|table|meta|head|body|div|style|h\d|(ss:)?workbook)\b)", re.I
)
_CHARSET = re.compile(
    rb"""\s*<.*?\b(?:charset|encoding)=["']?((?:windows|iso|cp|shift|gb|euc|big)[\w-]+)""",
    re.I | re.S,
)
_NO_TABLE = "This is not a CSV file or a workbook. Open it in a spreadsheet, and save it as XLSX."


def open_table(context: ImportContext) -> Table:
    data = context.source.data
    if len(data) > MAX_UPLOAD_BYTES:
        raise context.error(
            f"The file is larger than {MAX_UPLOAD_BYTES // 2**20} MB. Split it into waves, or "
            "delete the columns that are not needed."
        )
    if data.startswith((workbook.ZIP, workbook.COMPOUND)):
        table = _from_sheets(context, workbook.open_workbook(context), _EMPTY)
    elif data[:12].lower() == b"mime-version":
        table = _from_sheets(context, workbook.open_markup(context, data), _NO_TABLE)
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
    text, encoding = _as_declared(data) or decode(context)
    if _JSON.match(text[:1000]):
        raise context.error(_NO_TABLE)
    if _MARKUP.match(text[:1000]):
        return _from_sheets(context, workbook.open_markup(context, text.encode()), _NO_TABLE)
    sheet, separator = delimited.split(context, text)
    if not sheet.rows:
        raise context.error(_EMPTY)
    between = delimited.SEPARATORS.get(separator, quoted(separator))
    description = f"CSV in {encoding}, separated by {between}"
    if separator == delimited.PRINTED:
        description, separator = f"A printed list in {encoding}", "|"
    return replace(table_of(context, sheet), description=description, separator=separator)


def _as_declared(data: bytes) -> tuple[str, str] | None:
    """The text of HTML or XML that names its code page."""
    if named := _CHARSET.match(data[:2000]):
        with suppress(LookupError, UnicodeError):
            return data.decode(named[1].decode()), named[1].decode()
    return None


def _from_sheets(context: ImportContext, sheets: list[Sheet], if_empty: str) -> Table:
    sheets = [sheet for sheet in sheets if sheet.rows]
    if not sheets:
        raise context.error(if_empty)
    tables = {sheet.name: table_of(context, sheet) for sheet in sheets}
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
    found = fields_in(table.context, table.headers)
    missing = len(set(REQUIRED[kind]) - found)
    if kind == "orders":
        shape = guess_shape(table) if missing else "list"
        # A pivot or a report gives way to the sheet that it sums up.
        pivot = any(title.casefold().startswith("sum of ") for title in table.titles)
        source = shape in ("list", "orders-down", "skus-down") and not pivot
        return 0 if shape not in ("list", None) else -missing, source
    described = kind == "skus" and not found.isdisjoint(OPTIONAL[kind])
    return -missing, described, -len(found & {"order", "position"} - set(REQUIRED[kind]))
