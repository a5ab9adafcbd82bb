"""The orders file: a list of order lines, a grouped report, or a grid."""

from collections.abc import Sequence
from dataclasses import dataclass

from lines.files.context import ImportContext
from lines.files.fields import REQUIRED
from lines.files.limits import MAX_ORDERS, MAX_ROWS
from lines.files.readers.skus import SkuFacts, facts_in, optional_fields
from lines.files.tables.codes import read_codes
from lines.files.tables.columns import map_columns
from lines.files.tables.quantities import read_quantities
from lines.files.tables.rows import check_rows, one_wave
from lines.files.tables.shapes.blanks import with_orders, with_skus
from lines.files.tables.shapes.grid import read_grid
from lines.files.tables.shapes.groups import ungrouped
from lines.files.tables.shapes.guessing import choose_shape
from lines.files.tables.table import Table
from lines.files.tables.totals import without_totals
from lines.files.tables.units import in_units, with_packing
from lines.files.wording import quoted, rows_named
from optimisation.problem import MAX_QUANTITY, Demand
from optimisation.wording import counted

Line = tuple[str, str, int]  # order, SKU, quantity


@dataclass(frozen=True)
class OrdersReading:
    """`first_rows` gives the row in which each SKU is first ordered."""

    demand: Demand
    facts: SkuFacts
    first_rows: dict[str, int]


def read_orders(table: Table, *, dates: bool = True) -> OrdersReading:
    optional = optional_fields(table, dates)
    shape = choose_shape(table)
    if shape == "list" or shape.endswith("-grouped"):
        if table.context.choices.grid:
            table.context.warn("This is not read as a grid, so no column is taken or left as one.")
        return _read_list(table if shape == "list" else ungrouped(table, shape), optional)
    grid = read_grid(table, shape, optional)
    facts = facts_in(grid.table, grid.columns, grid.keys) if grid.keys else SkuFacts()
    pairs = list(zip(grid.lines, grid.line_rows, strict=True))
    if negative := [row for line, row in pairs if line.quantity < 0]:
        table.context.warn(
            f"Left out {counted(len(negative), 'cell')} with a negative quantity: "
            f"{rows_named(sorted(set(negative)))}."
        )
    kept = [(line, row) for line, row in pairs if line.quantity > 0]
    return _orders(table.context, [line for line, _ in kept], [row for _, row in kept], facts)


def _read_list(table: Table, optional: tuple[str, ...]) -> OrdersReading:
    table, packing = with_packing(table)
    columns = map_columns(table, REQUIRED["orders"], (*optional, *packing))
    amounts = columns.get("quantity", ())
    check_rows(table, *amounts)
    table = without_totals(table, [columns["order"][0], columns["sku"][0]], amounts)
    table = one_wave(with_skus(with_orders(table, columns), columns), columns)
    numbers, header = table.numbers, table.named(amounts)
    quantities = [1] * len(numbers)
    if amounts:
        cells = table.column(amounts[0])
        quantities = read_quantities(table.context, cells, lambda index: (numbers[index], header))
    if unwanted := [index for index, quantity in enumerate(quantities) if quantity <= 0]:
        table.context.warn(
            f"Left out {counted(len(unwanted), 'row')} with a zero or negative quantity: "
            f"{rows_named([numbers[index] for index in unwanted])}."
        )
        table = table.without(unwanted)
    orders = read_codes(table, columns["order"], "order")
    skus = read_codes(table, columns["sku"], "sku")
    units = in_units(table, columns, skus, [units for units in quantities if units > 0])
    lines = list(zip(orders, skus, units, strict=True))
    return _orders(table.context, lines, table.numbers, facts_in(table, columns, skus))


def _orders(
    context: ImportContext, lines: Sequence[Line], rows: list[int], facts: SkuFacts
) -> OrdersReading:
    if not lines:
        raise context.error(
            "No row has a quantity above zero, so there is nothing to pick. Check the quantities.",
            field="quantity",
        )
    if len(lines) > MAX_ROWS or len({order for order, _, _ in lines}) > MAX_ORDERS:
        raise context.error(
            f"A file holds at most {MAX_ORDERS:,} orders and {MAX_ROWS:,} order lines. Split it "
            "into waves.",
            field="order",
        )
    if sum(quantity for _, _, quantity in lines) > MAX_QUANTITY:
        _check_sums(context, lines, rows)
    first_rows = {sku: row for (_, sku, _), row in zip(lines[::-1], rows[::-1], strict=True)}
    return OrdersReading(Demand.from_lines(lines), facts, first_rows)


def _check_sums(context: ImportContext, lines: Sequence[Line], rows: list[int]) -> None:
    sums: dict[tuple[str, str], int] = {}
    for (order, sku, quantity), row in zip(lines, rows, strict=True):
        sums[order, sku] = sums.get((order, sku), 0) + quantity
        if sums[order, sku] > MAX_QUANTITY:
            raise context.error(
                f"Order {quoted(order)} now wants more than {MAX_QUANTITY:,} of SKU "
                f"{quoted(sku)}. Correct its quantities.",
                row=row,
                field="quantity",
            )
