"""The branch-by-SKU grid in which retail planners keep allocations, either way round."""

import re
from typing import NamedTuple

from lines.files.choices import SHAPES
from lines.files.fields import plain, recognise
from lines.files.tables.codes import code_fault, read_codes
from lines.files.tables.columns import Columns, likely_columns, map_columns
from lines.files.tables.quantities import read_quantities, readings
from lines.files.tables.rows import check_rows, one_wave
from lines.files.tables.table import Table
from lines.files.tables.totals import TOTAL, without_totals
from lines.files.wording import quoted
from optimisation.wording import counted, listed

_NOTHING = ("", "-", "\u2013")
_SAMPLE_ROWS = 200
# Headers that describe a row, and so are no branch and no SKU.
_DESCRIPTIVE = re.compile(
    r".*(name|description|desc|price|cost|date|weight|volume)|notes?|comments?|remarks?|region"
    r"|area|city|grade|route|priority|category|department|dept|brand|season|supplier|vendor|rrp"
    r"|value|pack(size)?|stock|onhand|soh|available|balance|remaining|uom|unit|rank|line|row"
)


class OrderLine(NamedTuple):
    order: str
    sku: str
    quantity: int


class Cell(NamedTuple):
    row: int  # an index into the table's rows
    column: int


class Grid(NamedTuple):
    """A grid as order lines. `table` has the rows that are data, and `keys` their codes."""

    table: Table
    columns: Columns
    keys: list[str]
    lines: list[OrderLine]
    line_rows: list[int]


def guess_shape(table: Table) -> str | None:
    """A key of `SHAPES`, or None for what may be a grid but does not say which way round."""
    orders, skus = likely_columns(table, "order"), likely_columns(table, "sku")
    amounts = [c for c in likely_columns(table, "quantity") if not TOTAL.fullmatch(table.titles[c])]
    if (orders and skus) or amounts or likely_columns(table, "position") or not table.rows:
        return "list"
    skus = skus or ([] if orders else likely_columns(table, "style"))
    sample = table.keeping(range(min(len(table.rows), _SAMPLE_ROWS)))
    key = (orders or skus or [_first_filled(sample)])[0]
    across = [column for column in _coded_columns(sample, {key}) if _numeric(sample, column)]
    if len(across) < 2:
        return "list"
    # A list whose headers are unknown has numbers too, but words over them and no gaps.
    wordy = all(re.fullmatch(r"\D{3,}", table.titles[column]) for column in across)
    full = all(cell not in (*_NOTHING, "0") for c in across for cell in sample.column(c))
    variants = [c for field in ("colour", "size", "wave") for c in likely_columns(table, field)]
    keys = [row for row in zip(*map(sample.column, [key, *variants]), strict=True) if row[0]]
    repeats = len(set(keys)) < len(keys)
    if wordy and full and repeats:
        return "list"
    if not (orders or skus):
        return "list" if wordy and full and table.titles[key] else None
    if repeats or (wordy and full and len(across) == 2):
        return None
    return "orders-down" if orders else "skus-down"


def choose_shape(table: Table) -> str:
    context = table.context
    shape = context.choices.shape or guess_shape(table)
    question = context.note("shape", "How are the orders laid out?", SHAPES, shape)
    if shape is None:
        raise context.error(
            "This may be a grid of quantities, but its headers do not settle whether a row is an "
            'order or a SKU. Choose the shape, or head the columns "order", "sku" and "quantity".',
            row=table.header_row,
            question=question,
        )
    return shape


def read_grid(table: Table, shape: str, optional: tuple[str, ...]) -> Grid:
    """The grid's order lines, order by order. Negative ones have a quantity of -1."""
    down, across = ("order", "sku") if shape == "orders-down" else ("sku", "order")
    check_rows(table)
    columns = _key_columns(table, down, optional if down == "sku" else ("wave",))
    used = {column for found in columns.values() for column in found}
    amounts = _amount_columns(table, used, across)
    table = one_wave(without_totals(table, columns[down][:1], amounts), columns)
    keys = read_codes(table, columns[down], down)

    wanted = set(amounts)
    filled = [
        Cell(index, column)
        for index, row in enumerate(table.rows)
        for column, cell in enumerate(row)
        if cell not in _NOTHING and column in wanted
    ]
    if down == "sku":
        filled.sort(key=lambda cell: cell.column)
    quantities = read_quantities(
        table.context,
        [table.rows[index][column] for index, column in filled],
        lambda at: (table.numbers[filled[at].row], table.headers[filled[at].column]),
    )
    grid = Grid(table, columns, keys, [], [])
    for (index, column), quantity in zip(filled, quantities, strict=True):
        if quantity:
            key, title = keys[index], str(table.titles[column])
            order, sku = (key, title) if down == "order" else (title, key)
            grid.lines.append(OrderLine(order, sku, quantity))
            grid.line_rows.append(table.numbers[index])
    rows, heads = ("order", "SKU") if down == "order" else ("SKU", "order")
    table.context.warn(
        f"Read as a grid of {counted(len(keys), rows)} down and {counted(len(amounts), heads)} "
        f"across ({listed([quoted(table.titles[column]) for column in amounts], 3)})."
    )
    return grid


def _key_columns(table: Table, down: str, optional: tuple[str, ...]) -> Columns:
    """The first column holds the rows' codes, unless a header or the user says otherwise."""
    context = table.context
    if not any(likely_columns(table, field) for field in (down, "style")):
        corner = table.headers[_first_filled(table)]
        context.remembered = {**context.remembered, down: corner}
    return map_columns(table, [down], optional)


def _amount_columns(table: Table, used: set[int], field: str) -> list[int]:
    """The columns of quantities. Text may stand beside them, but not among them."""
    context = table.context
    coded = _coded_columns(table, used)
    numeric = [column for column in coded if _numeric(table, column)]
    amounts = [c for c in coded if numeric and numeric[0] <= c <= numeric[-1]]
    for column in amounts:
        if fault := code_fault(table.titles[column], field):
            raise context.error(
                fault, row=table.header_row, column=table.headers[column], field=field
            )
    for number, row in zip(table.numbers, table.rows, strict=True):
        for column in range(min(used), len(row)):
            headed = column in used or (column < len(table.titles) and table.titles[column])
            if not headed and readings(row[column]):
                raise context.error(
                    f"Column {column + 1} has a quantity and no header. Head it, or delete it.",
                    row=number,
                    field=field,
                )
    read = used.union(amounts)
    if unread := [quoted(t) for c, t in enumerate(table.titles) if t and c not in read]:
        context.warn(f"Not read as quantities: {listed(unread, 10)}.")
    return amounts


def _coded_columns(table: Table, used: set[int]) -> list[int]:
    """The columns whose header may be the code of an order or a SKU."""
    return [
        column
        for column, title in enumerate(table.titles)
        if title
        and column not in used
        and not (recognise(title) or TOTAL.fullmatch(title) or _DESCRIPTIVE.fullmatch(plain(title)))
    ]


def _numeric(table: Table, column: int) -> bool:
    cells = (row[column] for row in table.rows if column < len(row))
    distinct = set(cells).difference(_NOTHING)
    return not distinct or any(map(readings, distinct))


def _first_filled(table: Table) -> int:
    columns = range(len(table.titles))
    return next((c for c in columns if table.titles[c] or any(table.column(c))), 0)
