"""The layout file: which SKU stands on which position."""

from dataclasses import dataclass

from lines.files.fields import OPTIONAL, REQUIRED
from lines.files.readers.skus import SkuFacts, facts_in
from lines.files.tables.codes import formula_fault, read_codes
from lines.files.tables.columns import map_columns
from lines.files.tables.quantities import whole_number
from lines.files.tables.rows import check_rows
from lines.files.tables.table import Table
from lines.files.tables.totals import without_totals
from lines.files.wording import quoted
from optimisation.problem import MAX_POSITIONS, Layout


@dataclass(frozen=True)
class LayoutReading:
    """`layout` runs to the last position named, be it empty. `rows` gives each position's row."""

    layout: Layout
    facts: SkuFacts
    rows: dict[int, int]


def read_layout(table: Table) -> LayoutReading:
    columns = map_columns(table, REQUIRED["layout"], OPTIONAL["layout"])
    (where,) = columns["position"]
    check_rows(table, where)
    table = without_totals(table, [where])
    check_rows(table)
    codes = read_codes(table, columns["sku"], "sku", blanks=True)
    placed: dict[int, str] = {}
    rows: dict[int, int] = {}
    for index, (cell, code) in enumerate(zip(table.column(where), codes, strict=True)):
        position = whole_number(cell)
        if position is None or not 1 <= position <= MAX_POSITIONS:
            fault = formula_fault(cell) or (
                f"{quoted(cell) if cell else 'A blank'} is not a position. Number the positions "
                f"in walking order, from 1 to at most {MAX_POSITIONS}."
            )
            raise table.error(fault, index, [where], "position")
        if not placed.get(position):
            placed[position], rows[position] = code, table.numbers[index]
        elif code and code != placed[position]:
            raise table.error(
                f"Position {position} holds SKU {quoted(code)} here, and SKU "
                f"{quoted(placed[position])} in row {rows[position]}. A position holds one SKU: "
                "move one of them.",
                index,
                [where],
                "position",
            )
    layout = tuple(placed.get(position) or None for position in range(1, max(placed) + 1))
    if len(layout) > 2 * len(placed):
        table.context.warn(
            f"The positions run to {len(layout)}, and most are not listed. They count as empty "
            "and are walked past. If these are labels, number the positions from 1."
        )
    return LayoutReading(layout, facts_in(table, columns, codes), rows)
