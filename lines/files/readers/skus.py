"""What a file says of its SKUs: style, colour, size and received date."""

from dataclasses import dataclass, field
from datetime import date

from lines.files.fields import OPTIONAL, REQUIRED
from lines.files.tables.codes import read_attribute, read_codes
from lines.files.tables.columns import Columns, map_columns
from lines.files.tables.dates import read_dates
from lines.files.tables.rows import check_rows
from lines.files.tables.table import Table
from lines.files.tables.totals import without_totals
from lines.files.wording import quoted
from optimisation.rules import ATTRIBUTES


@dataclass
class SkuFacts:
    """For each SKU named, the attributes that are not blank; and its earliest received date."""

    attributes: dict[str, dict[str, str]] = field(default_factory=dict)
    received: dict[str, date] = field(default_factory=dict)


def optional_fields(kind: str, dates: bool) -> tuple[str, ...]:
    return tuple(name for name in OPTIONAL[kind] if dates or name != "received")


def sku_facts(table: Table, *, dates: bool = True) -> SkuFacts:
    """Read a SKU file."""
    columns = map_columns(table, REQUIRED["skus"], optional_fields("skus", dates))
    check_rows(table)
    table = without_totals(table, columns["sku"][:1])
    if len(columns) == 1:
        table.context.warn(
            "There is no style, colour or size column, so no rule can keep these SKUs apart."
        )
    # A build sheet serves as a SKU file too, and lists its empty positions.
    facts = facts_in(table, columns, read_codes(table, columns["sku"], "sku", blanks=True))
    if not facts.attributes:
        raise table.context.error("No row names a SKU. Fill in the codes.", field="sku")
    return facts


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
    if "received" in columns:
        for code, day in zip(codes, read_dates(table, columns["received"][0]), strict=True):
            if code and day:
                facts.received[code] = min(day, facts.received.get(code, day))
    return facts
