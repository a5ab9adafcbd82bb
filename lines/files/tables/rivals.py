"""Weighs a list's values against its headers, and finds the columns that may be meant instead."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise

from lines.files.fields import BRANCH_RANK, FIELDS, LOOSE_ORDER, OUTSTANDING, plain, recognise
from lines.files.tables.quantities import readings, whole_number
from lines.files.tables.table import Table, running
from lines.files.tables.titles import is_heading
from lines.files.tables.totals import TOTAL
from lines.files.wording import all_quoted, quoted

_SAMPLE_ROWS = 2000
_OWN_SITE = re.compile(r"(site|vestiging)(s|id|no|nr|number|code|name)?")
_VAGUE_SKU = re.compile(r"(reference|ref|code|referen[ct]i[ae]|codigo|kode).*|variant(?!sku).*")
_LIKE_SKU = re.compile(r".*(sku|(item|product|stock|article|part|material)(code|no|number|id))|no")
_NO_CODE = re.compile(
    r".*(date|time|price|cost|amount|value|total|tax|weight|qty|quantity|uom|status|type|notes?"
    r"|comments?|line|lineno|serial|lot|batch|pack|size)(no|number|code|id)?|unit"
)
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}.*|20\d\d[01]\d[0-3]\d")
_GONE = re.compile("shipped|picked|delivered|fulfilled|invoiced|des?patched|dispatched")
_LIKE_QUANTITY = re.compile(
    r"qty|quantit|units|pcs|pieces|^allocat|backorder|^(ordered|demand|balance|remaining|required)$"
)
_NO_DEMAND = re.compile("stock|onhand|avail|per|pack|case|price|cost|date|min|max")

Doubt = tuple[str, list[int]]  # what is odd about the column, and its rivals


def rivalry(table: Table, field: str, columns: Mapping[str, tuple[int, ...]]) -> str:
    """A question in words, if another column could as well hold the field. Otherwise blank."""
    used = {column for found in columns.values() for column in found}
    spare = [column for column, title in enumerate(table.titles) if title and column not in used]
    if not spare or len(columns.get(field, ())) != 1:
        return ""
    (chosen,) = columns[field]
    if field == "quantity":
        oddity, rivals = _quantity(table, chosen, spare)
    elif plain(table.headers[chosen]) == field and any(table.column(chosen)):
        return ""  # Pickweb's own word for it
    elif field == "order":
        oddity, rivals = _order(table, chosen, columns["sku"], spare)
    elif table.system[1].get("sku") == (chosen,):
        return ""
    else:
        variants = [columns[name][0] for name in ("colour", "size") if name in columns]
        oddity, rivals = _sku(table, chosen, columns["order"][0], variants, spare)
    if not rivals:
        return ""
    names = all_quoted([table.headers[column] for column in (chosen, *rivals)])
    return (
        f"Columns {names} could each hold the {FIELDS[field].label}: "
        f"{quoted(table.headers[chosen])} {oddity}. Choose one."
    )


def varies(table: Table, key: int, column: int) -> bool:
    """Whether one value of `key` goes with several of `column`."""
    cells = zip(table.column(key), table.column(column), strict=True)
    pairs = {(code, value.casefold()) for code, value in cells if code and value}
    return len(pairs) > len({code for code, _ in pairs})


def _lines(table: Table, order: int, sku: int, *, skus_needed: bool) -> Table:
    """Rows from the top of the table, without totals, and each with its order."""
    top = table.sample(_SAMPLE_ROWS)
    orders = running(top.column(order))
    top = top.filled(order, dict(enumerate(orders)))
    pairs = enumerate(zip(orders, top.column(sku), strict=True))
    return top.without(
        [i for i, pair in pairs if any(map(TOTAL.fullmatch, pair)) or (skus_needed and not pair[1])]
    )


def _unknown(table: Table, spare: Sequence[int]) -> list[int]:
    """The columns that no header explains, and that hold something in every row."""
    return [
        column
        for column in spare
        if not recognise(table.headers[column])
        and not _NO_CODE.fullmatch(plain(table.headers[column]))
        and all(cell and not _DATE.fullmatch(cell) for cell in set(table.column(column)))
    ]


def _named_for(table: Table, field: str, spare: Sequence[int]) -> list[int]:
    return [c for c in spare if (match := recognise(table.headers[c])) and match.field == field]


def _order(table: Table, chosen: int, sku: Sequence[int], spare: Sequence[int]) -> Doubt:
    header = table.headers[chosen]
    match, own_site = recognise(header), _OWN_SITE.fullmatch(plain(header))
    if not match or table.system[1].get("order") == (chosen,):
        return "", []
    named = _named_for(table, "order", spare)
    several = {code for code in set(table.column(chosen)) if code and not TOTAL.fullmatch(code)}
    if len(several) > 1 and (match.rank < BRANCH_RANK or not (named or own_site)):
        return "", []
    lines = _lines(table, chosen, sku[0], skus_needed=True)

    def repeats(*keys: int) -> bool:
        return len(set(zip(*map(lines.column, (*keys, *sku)), strict=True))) < len(lines.rows)

    def holds_codes(column: int) -> bool:
        cells = set(lines.column(column)) - {""}
        loose = recognise(table.headers[column]) == LOOSE_ORDER
        return not any(_DATE.fullmatch(c) or (loose and not re.search(r"\d", c)) for c in cells)

    named = [column for column in named if varies(lines, chosen, column) and holds_codes(column)]
    if len(several) == 1 or own_site:
        unknown = _unknown(lines, spare) if match.rank >= BRANCH_RANK and not named else []
        named += [
            column
            for column in unknown
            if varies(lines, chosen, column)
            and not is_heading(table.titles[column])
            and (not repeats(chosen, column) if repeats(chosen) else own_site)
        ]
        one = len(several) == 1
        return "makes the whole file one order" if one else "may be the site that sends", named
    # A branch may well have several deliveries, but seldom a SKU twice.
    apart = [column for column in named if repeats(chosen) and not repeats(chosen, column)]
    return "has a SKU twice in one order", apart


def _sku(
    table: Table, chosen: int, order: int, variants: Sequence[int], spare: Sequence[int]
) -> Doubt:
    header = plain(table.headers[chosen])
    named = _named_for(table, "sku", spare)
    named += [c for c in spare if c not in named and _LIKE_SKU.fullmatch(plain(table.headers[c]))]
    lines = _lines(table, order, chosen, skus_needed=False)
    named = [c for c in named if any(lines.column(c)) and not _line_step(lines, order, c)]
    if not any(lines.column(chosen)):
        return "is blank", named

    def within_orders(columns: Sequence[int]) -> list[int]:
        return [column for column in columns if varies(lines, order, column)]

    def splitting(columns: Sequence[int]) -> list[int]:
        return [column for column in columns if varies(lines, chosen, column)]

    if step := _line_step(lines, order, chosen):
        rivals = named if step > 1 else splitting(named)
        return "counts like a line number", rivals or splitting(
            within_orders(_unknown(lines, spare))
        )
    vague = _VAGUE_SKU.fullmatch(header)
    if not within_orders([chosen, *variants]):
        rivals = within_orders(named) or within_orders(_unknown(lines, spare) if vague else [])
        if rivals:
            return "is the same throughout each order", rivals
    if vague:
        gaps = lines.filled(chosen, {i: "-" for i, c in enumerate(lines.column(chosen)) if not c})
        others = named or (_unknown(lines, spare) if header.startswith("variant") else [])
        rivals = [column for column in others if varies(gaps, chosen, column)]
        return "is the same for different items", rivals
    kinds = [c for c in named if re.fullmatch("variant(code|no|id)?", plain(table.headers[c]))]
    return "is the same for different variants", splitting(kinds)


def _line_step(lines: Table, order: int, column: int) -> int:
    """The step by which a column numbers the lines, as in 10, 20, 30; or 0. Lines that have been
    deleted or sent leave gaps."""
    numbers: dict[str, list[int]] = {}
    for code, cell in zip(lines.column(order), lines.column(column), strict=True):
        if cell and not (cell.isdecimal() and len(cell) < 10):
            return 0
        if cell:
            numbers.setdefault(code, []).append(int(cell))
    every = [number for run in numbers.values() for number in run]
    step = next((s for s in (10_000, 1000, 100, 10) if not any(n % s for n in every)), 1)
    if len(every) < 2 or min(every) != step:
        return 0
    if every == list(range(step, step * len(every) + 1, step)):
        return step
    runs = [sorted(run) for run in numbers.values()]
    if step > 1:
        return step if 2 * sum(run[0] == step for run in runs) >= len(runs) else 0
    unbroken = sum(run[0] == 1 and all(b == a + 1 for a, b in pairwise(run)) for run in runs)
    return int(2 * unbroken > len(runs))


def _quantity(table: Table, chosen: int, spare: Sequence[int]) -> Doubt:
    header = plain(table.headers[chosen])
    if OUTSTANDING.fullmatch(header):
        return "", []

    def amounts(column: int) -> list[int]:
        cells = table.column(column)
        values = {cell: whole_number(cell) or 0 for cell in set(cells)}
        return [values[cell] for cell in cells]

    def differing(pattern: re.Pattern[str], *, whole: bool = False) -> list[int]:
        fits = pattern.fullmatch if whole else pattern.search
        return [
            column
            for column in spare
            if fits(name := plain(table.headers[column]))
            and (whole or not _NO_DEMAND.search(name))
            and any(map(readings, set(table.column(column))))
            and amounts(column) != amounts(chosen)
        ]

    if rivals := differing(OUTSTANDING, whole=True):
        return "may count units that are not to be picked now", rivals
    if _GONE.search(header) or TOTAL.fullmatch(table.titles[chosen]):
        rivals = [c for c in differing(_LIKE_QUANTITY) if not _GONE.search(plain(table.headers[c]))]
        return "may count what has gone already" if _GONE.search(header) else "may be a sum", rivals
    gone = [c for c in differing(_GONE) if "picked" not in plain(table.headers[c])]
    if names := [table.headers[column] for column in gone if any(amounts(column))]:
        table.context.warn(
            f"The units under {all_quoted(names)} may have gone already. They are not taken off "
            f"{quoted(table.headers[chosen])}."
        )
    return "", []
