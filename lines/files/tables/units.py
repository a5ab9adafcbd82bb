"""A file's quantities in single units, where it gives a unit of measure."""

import re
from collections.abc import Sequence

from lines.files import packs
from lines.files.choices import UNITS
from lines.files.fields import PACKING, plain
from lines.files.tables.columns import Columns, likely_columns
from lines.files.tables.quantities import whole_number
from lines.files.tables.table import Table
from lines.files.wording import all_quoted, quoted
from optimisation.problem import MAX_QUANTITY
from optimisation.wording import counted


def with_packing(table: Table) -> tuple[Table, tuple[str, ...]]:
    """The table with its columns of units and pack sizes known, and the fields to ask about:
    none, for a file without units. A "Unit" may be a flat, so its values must bear it out."""
    names = list(map(plain, table.headers))
    for column, name in enumerate(names):
        if packs.UNIT_HEADER.fullmatch(name):
            cells = set(table.column(column))
            if any(map(packs.is_measure, cells)) or ("uom" in name or "measure" in name):
                table = table.implying(unit=table.headers[column])
                break
    if not likely_columns(table, "unit") and table.context.choices.columns.keys().isdisjoint(
        PACKING
    ):
        return table, ()
    return with_pack_size(table, [packs.FACTOR_HEADER, packs.SIZE_HEADER]), PACKING


def with_pack_size(table: Table, patterns: Sequence[re.Pattern[str]]) -> Table:
    """The table with its pack sizes known to be under the first header that fits."""
    for pattern in patterns:
        for header in table.headers:
            if pattern.fullmatch(plain(header)):
                return table.implying(pack_size=header)
    return table


def in_units(table: Table, columns: Columns, skus: Sequence[str], given: list[int]) -> list[int]:
    """Each row's quantity, with packs multiplied out. Asks where a SKU stays in several units."""
    context = table.context
    sized, has_unit = columns.get("pack_size"), "unit" in columns
    if not has_unit and not (sized and "pack_size" in context.choices.columns):
        return given
    header = table.named(columns.get("quantity", ()))
    if packs.SINGLES_HEADER.search(header):
        return given
    units = table.column(columns["unit"][0]) if has_unit else ["pack"] * len(given)
    cells = table.column(sized[0]) if sized else [""] * len(given)
    sizes = {cell: size if (size := whole_number(cell) or 0) > 0 else None for cell in set(cells)}
    factor = bool(sized and packs.FACTOR_HEADER.fullmatch(plain(table.named(sized))))
    found = packs.convert(
        skus, units, [sizes[cell] for cell in cells], factor=factor, usual=context.pack_sizes
    )
    if found.mixed or context.choices.units:
        label = "What is to be done with different units of measure?"
        question = context.note("units", label, UNITS, context.choices.units or None)
        if context.choices.units:
            return given
        sku, rows = next(iter(found.mixed.items()))
        raise table.error(
            f"SKU {quoted(sku)} is ordered as "
            f"{all_quoted([units[index] or packs.EACH for index in rows.values()])}, and nothing "
            'says how many units each holds. Give a "pack size" column, or add them as written.',
            list(rows.values())[1],
            columns.get("unit") or columns["pack_size"],
            "unit",
            question,
        )
    if found.unsized:
        context.warn(
            f"Quantities in {all_quoted(found.unsized)} are read as written, as no pack size is "
            "given. Each pack counts as one unit."
        )
    multiplied = [index for index, times in enumerate(found.factors) if times > 1]
    if not multiplied:
        return given
    quantities = [units * times for units, times in zip(given, found.factors, strict=True)]
    if (most := max(quantities)) > MAX_QUANTITY:
        fault = f"In units this is above {MAX_QUANTITY:,}. Correct the quantity or the pack size."
        raise table.error(fault, quantities.index(most), sized or columns["unit"], "quantity")
    first = multiplied[0]
    context.warn(
        f"Packs are multiplied out in {counted(len(multiplied), 'line')}: in row "
        f"{table.numbers[first]}, {given[first]:,} of {quoted(units[first])} are "
        f"{counted(quantities[first], 'unit')}."
    )
    return quantities
