"""Blank codes: an order or a product that is named on its first row only, and lines of no SKU."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from lines.files.choices import BLANKS, Question
from lines.files.fields import FIELDS, locate, recognise
from lines.files.tables.columns import Columns
from lines.files.tables.table import Table, running
from lines.files.wording import quoted, rows_named
from optimisation.wording import counted


def with_orders(table: Table, columns: Columns) -> Table:
    """Give each row its order, where the file names an order once for all its rows."""
    for column in (*columns["order"], *columns.get("wave", ())):
        table = _unmerged(table, column)
    column = columns["order"][0]
    blank = _blank(table, columns["order"])
    if not blank:
        return table
    once = _named_once(table.column(column)) and not _another_customer(table, columns, blank)
    answer = table.context.choices.blank_orders or ("above" if once else None)
    question = _question(table, "order", answer)
    if answer is None or (answer == "above" and blank[0] == 0):
        fault = "The order is blank. Fill it in, or say what a blank order means."
        raise table.error(fault, blank[0], columns["order"], "order", question)
    if answer == "skip":
        return _left_out(table, blank, "with no order")
    for wave in columns.get("wave", ()):
        table = _from_above(table, wave, blank)
    return _carried(table, columns["order"], blank, "order")


def with_products(table: Table, columns: Columns) -> Table:
    """Complete the SKUs that are joined from a product, named once, and its colour or size."""
    product, *variants = parts = columns["sku"]
    for column in parts:
        table = _unmerged(table, column)
    match = recognise(table.headers[product])
    if not variants or not match or match.field not in ("sku", "style"):
        return table
    empty = set(_blank(table, parts))
    partial = [index for index in _blank(table, [product]) if index not in empty]
    if not partial:
        return table
    orders = table.column(columns["order"][0]) if "order" in columns else [""] * len(table.rows)
    named = [
        code and f"{order} {code}"
        for order, code in zip(orders, table.column(product), strict=True)
    ]
    if partial[0] == 0 or not (_named_once(named) or table.context.choices.blank_skus == "above"):
        fault = "The product is blank, though its colour or size is given. Fill it in."
        raise table.error(fault, partial[0], [product], "sku")
    for variant in variants[:-1]:  # the colour too, where only the size is given
        table = _from_above(table, variant, partial)
    return _carried(table, [product], partial, "sku")


def with_skus(table: Table, columns: Columns) -> Table:
    """Leave out the lines that are nothing to pick, or complete a list that is grouped by SKU."""
    table = with_products(_stock_lines(table), columns)
    orders = table.column(columns["order"][0])
    blank = _blank(table, columns["sku"])
    if not blank:
        return table
    # An order with nothing beside it heads its lines, or else is a row that was cut short.
    rows = Counter(orders)
    blank = [i for i in blank if rows[orders[i]] > 1 or sum(map(bool, table.rows[i])) > 1]
    if not blank:
        return table
    answer = table.context.choices.blank_skus or _blank_skus(table, columns, blank)
    question = _question(table, "sku", answer)
    if answer is None:
        fault = "The SKU is blank, and could be the one above or nothing to pick. Choose which."
        raise table.error(fault, blank[0], columns["sku"], "sku", question)
    if answer == "above":
        return _carried(table, columns["sku"], blank, "sku")
    return _left_out(table, blank, "with no SKU")


def _blank_skus(table: Table, columns: Columns, blank: Sequence[int]) -> str | None:
    sku, order = columns["sku"][0], columns["order"][0]
    codes = table.column(sku)
    named = list(filter(None, codes))
    if sku > order or not codes[0] or len(set(named)) < len(named):
        return "skip"
    pairs = list(zip(running(codes), table.column(order), strict=True))
    alone = {order, *columns.get("quantity", ())}
    bare = all(c in alone for index in blank for c, cell in enumerate(table.rows[index]) if cell)
    return "above" if bare and len(set(pairs)) == len(pairs) else None


def _stock_lines(table: Table) -> Table:
    system = table.system[0]
    for header, values in system.not_stock.items() if system else ():
        for column in locate(table.headers, header):
            unwanted = {value.casefold() for value in values}
            found = [
                i for i, cell in enumerate(table.column(column)) if cell.casefold() in unwanted
            ]
            table = _left_out(table, found, f"that {quoted(header)} marks as nothing to pick")
    return table


def _blank(table: Table, columns: Sequence[int]) -> list[int]:
    cells = list(map(table.column, columns))
    if "" not in cells[0]:
        return []
    return [index for index, parts in enumerate(zip(*cells, strict=True)) if not any(parts)]


def _named_once(codes: Sequence[str]) -> bool:
    return bool(codes[0]) and not any(one and one == other for one, other in pairwise(codes))


def _another_customer(table: Table, columns: Columns, blank: Sequence[int]) -> bool:
    """Whether a row without an order names another customer than the row above."""
    for column, match in enumerate(map(recognise, table.headers)):
        if match and match.field == "order" and column not in columns["order"]:
            cells = running(table.column(column))
            if any(index and cells[index] != cells[index - 1] for index in blank):
                return True
    return False


def _from_above(table: Table, column: int, indices: Sequence[int]) -> Table:
    cells = table.column(column)
    for index in indices:
        if index and not cells[index]:
            cells[index] = cells[index - 1]
    return table.filled(column, {index: cells[index] for index in indices})


def _carried(table: Table, columns: Sequence[int], indices: Sequence[int], field: str) -> Table:
    for column in columns:
        table = _from_above(table, column, indices)
    table.context.warn(
        f"{quoted(table.named(columns))} is blank in {counted(len(indices), 'row')}, from row "
        f"{table.numbers[indices[0]]} on. Each is taken to have the {FIELDS[field].label} above it."
    )
    return table


def _unmerged(table: Table, column: int) -> Table:
    """Repeat each merged cell of a column in all the rows that it covers."""
    ends = {first: last for at, first, last in table.merged if at == column}
    if not ends:
        return table
    cells, code, end = {}, "", 0
    for index, (number, cell) in enumerate(zip(table.numbers, table.column(column), strict=True)):
        if number in ends:
            code, end = cell, ends[number]
        elif number <= end and not cell:
            cells[index] = code
    return table.filled(column, cells)


def _question(table: Table, field: str, answer: str | None) -> Question:
    label = f"What does a blank {FIELDS[field].label} mean?"
    return table.context.note(f"blank_{field}s", label, BLANKS, answer)


def _left_out(table: Table, indices: Sequence[int], why: str) -> Table:
    if indices:
        where = rows_named([table.numbers[index] for index in indices])
        table.context.warn(f"Left out {counted(len(indices), 'row')} {why}: {where}.")
    return table.without(indices)
