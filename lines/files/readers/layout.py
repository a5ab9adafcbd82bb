"""The layout file: which SKU stands on which position."""

from dataclasses import dataclass

from lines.files.fields import POSITION_BLOCKED, REQUIRED
from lines.files.readers.positions import column_headed, read_positions
from lines.files.readers.skus import SkuFacts, facts_in, optional_fields
from lines.files.tables.codes import read_codes
from lines.files.tables.columns import map_columns
from lines.files.tables.rows import check_rows
from lines.files.tables.table import Table
from lines.files.tables.totals import without_totals
from lines.files.wording import quoted
from optimisation.labels import NO_LABELS, Labels
from optimisation.problem import Layout

_YES, _NO = ("yes", "y", "x", "true", "1"), ("no", "n", "", "-", "false", "0")


@dataclass(frozen=True)
class LayoutReading:
    """`layout` runs to the last position named, be it empty. `rows` gives each position's row."""

    layout: Layout
    facts: SkuFacts
    rows: dict[int, int]
    labels: Labels
    blocked: tuple[int, ...]


def read_layout(table: Table, labels: Labels = NO_LABELS) -> LayoutReading:
    columns = map_columns(table, REQUIRED["layout"], optional_fields(table, dates=False))
    (where,) = columns["position"]
    check_rows(table, where)
    table = without_totals(table, [where])
    check_rows(table)
    codes = read_codes(table, columns["sku"], "sku", blanks=True)
    positions, labels = read_positions(table, where, labels)
    placed: dict[int, str] = {}
    rows: dict[int, int] = {}
    for index, (position, code) in enumerate(zip(positions, codes, strict=True)):
        if not placed.get(position):
            placed[position], rows[position] = code, table.numbers[index]
        elif code and code != placed[position]:
            raise table.error(
                f"Position {labels.name(position)} holds SKU {quoted(code)} here, and SKU "
                f"{quoted(placed[position])} in row {rows[position]}. A position holds one SKU: "
                "move one of them.",
                index,
                [where],
                "position",
            )
    layout = tuple(placed.get(position) or None for position in range(1, max(placed) + 1))
    if len(layout) > 2 * len(placed) and not labels:
        table.context.warn(
            f"The positions run to {len(layout)}, and most are not listed. They count as empty "
            "and are walked past. If these are labels, give the line's labels, or number the "
            "positions from 1."
        )
    facts = facts_in(table, columns, codes)
    return LayoutReading(layout, facts, rows, labels, _blocked(table, positions))


def _blocked(table: Table, positions: list[int]) -> tuple[int, ...]:
    column = column_headed(table, POSITION_BLOCKED)
    if column is None:
        return ()
    marks = [cell.casefold() for cell in table.column(column)]
    for index, mark in enumerate(marks):
        if mark not in _YES + _NO:
            fault = f'Write "yes" for a blocked position, or leave it blank, not {quoted(mark)}.'
            raise table.error(fault, index, [column], "blocked")
    return tuple(sorted({at for at, mark in zip(positions, marks, strict=True) if mark in _YES}))
