"""The grids in which retail planners keep allocations: branch by SKU either way round, or sizes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from lines.files.fields import PACKING
from lines.files.tables.codes import JOINER, read_codes
from lines.files.tables.columns import Columns, likely_columns, map_columns
from lines.files.tables.quantities import read_quantities, readings
from lines.files.tables.rows import check_rows, one_wave
from lines.files.tables.shapes.across import NOTHING, numeric_columns, quantity_columns
from lines.files.tables.shapes.blanks import with_orders, with_products
from lines.files.tables.shapes.groups import check_grand_total, is_pivot
from lines.files.tables.shapes.guessing import first_filled
from lines.files.tables.table import Table
from lines.files.tables.titles import is_size
from lines.files.tables.totals import without_totals
from lines.files.tables.units import in_units, with_packing
from lines.files.wording import all_quoted, quoted
from optimisation.wording import counted

_MOST_TITLES_NAMED = 30
_ACROSS = {"orders-down": "sku", "skus-down": "order", "sizes-across": "size"}
_LABELS = {"order": "order", "sku": "SKU", "size": "size"}


class OrderLine(NamedTuple):
    order: str
    sku: str
    quantity: int


class Cell(NamedTuple):
    row: int  # an index into the table's rows
    column: int


class Grid(NamedTuple):
    """A grid as order lines. `table` has the rows that describe SKUs, and `keys` their codes."""

    table: Table
    columns: Columns
    keys: list[str]
    lines: list[OrderLine]
    line_rows: list[int]


def read_grid(table: Table, shape: str, optional: tuple[str, ...]) -> Grid:
    """The grid's order lines, order by order. Negative ones have a quantity of -1."""
    across = _ACROSS[shape]
    down = [field for field in ("order", "sku") if field != across]
    table, columns, amounts = _rows_and_columns(table, down, across, optional)
    codes = {field: read_codes(table, columns[field], field) for field in down}
    wanted = set(amounts)
    filled = [
        Cell(index, column)
        for index, row in enumerate(table.rows)
        for column, cell in enumerate(row)
        if cell not in NOTHING and column in wanted
    ]
    if across == "order":
        filled.sort(key=lambda cell: cell.column)
    quantities = read_quantities(
        table.context,
        [table.rows[index][column] for index, column in filled],
        lambda at: (table.numbers[filled[at].row], table.headers[filled[at].column]),
    )
    heads = _heads(table, amounts, across)
    grid = Grid(table, columns, codes.get("sku", []), [], [])
    rows, sizes = [], []
    for (index, column), quantity in zip(filled, quantities, strict=True):
        if quantity:
            order, part, size = heads[column]
            sku = JOINER.join(filter(None, [codes["sku"][index] if "sku" in codes else "", part]))
            grid.lines.append(OrderLine(order or codes["order"][index], sku, quantity))
            grid.line_rows.append(table.numbers[index])
            rows.append(index)
            sizes.append(size)
    if "unit" in columns:
        skus, given = [line.sku for line in grid.lines], [line.quantity for line in grid.lines]
        units = in_units(table.keeping(rows), columns, skus, given)
        grid.lines[:] = [OrderLine(*line[:2], n) for line, n in zip(grid.lines, units, strict=True)]
    if any(sizes):
        grid = _sized(grid, rows, sizes)
    table.context.grid_columns = [table.headers[column] for column in amounts]
    each_row = "row" if len(down) > 1 else _LABELS[down[0]]
    each_column = "column" if table.bands and across != "sku" else _LABELS[across]
    table.context.warn(
        f"Read as a grid of {counted(len(table.rows), each_row)} down and "
        f"{counted(len(amounts), each_column)} across "
        f"({_named([table.titles[column] for column in amounts])})."
    )
    return grid


def _rows_and_columns(
    table: Table, down: list[str], across: str, optional: tuple[str, ...]
) -> tuple[Table, Columns, list[int]]:
    """The rows that are data, the columns that describe them, and the columns of quantities."""
    check_rows(table)
    over_sizes = bool(table.bands) and all(is_size(low) for _, low in table.bands.values())
    if across == "size" or (across == "order" and over_sizes):
        table = replace(table, sizes_across=True)
        optional = tuple(field for field in optional if field != "size")
        styles = likely_columns(table, "style")
        if styles and not likely_columns(table, "sku"):
            parts = [styles[0], *likely_columns(table, "colour")[:1]]
            table = table.implying(sku=table.named(parts))
    elif not any(likely_columns(table, field) for field in (*down, "style")):
        table = table.implying(**{down[0]: table.headers[first_filled(table)]})
    if across == "sku":
        optional = ("wave",)
    else:
        table, packing = with_packing(table)
        optional = (*(field for field in optional if field not in PACKING), *packing)
    columns = map_columns(table, down, optional)
    used = {column for found in columns.values() for column in found}
    keys = [columns[field][0] for field in down]
    whole, table = table, _without_captions(table, keys, used)
    amounts = quantity_columns(table, used, across)
    table = without_totals(table, keys, amounts)
    if is_pivot(table):
        check_grand_total(whole, table, keys[0], amounts)
    if across == "size" and table.rows:
        table = with_orders(table, columns)
    if across != "sku":
        table = with_products(table, columns)
    return one_wave(table, columns), columns, amounts


def _without_captions(table: Table, keys: Sequence[int], used: set[int]) -> Table:
    """Leave out a second row of headers that only describes the codes in the first."""
    first = table.sample(1)
    if len(table.rows) < 2 or any(first.column(key)[0] for key in keys):
        return table
    rest = table.without([0])
    captions = [first.column(column)[0] for column in numeric_columns(rest.sample(), used)]
    if not captions or not all(captions) or any(map(readings, captions)):
        return table
    table.context.warn(f"Left out as a second row of headers: row {table.numbers[0]}.")
    return rest


def _heads(table: Table, amounts: Sequence[int], across: str) -> dict[int, tuple[str, str, str]]:
    """What each column says of its cells: the order, the SKU or its ending, and the size."""
    banded = all(column in table.bands and is_size(table.bands[column][1]) for column in amounts)
    heads = {}
    for column in amounts:
        title = str(table.titles[column])
        upper, size = map(str, table.bands[column] if banded else ("", ""))
        if across == "order":
            heads[column] = (upper, size, size) if banded else (title, "", "")
        else:
            heads[column] = "", title, size or (title if across == "size" else "")
    return heads


def _sized(grid: Grid, rows: Sequence[int], sizes: Sequence[str]) -> Grid:
    """The grid with a row to describe each SKU, which has its column's size."""
    first = {(line.sku, row): size for line, row, size in zip(grid.lines, rows, sizes, strict=True)}
    table = grid.table.keeping([row for _, row in first]).with_column("size", list(first.values()))
    columns = {**grid.columns, "size": (len(table.titles) - 1,)}
    return grid._replace(table=table, columns=columns, keys=[sku for sku, _ in first])


def _named(titles: Sequence[str]) -> str:
    """All the titles, but for long runs of codes that differ only in their digits."""
    if len(titles) <= _MOST_TITLES_NAMED:
        return all_quoted(titles)
    forms = [re.sub(r"\d+", "0", title) for title in titles]
    counts = Counter(forms)
    first = dict(zip(forms[::-1], titles[::-1], strict=True))
    return ", ".join(
        quoted(first[form]) + (f" and {count - 1:,} like it" if count > 1 else "")
        for form, count in counts.items()
    )
