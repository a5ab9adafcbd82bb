"""Checks a wave's files against each other."""

from collections.abc import Iterable

from lines.files.context import ImportContext
from lines.files.readers.layout import LayoutReading
from lines.files.readers.orders import OrdersReading
from lines.files.readers.skus import SkuFacts
from lines.files.tables.columns import columns_read
from lines.files.wording import printable, quoted
from optimisation.problem import Demand, Layout
from optimisation.wording import counted, listed

_EMPTY_POSITION = ("-", "empty", "(empty)")


def check_sound(facts: SkuFacts, needed: Iterable[str]) -> None:
    for code in needed:
        if code in facts.faults:
            raise facts.faults[code]


def warn_of_unlisted(context: ImportContext, demand: Demand, facts: SkuFacts) -> None:
    if unlisted := [code for code in demand.skus if code not in facts.attributes]:
        context.warn(
            f"{counted(len(unlisted), 'ordered SKU')} not listed here: "
            f"{listed(list(map(quoted, unlisted)))}.{_spelling_hint(unlisted[0], facts.attributes)}"
        )


def fitted(
    context: ImportContext, reading: LayoutReading, demand: Demand, locations: int | None
) -> Layout:
    ordered = set(demand.skus)
    layout = tuple(
        None if code and code.casefold() in _EMPTY_POSITION and code not in ordered else code
        for code in reading.layout
    )
    size = locations or len(reading.labels) or len(layout)
    if reading.labels and len(reading.labels) != size:
        raise context.error(
            f"The file labels {counted(len(reading.labels), 'position')}, and the line has {size}. "
            "List every position, the empty ones too, or give the line's labels.",
            column=columns_read(context)["position"],
            field="position",
        )
    for position, code in enumerate(layout[size:], start=size + 1):
        if code:
            raise context.error(
                f"SKU {quoted(code)} stands on position {position}, and the line has "
                f"{counted(size, 'position')}. Move the SKU, or use a longer line.",
                row=reading.rows[position],
                column=columns_read(context)["position"],
                field="position",
            )
    return layout[:size] + (None,) * (size - len(layout))


def check_placed(
    context: ImportContext, orders: OrdersReading, layout: Layout, layout_name: str
) -> None:
    placed = dict.fromkeys(filter(None, layout))
    if missing := [code for code in orders.demand.skus if code not in placed]:
        others = f" So {'is' if len(missing) == 2 else 'are'} "
        others += f"{listed(list(map(quoted, missing[1:])))}."
        raise context.error(
            f"SKU {quoted(missing[0])} is ordered, but missing from the layout in "
            f"{printable(layout_name, 200)}.{others if missing[1:] else ''}"
            f"{_spelling_hint(missing[0], placed)} Give each ordered SKU a position, or leave the "
            "layout out.",
            row=orders.first_rows[missing[0]],
            column=columns_read(context).get("sku"),
            field="layout",
        )


def _spelling_hint(code: str, others: Iterable[str]) -> str:
    """A hint for when a spreadsheet has dropped one file's leading zeros."""
    for other in others:
        if other.lstrip("0").casefold() == code.lstrip("0").casefold():
            return f" That file has {quoted(other)}: leading zeros and capitals count."
    return ""
