"""Checks that the rows fit under the header, and selects the rows of one wave."""

import re

from lines.files.choices import ALL_WAVES
from lines.files.fields import BRANCH_RANK, recognise
from lines.files.tables.codes import read_codes
from lines.files.tables.columns import Columns
from lines.files.tables.quantities import readings
from lines.files.tables.table import Table
from lines.files.wording import printable, quoted
from optimisation.wording import listed

_MOST_WAVES_OFFERED = 500


def check_rows(table: Table, number_column: int | None = None) -> None:
    """Refuse a table with no header, no rows, or a row that a stray separator has shifted."""
    context = table.context
    if number_column is not None and readings(title := table.titles[number_column]):
        raise context.error(
            f"The header {quoted(title)} is a number, so this row looks like data. Add a row of "
            "headers above it.",
            row=table.header_row,
        )
    if not table.rows:
        raise context.error(
            "There are no rows below the header. Export the file again.", row=table.header_row
        )
    if not table.separator or max(map(len, table.rows)) <= len(table.titles):
        return
    width, usual = len(table.titles), table.usual_width()
    named = max(index for index, title in enumerate(table.titles) if title) + 1
    for number, row in zip(table.numbers, table.rows, strict=True):
        if len(row) > width and (
            any(row[named:]) or (len(row) > usual and _split_number(table, row, number_column))
        ):
            raise context.error(
                f"The row has more cells than the header's {named}. If a value holds "
                f"{quoted(table.separator)}, put it in quotation marks; or head the extra column.",
                row=number,
            )


def _split_number(table: Table, row: list[str], column: int | None) -> bool:
    if column is None or table.separator != ",":
        return False
    return re.fullmatch(r"\d{1,3},\d{3}(\.\d+)?", ",".join(row[column : column + 2])) is not None


def one_wave(table: Table, columns: Columns) -> Table:
    """The rows of the chosen wave, in a file that holds several."""
    context, chosen = table.context, table.context.choices.wave
    if "wave" not in columns:
        if chosen not in ("", ALL_WAVES):
            raise context.error(
                f"There is no wave column to find wave {quoted(chosen)} in. Choose the column.",
                row=table.header_row,
                field="wave",
                question=context.questions["columns.wave"],
            )
        return table
    waves = read_codes(table, columns["wave"], "wave", blanks=True)
    names = list(filter(None, dict.fromkeys(waves)))
    if len(names) < 2 and chosen in ("", ALL_WAVES):
        return table

    found = f"Column {quoted(table.named(columns['wave']))} names the waves "
    found += listed(list(map(quoted, names)), 10) or "of no row"
    answer = chosen if chosen in (*names, ALL_WAVES) else None
    if not chosen and _orders_span_waves(table, columns, waves):
        answer = ALL_WAVES
        context.warn(
            f"{found}. Orders run across them, so all are read as one. To plan one alone, "
            "choose the wave."
        )
    options = {name: printable(name) for name in names[:_MOST_WAVES_OFFERED]}
    options.setdefault(ALL_WAVES, "All, as one wave")
    question = context.note("wave", "Which wave?", options, answer)
    if answer is None:
        lacking = f", not {quoted(chosen)}" if chosen else ""
        raise context.error(f"{found}{lacking}. Choose one, or all as one.", question=question)
    if answer not in names:
        return table
    if "" in waves:
        fault = "The wave is blank, so the row may belong to any. Fill it in."
        raise table.error(fault, waves.index(""), columns["wave"], "wave")
    return table.keeping([index for index, wave in enumerate(waves) if wave == answer])


def _orders_span_waves(table: Table, columns: Columns, waves: list[str]) -> bool:
    """Whether the "waves" are batches of the same orders. A branch orders anew in each wave,
    but an order number that stands in two shows that they belong together."""
    if "order" not in columns:
        return False
    column = columns["order"][0]
    header = table.headers[column]
    _, rank = recognise(header) or ("", BRANCH_RANK)
    if rank >= BRANCH_RANK or header.casefold() == "order":  # our own word covers branches too
        return False
    orders = table.column(column)
    return len(set(zip(orders, waves, strict=True))) > len(set(orders))
