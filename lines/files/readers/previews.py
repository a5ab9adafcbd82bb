"""How a file is read, for a page that lets the user check and correct it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, tzinfo

from lines.files.choices import Choices, Question
from lines.files.context import FileError, ImportContext, Source
from lines.files.readers.layout import read_layout
from lines.files.readers.log import log_in, log_summary
from lines.files.readers.orders import read_orders
from lines.files.readers.skus import SkuFacts, sku_facts
from lines.files.tables.columns import columns_read
from lines.files.tables.opening import open_table
from lines.files.tables.table import Table
from lines.files.wording import printable, size_of
from optimisation.labels import NO_LABELS, Labels
from optimisation.wording import counted

_ROWS_SHOWN = 8
_COLUMNS_SHOWN = 60


@dataclass(frozen=True)
class Preview:
    """How a file was read.

    `rows` are the first few, as wide as `headers`; `columns` maps field to header.
    `error` is what reading the file would raise. When there is none, `summary` says what the
    file holds.
    """

    description: str
    headers: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    row_count: int
    columns: dict[str, str]
    questions: tuple[Question, ...]
    warnings: tuple[str, ...]
    summary: str
    error: FileError | None
    _read: tuple[ImportContext, object] | None = field(default=None, repr=False, compare=False)

    def result(self) -> tuple[ImportContext, object]:
        """What the file's reader gave, for its `read_` function to go on from. Raises `error`."""
        if self.error or not self._read:
            raise self.error or ValueError("This preview was not made by reading a file.")
        return self._read


def preview(
    source: Source,
    kind: str,
    choices: Choices | None = None,
    remembered: Mapping[str, str] | None = None,
    *,
    dates: bool = True,
    labels: Labels = NO_LABELS,
    due: bool = False,
    skus: Preview | None = None,
    zone: tzinfo = UTC,
) -> Preview:
    """Read one file as far as it goes, to show the user how it is understood.

    Args:
        source: The file.
        kind: "orders", "skus", "layout" or "log".
        choices: The user's answers so far.
        remembered: Each field's header from an earlier upload.
        dates: Whether to read received dates.
        labels: The line's labels, for a layout.
        due: Whether to read due dates.
        skus: The SKU file's preview, whose pack sizes the orders may need.
        zone: Of a log's times that state no offset.

    Returns:
        Its first rows, its questions, and either a summary or the first error.

    Raises:
        FileError: The file holds no table at all.
    """
    context = ImportContext(
        source, kind, choices or Choices(), remembered or {}, keep_going=True, due=due
    )
    if skus and not skus.error and isinstance(facts := skus.result()[1], SkuFacts):
        context.pack_sizes = facts.pack_sizes
    try:
        table = open_table(context)
    except FileError as error:  # a guess at an open question may be the real cause
        raise next(iter(context.unanswered), error) from None
    summary, result = "", None
    try:
        summary, result = _read(table, dates, labels, zone)
    except FileError as error:
        context.unanswered.append(error)
    headers = table.headers[:_COLUMNS_SHOWN]
    return Preview(
        description=table.description,
        headers=tuple(map(printable, headers)),
        rows=tuple(
            tuple(map(printable, (row + [""] * len(headers))[: len(headers)]))
            for row in table.rows[:_ROWS_SHOWN]
        ),
        row_count=len(table.rows),
        columns=columns_read(context),
        questions=tuple(context.questions.values()),
        warnings=tuple(context.warnings),
        summary="" if context.unanswered else summary,
        error=next(iter(context.unanswered), None),
        _read=(context, result),
    )


def _read(table: Table, dates: bool, labels: Labels, zone: tzinfo) -> tuple[str, object]:
    """A summary of the file, and its reader's result."""
    if table.context.kind == "orders":
        orders = read_orders(table, dates=dates)
        return size_of(orders.demand), orders
    if table.context.kind == "log":
        log = log_in(table, labels, zone)
        return log_summary(log), log
    if table.context.kind == "skus":
        facts = sku_facts(table, dates=dates)
        return counted(len(facts.attributes), "SKU"), facts
    reading = read_layout(table, labels)
    skus, positions = len(set(reading.layout) - {None}), len(reading.layout)
    return f"{counted(skus, 'SKU')} on {counted(positions, 'position')}", reading
