"""What a file says of its SKUs: style, colour, size, dates, barcode, width and pin."""

from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import NamedTuple

from lines.files.context import FileError, ImportContext
from lines.files.fields import DATES, FIELDS, OPTIONAL, PACKING, PLACING, REQUIRED
from lines.files.packs import SIZE_HEADER
from lines.files.tables.codes import (
    JOINER,
    formula_fault,
    read_attribute,
    read_barcodes,
    read_codes,
)
from lines.files.tables.columns import Columns, likely_columns, map_columns
from lines.files.tables.dates import read_dates
from lines.files.tables.quantities import whole_number
from lines.files.tables.rows import check_rows
from lines.files.tables.table import Table
from lines.files.tables.totals import without_totals
from lines.files.tables.units import with_pack_size
from lines.files.wording import quoted, rows_named
from optimisation.labels import Labels, natural_key
from optimisation.problem import MAX_POSITIONS
from optimisation.rules import ATTRIBUTES

NOTHING = ("", "-")


class Pin(NamedTuple):
    """A pinned position as written, and where. Only the SKU's line tells what a label means."""

    text: str
    context: ImportContext
    row: int
    column: str

    def position(self, labels: Labels) -> int:
        number = labels.find(self.text) or whole_number(self.text) or 0
        if not 1 <= number <= (len(labels) or MAX_POSITIONS):
            fault = (
                formula_fault(self.text)
                or f"{quoted(self.text)} is not a position. {labels.hint()}"
            )
            raise self.context.error(
                fault, row=self.row, column=self.column, field="pinned_position"
            )
        return number


@dataclass
class SkuFacts:
    """For each SKU named, the attributes that are not blank; and where given, its earliest
    received and due dates, its barcode, its width, its pin and its pack size. `faults` has the
    error in each SKU's row that was left out, to be raised if the SKU is needed."""

    attributes: dict[str, dict[str, str]] = field(default_factory=dict)
    received: dict[str, date] = field(default_factory=dict)
    due: dict[str, date] = field(default_factory=dict)
    barcodes: dict[str, str] = field(default_factory=dict)
    widths: dict[str, int] = field(default_factory=dict)
    pins: dict[str, Pin] = field(default_factory=dict)
    pack_sizes: dict[str, int] = field(default_factory=dict)
    faults: dict[str, FileError] = field(default_factory=dict)


def optional_fields(table: Table, dates: bool) -> tuple[str, ...]:
    """The optional fields to look for. Few centres have widths or pins, so only a SKU file is
    asked about those when it has no such column."""
    context = table.context
    unasked = ["received"] * (not dates) + ["due"] * (not context.due) + list(PACKING)
    if context.kind != "skus":
        chosen = context.choices.columns
        unasked += [name for name in PLACING if not (name in chosen or likely_columns(table, name))]
    return tuple(name for name in OPTIONAL[context.kind] if name not in unasked)


def sku_facts(table: Table, *, dates: bool = True) -> SkuFacts:
    """Read a SKU file."""
    table = with_pack_size(table, [SIZE_HEADER])
    packing = ["pack_size"] * bool(likely_columns(table, "pack_size"))
    columns = map_columns(table, REQUIRED["skus"], [*optional_fields(table, dates), *packing])
    check_rows(table)
    table = without_totals(table, columns["sku"][:1])
    if columns.keys() <= {"sku", "barcode", "pack_size"}:
        table.context.warn(
            "There is no style, colour or size column, so no rule can keep these SKUs apart."
        )
    table, faults = _without_errors(table, columns)
    # A build sheet serves as a SKU file too, and lists its empty positions.
    codes = read_codes(table, columns["sku"], "sku", blanks=True)
    facts = facts_in(table, columns, codes)
    if "barcode" in columns:
        facts.barcodes = read_barcodes(table, columns["barcode"][0], codes)
    if not facts.attributes and not faults:
        raise table.context.error("No row names a SKU. Fill in the codes.", field="sku")
    if "pack_size" in columns:
        sizes = map(cache(whole_number), table.column(columns["pack_size"][0]))
        facts.pack_sizes = {
            c: size for c, size in zip(codes, sizes, strict=True) if size and size > 1
        }
    facts.faults = faults
    return facts


