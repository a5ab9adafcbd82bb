"""Finds totals, subtotals and footers, which must not be read as data."""

import re
from collections.abc import Callable, Sequence
from functools import cache

from lines.files.tables.quantities import whole_number
from lines.files.tables.table import Table
from lines.files.wording import rows_named

_WORD = (
    "(grand |sub[ -]?)?(totals?|totaal|totale|sum|summe|gesamt|gesamtergebnis"
    "|eindtotaal|groottotaal|total g[eé]n[eé]ral|total geral)"
)
TOTAL = re.compile(rf"{_WORD}( \(?(units|qty|quantity|pcs)\)?)? ?:?", re.IGNORECASE)
_LABEL = re.compile(rf"{_WORD}[ :].*|(.* )?{_WORD}:?|\*{{1,3}}( .*)?", re.IGNORECASE)
_FOOTER = re.compile(
    r"end of (report|file|list).*|page \d+.*|```|(printed|generated|exported)[ :].*"
    r"|\(?\d+ (rows?|records?)\b.*",
    re.IGNORECASE,
)


def without_totals(table: Table, keys: Sequence[int], amounts: Sequence[int] = ()) -> Table:
    """Leave out such rows, with a warning. `keys` are the columns that hold a row's codes.

    A branch may be called "Total Sports". So a row that could be data, or has no label, counts
    as a total only if its `amounts` are the sums of the rows above.
    """
    labelled = cache(lambda cell: _LABEL.fullmatch(cell) is not None)
    cells = list(map(table.column, keys))
    if len(cells) > 1 and all(code and not labelled(code) for c in cells for code in set(c)):
        return table
    certain, possible = set(), set()
    all_codes = zip(*cells, strict=True)
    for index, (row, codes) in enumerate(zip(table.rows, all_codes, strict=True)):
        if len(row) - row.count("") == 1 and _FOOTER.fullmatch(max(row)):
            certain.add(index)
        elif all(codes) and not any(map(labelled, codes)):
            continue
        elif _is_total(row, codes):
            certain.add(index)
        elif len(codes) > 1 and all(codes) and _in_a_run(cells, index, labelled):
            continue
        elif not any(codes) or any(map(labelled, row)):
            possible.add(index)
    found = sorted(certain | _summing(table, amounts, possible, certain))
    if found:
        where = rows_named([table.numbers[index] for index in found])
        table.context.warn(f"Left out as a total or a footer: {where}.")
    return table.without(found)


def _in_a_run(cells: list[list[str]], index: int, labelled: Callable[[str], bool]) -> bool:
    """Whether a row's label is its neighbour's too, as an order's name is and a total's is not."""
    return all(
        column[max(0, index - 1) : index + 2].count(code) > 1 and not TOTAL.fullmatch(code)
        for column in cells
        if labelled(code := column[index])
    )


def _is_total(row: list[str], codes: Sequence[str]) -> bool:
    if all(codes):
        return all(map(TOTAL.fullmatch, codes))
    if any(codes):
        return any(map(_LABEL.fullmatch, codes)) or any(map(TOTAL.fullmatch, row))
    return any(map(_LABEL.fullmatch, row))


def _summing(
    table: Table, amounts: Sequence[int], possible: set[int], certain: set[int]
) -> set[int]:
    """Those possible totals that sum all the data above, or all since the last total."""
    found: set[int] = set()
    if not possible:
        return found
    value = cache(lambda cell: whole_number(cell) or 0)
    nothing = so_far = lately = [0] * len(amounts)
    for index, row in enumerate(table.rows[: max(possible) + 1]):
        values = [value(row[column]) if column < len(row) else 0 for column in amounts]
        if index in possible and any(values) and values in (so_far, lately):
            found.add(index)
        if index in found or index in certain:
            lately = nothing
        else:
            so_far = [sum(pair) for pair in zip(so_far, values, strict=True)]
            lately = [sum(pair) for pair in zip(lately, values, strict=True)]
    return found
