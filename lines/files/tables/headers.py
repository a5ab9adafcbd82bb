"""Finds a sheet's header, which may have two rows, and makes the table below it."""

from collections import Counter

from lines.files.context import ImportContext
from lines.files.fields import REQUIRED, locate, recognise
from lines.files.formats.printed import is_rule
from lines.files.formats.sheets import HEADER_SEARCH_ROWS, Sheet
from lines.files.systems import system_of
from lines.files.tables.codes import JOINER
from lines.files.tables.table import Table, running
from lines.files.tables.titles import is_heading, is_named_size, is_size
from lines.files.tables.totals import TOTAL

Bands = dict[int, tuple[str, str]]

_STROKES = tuple("-=+:\u2500")


def table_of(context: ImportContext, sheet: Sheet) -> Table:
    rows = sheet.rows
    top = at = _header_index(context, rows[:HEADER_SEARCH_ROWS])
    titles = rows[at]
    bands: Bands = {}
    if context.kind == "orders":
        for upper in range(min(at + 1, len(rows) - 1)):
            if stacked := _stacked(context, rows[upper], rows[upper + 1]):
                top, at, (titles, bands) = upper, upper + 1, stacked
                break
        # Style over colour over size takes a third row.
        if bands and top and (higher := _stacked(context, rows[top - 1], titles)):
            top, titles = top - 1, higher[0]
            bands = {
                c: (titles[c].removesuffix(JOINER + low), low) for c, (_, low) in bands.items()
            }
    table = Table(
        context,
        titles,
        _distinct(titles),
        sheet.numbers[at],
        rows[at + 1 :],
        sheet.numbers[at + 1 :],
        above=rows[:top],
        merged=sheet.merged,
        bands=bands,
    )
    # Files joined end to end, and reports of several pages, repeat the header.
    repeated = rows[top : at + 1]
    return table.without(
        [
            index
            for index, row in enumerate(table.rows)
            if row in repeated or (row[0].startswith(_STROKES) and is_rule(row))
        ]
    )


def fields_in(context: ImportContext, row: list[str]) -> set[str]:
    named = {**context.remembered, **context.choices.columns}
    known = {found.field for found in map(recognise, row) if found}
    if context.kind == "orders":
        known.update(system_of(row)[1])
    return known | {field for field, header in named.items() if locate(row, header)}


def _header_index(context: ImportContext, rows: list[list[str]]) -> int:
    """The row that names the most fields; failing that, the first as wide as the table.

    One known word in a narrow row is a title's (`Branch: Cape Town`), not a header's.
    """
    filled = [sum(map(bool, row)) for row in rows]
    reach = [max(column for column, cell in enumerate(row, start=1) if cell) for row in rows]
    widths = Counter(reach)
    usual = max(widths, key=lambda width: (width > 1, widths[width], width))
    margin = min(next(column for column, cell in enumerate(row) if cell) for row in rows)
    required = set(REQUIRED[context.kind])

    def likeness(index: int) -> tuple[int, int, int]:
        found = fields_in(context, rows[index])
        if next(filter(None, rows[index])).casefold().startswith("sum of "):
            found = set()  # a pivot's caption, above its header
        narrow = reach[index] < usual or 2 * filled[index] <= usual - margin
        if is_rule(rows[index]) or (len(found) < 2 and narrow):
            return -1, 0, 0
        return len(found & required), len(found), filled[index] if found else 0

    return max(range(len(rows)), key=likeness)


def _stacked(
    context: ImportContext, upper: list[str], lower: list[str]
) -> tuple[list[str], Bands] | None:
    """The titles of two rows as one, if each upper title spans several below, as a style does
    its sizes or a branch its quantity and value."""
    width = max(len(upper), len(lower))
    upper, lower = (row + [""] * (width - len(row)) for row in (upper, lower))
    start = next((c for c in range(1, width) if upper[c] and not is_heading(upper[c])), width)
    keys = list(zip(upper[:start], lower[:start], strict=True))
    if any(recognise(high) and low and not recognise(low) for high, low in keys):
        return None  # the lower row is data
    titles = [low or high for high, low in keys]
    if not fields_in(context, titles) & {"order", "sku", "style"}:
        return None
    if fields_in(context, lower) >= set(REQUIRED["orders"]):
        return None
    spread = running(upper[start:])
    pairs = dict(enumerate(zip(spread, lower[start:], strict=True), start))
    bands = {c: pair for c, pair in pairs.items() if pair[1] and not TOTAL.fullmatch(pair[1])}
    highs, lows = ({pair[side] for pair in bands.values()} for side in (0, 1))
    sizes = all(map(is_size, lows)) and any(map(is_named_size, lows))
    if len(highs) == len(bands) or not (sizes or (len(highs) > 1 and len(lows) < len(bands))):
        return None
    if len(highs) == 1 and upper[0] and not fields_in(context, upper) & {"order", "sku", "style"}:
        return None  # a title, such as "Allocation, week 12"
    for column, (high, low) in pairs.items():
        measure = recognise(low)
        if not low:
            titles.append(upper[column])
        elif column not in bands or is_heading(high):
            titles.append(low if column not in bands else high)
            bands.pop(column, None)
        elif is_heading(low):
            titles.append(high if measure and measure.field == "quantity" else low)
            del bands[column]
        else:
            titles.append(f"{high}{JOINER}{low}")
    return titles, bands


def _distinct(titles: list[str]) -> list[str]:
    headers: dict[str, None] = {}
    for index, title in enumerate(titles):
        header = " ".join(title.split()) or f"(column {index + 1})"
        while header in headers:
            header += f" (column {index + 1})"
        headers[header] = None
    return list(headers)
