"""Grouped reports and pivots: a heading names an order or a SKU, and its lines stand below."""

import re
from dataclasses import replace

from lines.files.fields import plain, recognise
from lines.files.tables.columns import likely_columns
from lines.files.tables.quantities import whole_number
from lines.files.tables.rows import check_rows
from lines.files.tables.table import Table
from lines.files.tables.totals import TOTAL, without_totals
from lines.files.wording import quoted
from optimisation.wording import counted

HEADING = "(heading)"

_PIVOT_CORNER = re.compile(
    "rowlabels|rijlabels|zeilenbeschriftungen|etiquettesdelignes|etiquetasdefila|rotulosdelinha"
)
_LABELLED = re.compile(r"([^:]{2,30}?) ?: ?(.+)|([^\d]{2,30}?) (\S*\d.*)")
_LIKE_ORDER = re.compile(r"(branch|store|shop|order|so|po|inv|br?)[ #-]*\d+|#\d+", re.IGNORECASE)

Headings = dict[int, str]  # by the index of the row; -1 is above the header


def is_pivot(table: Table) -> bool:
    return _corner(table) is not None


def guess_grouping(table: Table) -> str | None:
    """A grouped shape, "list" if the rows are not grouped, or None if it is open which way."""
    orders, skus = likely_columns(table, "order"), likely_columns(table, "sku")
    corner, amount = _corner(table), _amount(table)
    if amount is None or (corner is None and bool(orders) == bool(skus)):
        return "list"
    if corner is None:
        outer = "sku" if orders else "order"
        found = _labelled(table, outer) or _bare(table, (orders or skus)[0], amount)
        return (
            f"{outer}s-grouped" if len(found) > 1 or _labelled(table, outer, top=True) else "list"
        )
    lines = table.without([i for i, c in enumerate(table.column(corner)) if TOTAL.fullmatch(c)])
    headings = _bare(lines, corner, amount) or _summing(lines, corner, amount)
    inner = {c for i, c in enumerate(lines.column(corner)) if i not in headings}
    # A pivot does not name its levels. Orders are the usual outer one.
    outer_like, inner_like = (
        any(map(_LIKE_ORDER.fullmatch, c)) for c in (headings.values(), inner)
    )
    return None if headings and inner_like and not outer_like else "orders-grouped"


def ungrouped(table: Table, shape: str) -> Table:
    """The table as a list, with each row's heading in a column of its own."""
    outer, inner = ("order", "sku") if shape == "orders-grouped" else ("sku", "order")
    check_rows(table)
    corner, amount = _corner(table), _amount(table)
    key = corner if corner is not None else next(iter(likely_columns(table, inner)), 0)
    if amount is None:
        amount = len(table.titles) - 1
    whole, table = table, without_totals(table, [key], [amount])
    if labelled := _labelled(table, outer):
        headings = labelled
    else:
        headings = _bare(table, key, amount) or _summing(table, key, amount)
    notes = [i for i, row in enumerate(table.rows) if labelled and _is_note(row)]
    if not headings or min(headings) > min(set(range(len(notes) + 1)) - set(notes)):
        raise table.context.error(
            "The rows are not in groups of one heading and its lines. If this is a pivot, show it "
            "in tabular form, with a column for the order and one for the SKU.",
            row=table.numbers[0] if table.rows else table.header_row,
            question=table.context.questions["shape"],
        )
    cells, heading = [], headings.get(-1, "")
    for index in range(len(table.rows)):
        cells.append(heading := headings.get(index, heading))
    table = table.with_column(HEADING, cells).without([*headings, *notes])
    if corner is not None:
        check_grand_total(whole, table, corner, [amount])
    first = headings[min(headings)]
    table.context.warn(
        f"Read as {counted(len(headings), 'group')}, each under the heading of its "
        f"{'order' if outer == 'order' else 'SKU'}, such as {quoted(first)}. If that is wrong, "
        "choose the shape."
    )
    implied = {outer: HEADING, inner: table.headers[key], "quantity": table.headers[amount]}
    return replace(table.implying(**implied), separator="")


