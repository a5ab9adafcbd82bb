"""Tells a list of order lines from a grid or a grouped report."""

import re

from lines.files.choices import SHAPES
from lines.files.fields import LOOSE_ORDER, recognise
from lines.files.tables import titles
from lines.files.tables.columns import likely_columns
from lines.files.tables.shapes.across import NOTHING, Amounts, numeric_columns
from lines.files.tables.shapes.groups import guess_grouping, is_pivot
from lines.files.tables.table import Table

_USUAL = ("list", "orders-down", "skus-down")
# Parts of a quantity that say how far it has come, and not what is wanted.
_STAGE = re.compile("pick|short|ship|deliver|alloc|order|cancel|open|reserv|qty|quantit", re.I)


def guess_shape(table: Table) -> str | None:
    """A key of `SHAPES`, or None where the headers and values leave it open."""
    if not table.rows:
        return "list"
    sample = table.sample()
    orders, skus, styles, amounts = (
        likely_columns(table, field) for field in ("order", "sku", "style", "quantity")
    )
    if orders and (skus or styles):
        shape = _sizes_or_list(sample, {*orders, *skus, *styles}, amounts)
        if shape != "list" or (skus and (amounts or not _loose(table, orders))):
            return shape
    if not amounts and _loose(table, orders):
        orders = []
    if (grouping := guess_grouping(table)) != "list":
        return grouping
    if likely_columns(table, "position") or "quantity" in table.context.choices.columns:
        return "list"
    return _grid_or_list(sample, orders, skus or ([] if orders else styles), amounts)


def choose_shape(table: Table) -> str:
    context = table.context
    shape = context.choices.shape or guess_shape(table)
    orders, skus, styles = (likely_columns(table, field) for field in ("order", "sku", "style"))
    offered = [*_USUAL, shape]
    if orders and (skus or styles):
        offered.append("sizes-across")
    elif is_pivot(table) or (likely_columns(table, "quantity") and (orders or skus)):
        offered += ["orders-grouped", "skus-grouped"]
    options = {key: label for key, label in SHAPES.items() if key in offered}
    question = context.note("shape", "How are the orders laid out?", options, shape)
    if shape is None:
        raise context.error(
            "This may be a grid of quantities or a grouped report, but its headers do not settle "
            "which are the orders and which the SKUs. Choose the shape, or head the columns "
            '"order", "sku" and "quantity".',
            row=table.header_row,
            question=question,
        )
    return shape


def first_filled(table: Table) -> int:
    columns = range(len(table.titles))
    return next((c for c in columns if table.titles[c] or any(table.column(c))), 0)


def _loose(table: Table, orders: list[int]) -> bool:
    return bool(orders) and recognise(table.headers[orders[0]]) == LOOSE_ORDER


def _sizes_or_list(sample: Table, keys: set[int], amounts: list[int]) -> str | None:
    """The shape of a table that names both orders and products."""
    if "quantity" in sample.context.choices.columns:
        return "list"
    across = numeric_columns(sample, keys | set(amounts))
    lower = {column: sample.bands.get(column, ("", sample.titles[column]))[1] for column in across}
    sizes = [column for column in across if titles.is_size(lower[column])]
    named = any(titles.is_named_size(lower[column]) for column in sizes)
    values = Amounts(sample)
    summed = any(values.add_up(parts, whole) for whole in amounts for parts in (sizes, across))
    total = any(titles.says_total(sample.titles[column]) for column in amounts)
    if len(sizes) > 1 or (named and total and summed):
        if amounts and not summed:
            return None if named or total else "list"
        if _loose(sample, likely_columns(sample, "order")) and not named:
            return "list"
        # Bare numbers beside an order number may be branches.
        order = recognise(sample.headers[likely_columns(sample, "order")[0]])
        clothing = likely_columns(sample, "style") or likely_columns(sample, "colour")
        return "sizes-across" if named or clothing or (order and order.rank > 1) else None
    if len(across) < 2 or _loose(sample, likely_columns(sample, "order")):
        return "list"
    if amounts:
        stages = any(_STAGE.search(sample.titles[column]) for column in across)
        several = values.rows > 1 and sum(any(values.of(column)) for column in across) > 1
        return None if summed and (total or (several and not stages)) else "list"
    if not likely_columns(sample, "sku"):
        return None if likely_columns(sample, "colour") else "list"
    coded = all(re.search(r"\d", sample.titles[column]) for column in across)
    return None if coded else "list"


def _grid_or_list(
    sample: Table, orders: list[int], skus: list[int], amounts: list[int]
) -> str | None:
    key = (orders or skus or [first_filled(sample)])[0]
    across = numeric_columns(sample, {key})
    # "Markdown Price" does not make a list a grid, but TEE-HEAVYWEIGHT beside a code does.
    clear = [
        column
        for column in across
        if titles.is_written_as_code(title := sample.titles[column])
        or not titles.sounds_like_heading(title)
    ]
    if len(across) < 2 or not clear:
        return "list"
    values = Amounts(sample)
    if any(not (titles.says_total(sample.titles[c]) or values.add_up(clear, c)) for c in amounts):
        return "list"
    # A list whose headers are unknown has numbers too, but words over them and no gaps.
    wordy = all(re.fullmatch(r"\D{3,}", sample.titles[column]) for column in clear)
    full = all(cell not in (*NOTHING, "0") for c in clear for cell in sample.column(c))
    totals = [column for column, title in enumerate(sample.titles) if titles.is_total(title)]
    if totals and len(clear) > 1 and values.add_up(clear, totals[-1]):
        wordy = False
    variants = [c for field in ("colour", "size", "wave") for c in likely_columns(sample, field)]
    keys = [row for row in zip(*map(sample.column, [key, *variants]), strict=True) if row[0]]
    repeats = len(set(keys)) < len(keys)
    if wordy and full and (repeats or len(clear) < 2):
        return "list"
    if not (orders or skus):
        return "list" if wordy and full and sample.titles[key] and not is_pivot(sample) else None
    sizes = not orders and all(titles.is_named_size(sample.titles[c]) for c in clear)
    if repeats or sizes or (wordy and full and len(clear) == 2):
        return None
    return "orders-down" if orders else "skus-down"
