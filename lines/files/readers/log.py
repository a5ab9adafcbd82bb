"""A pick log: a row for each pick, with its time and picker."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, tzinfo
from typing import cast

from lines.files.choices import Choices
from lines.files.context import ImportContext, Source
from lines.files.fields import OPTIONAL, REQUIRED
from lines.files.readers.clocks import utc_offsets
from lines.files.readers.wave import read_skus
from lines.files.tables.codes import formula_fault, read_codes
from lines.files.tables.columns import columns_read, map_columns
from lines.files.tables.moments import read_moments
from lines.files.tables.opening import open_table
from lines.files.tables.quantities import read_quantities, whole_number
from lines.files.tables.rows import check_rows
from lines.files.tables.table import Table
from lines.files.tables.totals import without_totals
from lines.files.wording import quoted, rows_named
from optimisation.arrays import ints
from optimisation.history.log import Coded, PickLog
from optimisation.labels import MAX_LABEL_LENGTH, NO_LABELS, Labels, is_label, natural_key
from optimisation.rules import Sku
from optimisation.wording import counted


@dataclass(frozen=True)
class LogReading:
    """A log as read. `skus` are those of a SKU file, and `columns` the log's headers by field."""

    log: PickLog
    skus: tuple[Sku, ...]
    warnings: tuple[str, ...]
    columns: dict[str, str]


def read_log(
    sources: Mapping[str, Source],
    *,
    choices: Mapping[str, Choices] | None = None,
    remembered: Mapping[str, Mapping[str, str]] | None = None,
    labels: Labels = NO_LABELS,
    zone: tzinfo = UTC,
    done: tuple[ImportContext, object] | None = None,
) -> LogReading:
    """Read a pick log, and perhaps a SKU file beside it.

    Args:
        sources: The files by kind: "log", and perhaps "skus".
        choices: The user's answers, by kind of file.
        remembered: By kind of file, each field's header from an earlier upload.
        labels: The line's labels in walking order, if they are known.
        zone: The time zone of the times that state no offset.
        done: What a preview of the log read with these same arguments, to go on from.

    Returns:
        The picks, with warnings of what was left out or assumed.

    Raises:
        FileError: A file is unreadable, wrong or ambiguous.
    """
    choices, remembered = choices or {}, remembered or {}
    if done:
        context, log = done[0], cast(PickLog, done[1])
    else:
        context = ImportContext(
            sources["log"], "log", choices.get("log") or Choices(), remembered.get("log", {})
        )
        log = log_in(open_table(context), labels, zone)
    skus: tuple[Sku, ...] = ()
    if "skus" in sources:
        given = read_skus(sources["skus"], choices.get("skus"), remembered.get("skus"), dates=False)
        picked = set(log.sku.names)
        skus = tuple(sku for sku in given.skus if sku.code in picked)
        context.warnings += given.warnings
        if unlisted := len(picked) - len(skus):
            context.warn(f"The SKU file does not list {counted(unlisted, 'picked SKU')}.")
    return LogReading(log, skus, tuple(context.warnings), columns_read(context))


def log_in(table: Table, labels: Labels = NO_LABELS, zone: tzinfo = UTC) -> PickLog:
    columns = map_columns(table, REQUIRED["log"], OPTIONAL["log"])
    (amount,), context = columns["quantity"], table.context
    check_rows(table, amount)
    table = without_totals(table, [columns["order"][0], columns["sku"][0]], [amount])
    numbers, header = table.numbers, table.headers[amount]
    quantities = read_quantities(context, table.column(amount), lambda at: (numbers[at], header))
    if returns := [index for index, quantity in enumerate(quantities) if quantity < 0]:
        context.warn(
            f"Left out {counted(len(returns), 'row')} with a negative quantity: "
            f"{rows_named([numbers[index] for index in returns])}."
        )
        table = table.without(returns)
    if not table.rows:
        raise context.error("No row holds a pick. Export the log again.", field="quantity")
    coded = {
        field: Coded.of(
            read_codes(table, columns[field], field, blanks=field in OPTIONAL["log"])
            if field in columns
            else [""] * len(table.rows)
        )
        for field in ("picker", "order", "sku", "wave", "line")
    }
    moments = read_moments(table, columns["time"][0], columns.get("date", [None])[0])
    position = _positions(table, columns["position"][0], labels)
    ranks = {name: rank for rank, name in enumerate(sorted(position.names, key=natural_key))}
    places = ints([ranks[name] for name in position.names])[position.ids]
    offsets, guessed = utc_offsets(moments, zone, coded["picker"].ids, coded["order"].ids, places)
    if guessed:
        context.warn(
            f"{counted(guessed, 'pick')} fell in the hour that the clock showed twice, and were "
            "put in sequence by their orders. Times with an offset leave no doubt."
        )
    return PickLog(
        seconds=moments.clocks - offsets,
        offsets=offsets,
        quantities=ints([quantity for quantity in quantities if quantity >= 0]),
        position=position,
        **coded,
    )


def log_summary(log: PickLog) -> str:
    counts = len(log), len(log.order.names), len(log.sku.names), len(log.picker.names)
    return ", ".join(map(counted, counts, ("pick", "order", "SKU", "picker")))


def _positions(table: Table, column: int, labels: Labels) -> Coded:
    """Numbers, if the cells are numbers or the labels are known; else each label spelt once."""
    cells = table.column(column)
    numbers = {cell: whole_number(cell) for cell in dict.fromkeys(cells)}
    numbered = 2 * sum(numbers[cell] is not None for cell in cells) > len(cells)
    if labels and all(map(labels.find, numbers)):
        numbers = {cell: labels.find(cell) for cell in numbers}
    spellings: dict[object, str] = {}
    names = {}
    for cell, number in numbers.items():
        if labels:
            number = number or labels.find(cell)
            sound, cure = 1 <= (number or 0) <= len(labels), labels.hint()
        elif numbered:
            sound, cure = number is not None and 0 <= number < 10**9, "The others are numbers."
        else:
            number, sound = None, is_label(cell) and not formula_fault(cell)
            cure = f"A label has 1 to {MAX_LABEL_LENGTH} printable characters, and no comma."
        if not sound:
            fault = formula_fault(cell) or f"{quoted(cell)} is not a position. {cure}"
            raise table.error(fault, cells.index(cell), [column], "position")
        names[cell] = (
            spellings.setdefault(natural_key(cell), cell) if number is None else str(number)
        )
    return Coded.of([names[cell] for cell in cells])