def _without_errors(table: Table, columns: Columns) -> tuple[Table, dict[str, FileError]]:
    """Leave out the rows with a spreadsheet error: a master lists many SKUs that nobody orders."""
    faults: dict[int, FileError] = {}
    for name, found in columns.items():
        for column in found if name not in ("barcode", "pack_size") else ():
            for index, cell in enumerate(table.column(column)):
                if cell.startswith("#") and index not in faults and (fault := formula_fault(cell)):
                    faults[index] = table.error(fault, index, [column], name)
    if not faults:
        return table, {}
    broken = table.keeping(sorted(faults))
    table.context.warn(f"Left out for a spreadsheet error: {rows_named(broken.numbers)}.")
    parts = zip(*map(broken.column, columns["sku"]), strict=True)
    codes = (JOINER.join(filter(None, code)) for code in parts)
    return table.without(list(faults)), {
        code: faults[index] for code, index in zip(codes, sorted(faults), strict=True)
    }


def facts_in(table: Table, columns: Columns, codes: list[str]) -> SkuFacts:
    """The facts beside these codes, one a row. A SKU's rows may leave gaps, but not disagree."""
    facts = SkuFacts({code: {} for code in dict.fromkeys(codes) if code})
    for name in ATTRIBUTES:
        if name not in columns:
            continue
        pairs = list(zip(codes, read_attribute(table, columns[name], name), strict=True))
        for code, value in dict.fromkeys(pairs):
            if code and value:
                known = facts.attributes[code].setdefault(name, value)
                if known.casefold() != value.casefold():
                    raise table.error(
                        f"SKU {quoted(code)} has the {name} {quoted(value)} here, and "
                        f"{quoted(known)} in row {table.numbers[pairs.index((code, known))]}. "
                        f"Correct one; or, if each {name} is a SKU of its own, choose "
                        f"{quoted(table.named(columns['sku'] + columns[name]))} as the SKU column.",
                        pairs.index((code, value)),
                        columns[name],
                        name,
                        table.context.questions["columns.sku"],
                    )
    dated = read_dates(table, {name: columns[name][0] for name in DATES if name in columns})
    for name, earliest in zip(DATES, (facts.received, facts.due), strict=True):
        for code, day in zip(codes, dated.get(name, ()), strict=False):
            if code and day:
                earliest[code] = min(day, earliest.get(code, day))
    for code, (cell, index) in _one_each(table, columns, codes, "positions_needed").items():
        facts.widths[code] = whole_number(cell) or 0
        if not 1 <= facts.widths[code] <= MAX_POSITIONS:
            fault = formula_fault(cell) or (
                f"SKU {quoted(code)} cannot need {quoted(cell)} positions. Write a whole number "
                f"from 1 to {MAX_POSITIONS}, or leave it blank for 1."
            )
            raise table.error(fault, index, columns["positions_needed"], "positions_needed")
    for code, (cell, index) in _one_each(table, columns, codes, "pinned_position").items():
        header = table.named(columns["pinned_position"])
        facts.pins[code] = Pin(cell, table.context, table.numbers[index], header)
    return facts


def _one_each(
    table: Table, columns: Columns, codes: list[str], name: str
) -> dict[str, tuple[str, int]]:
    """Each SKU's cell of a field, where it has one, and the index of the first row to give it."""
    found: dict[str, tuple[str, int]] = {}
    cells = table.column(columns[name][0]) if name in columns else []
    for index, (code, cell) in enumerate(zip(codes, cells, strict=False)):
        if not code or cell in NOTHING:
            continue
        known, first = found.setdefault(code, (cell, index))
        if known != cell and _meaning(known) != _meaning(cell):
            raise table.error(
                f"SKU {quoted(code)} has the {FIELDS[name].label} {quoted(cell)} here, and "
                f"{quoted(known)} in row {table.numbers[first]}. Correct one.",
                index,
                columns[name],
                name,
            )
    return found


def _meaning(cell: str) -> object:
    return whole_number(cell) or natural_key(cell)
