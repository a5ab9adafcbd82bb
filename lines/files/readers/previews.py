"""How a file is read, for a page that lets the user check and correct it."""

from collections.abc import Mapping
from dataclasses import dataclass

from lines.files.choices import Choices, Question
from lines.files.context import FileError, ImportContext, Source
from lines.files.readers.layout import read_layout
from lines.files.readers.log import log_in, log_summary
from lines.files.readers.orders import read_orders
from lines.files.readers.skus import sku_facts
from lines.files.readers.wave import columns_read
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


def preview(
    source: Source,
    kind: str,
    choices: Choices | None = None,
    remembered: Mapping[str, str] | None = None,
    *,
    dates: bool = True,
    labels: Labels = NO_LABELS,
    due: bool = False,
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

    Returns:
        Its first rows, its questions, and either a summary or the first error.

    Raises:
        FileError: The file holds no table at all.
    """
    context = ImportContext(
        source, kind, choices or Choices(), remembered or {}, keep_going=True, due=due
    )
    try:
        table = open_table(context)
    except FileError as error:  # a guess at an open question may be the real cause
        raise next(iter(context.unanswered), error) from None
    summary = ""
    try:
        summary = _summary(table, dates, labels)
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
    )


def _summary(table: Table, dates: bool, labels: Labels) -> str:
    if table.context.kind == "orders":
        return size_of(read_orders(table, dates=dates).demand)
    if table.context.kind == "log":
        return log_summary(log_in(table, labels))
    if table.context.kind == "skus":
        return counted(len(sku_facts(table, dates=dates).attributes), "SKU")
    layout = read_layout(table, labels).layout
    return f"{counted(len(set(layout) - {None}), 'SKU')} on {counted(len(layout), 'position')}"
