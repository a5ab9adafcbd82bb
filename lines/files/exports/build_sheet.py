"""The build sheet: what to stock on each position."""

from collections.abc import Callable, Iterable, Sequence

from lines.files.exports.markings import Markings
from lines.files.exports.writing import Cell, Tab
from lines.files.fields import POSITION_BLOCKED, WALKING_ORDER
from optimisation.plans import Plan
from optimisation.rules import ATTRIBUTES, Sku

Describer = Callable[[str | None], tuple[str, str, str]]


def describer(skus: Iterable[Sku]) -> Describer:
    known = {sku.code: (sku.style, sku.colour, sku.size) for sku in skus}
    return lambda code: known.get(code or "", ("", "", ""))


def build_sheet(plan: Plan, skus: Iterable[Sku], markings: Markings) -> Tab:
    """A row for each position. The columns of the physical line appear only where it has any."""
    known = {sku.code: sku for sku in skus}
    describe, positions = describer(known.values()), range(1, len(plan.layout) + 1)
    reserved = {each.position: each.sku for each in plan.reserved}
    more = _filled_in(
        {
            "reserved for": [reserved.get(at) for at in positions],
            POSITION_BLOCKED: ["yes" if at in plan.blocked else None for at in positions],
            **placing_columns([known.get(code or "") for code in plan.layout], markings),
            WALKING_ORDER: list(positions) if markings.labels else [],
        }
    )
    rows = [
        (
            markings.cell(index + 1),
            code,
            *describe(code),
            plan.stock[index],
            plan.loads[index],
            *(column[index] for column in more.values()),
        )
        for index, code in enumerate(plan.layout)
    ]
    return Tab("Layout", ("position", "sku", *ATTRIBUTES, "units to stock", "picks", *more), rows)


def placing_columns(skus: Sequence[Sku | None], markings: Markings) -> dict[str, list[Cell]]:
    """The columns of widths and pins for these rows' SKUs, so that they import again."""
    widths = [sku.positions_needed if sku else 1 for sku in skus]
    pins = [sku.pinned_position if sku else None for sku in skus]
    return _filled_in(
        {
            "positions_needed": [width if width > 1 else None for width in widths],
            "pinned_position": [markings.cell(pin) if pin else None for pin in pins],
        }
    )


def _filled_in(columns: dict[str, list[Cell]]) -> dict[str, list[Cell]]:
    return {header: cells for header, cells in columns.items() if any(cells)}