def check_grand_total(whole: Table, read: Table, corner: int, amounts: list[int]) -> None:
    """Refuse a pivot whose rows miss its grand total, as they do if a level is misread."""

    def units(row: list[str]) -> int:
        return sum(whole_number(row[column]) or 0 for column in amounts if column < len(row))

    stated, found = units(whole.rows[-1]), sum(map(units, read.rows))
    if TOTAL.fullmatch(whole.column(corner)[-1]) and stated and stated != found:
        raise whole.context.error(
            f"The grand total is {stated:,}, and the rows add up to {found:,}. Show the pivot in "
            "tabular form, with a column for the order and one for the SKU.",
            row=whole.numbers[-1],
        )


def _corner(table: Table) -> int | None:
    return next((c for c, t in enumerate(table.titles) if _PIVOT_CORNER.fullmatch(plain(t))), None)


def _amount(table: Table) -> int | None:
    corner = _corner(table)
    others = [column for column, title in enumerate(table.titles) if title and column != corner]
    if corner is not None and len(others) == 1:
        return others[0]
    return next(iter(likely_columns(table, "quantity")), None)


def _is_note(row: list[str]) -> bool:
    """A line such as "Deliver to: Paarl", under a heading."""
    cells = list(filter(None, row))
    return ":" in cells[0] and (len(cells) == 1 or cells[0].endswith(":") or ":" in cells[-1])


def _labelled(table: Table, field: str, *, top: bool = False) -> Headings:
    """Headings that say what they are, as "Order: 1001" does. Of several kinds the likeliest
    counts. With `top`, only those with a colon, in the first row or above the header."""
    found: dict[int, tuple[int, str]] = {}
    rows = [*((-1, row) for row in table.above), *enumerate(table.rows[:1] if top else table.rows)]
    for index, row in rows:
        cells = list(filter(None, row))
        parts = [m.groups() for cell in cells if ":" in cell and (m := _LABELLED.fullmatch(cell))]
        pairs = [(part[0], part[1]) for part in parts if part[0]]
        if len(cells) > 1 and (cells[0].endswith(":") or len(cells) == 2):
            pairs.append((cells[0], cells[1]))
        if len(cells) == 1 and not top and (spaced := _LABELLED.fullmatch(cells[0])) and spaced[3]:
            pairs.append((spaced[3], cells[0]))
        for label, code in pairs:
            if (match := recognise(label)) and match.field == field:
                found[index] = min(found.get(index, (match.rank, code)), (match.rank, code))
    below = [rank for index, (rank, _) in found.items() if index >= 0]
    best = min(below or [rank for rank, _ in found.values()], default=0)
    return {index: code for index, (rank, code) in found.items() if rank == best}


def _bare(table: Table, key: int, amount: int) -> Headings:
    """Headings known by having no quantity. A line that has only lost its quantity is none: it
    fills other cells than the first heading does, or its code stands in other lines too."""
    amounts, codes = table.column(amount), table.column(key)
    if not amounts or amounts[0]:
        return {}
    lines = {code for code, cell in zip(codes, amounts, strict=True) if cell}

    def filled(row: list[str]) -> list[int]:
        return [column for column, cell in enumerate(row) if cell]

    like = filled(table.rows[0])
    return {
        index: row[like[0]]
        for index, row in enumerate(table.rows)
        if not amounts[index] and filled(row) == like and codes[index] not in lines
    }


def _summing(table: Table, key: int, amount: int) -> Headings:
    """Headings known by being the sum of the rows below them, as in a compact pivot."""
    headings: Headings = {}
    left = 0
    for index, (code, cell) in enumerate(zip(table.column(key), table.column(amount), strict=True)):
        units = whole_number(cell) or 0
        if left == 0 and units:
            headings[index], left = code, units
        else:
            left -= units
    return {} if left else headings
