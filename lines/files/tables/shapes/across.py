"""Which of a grid's columns hold quantities: as chosen, or as their titles and values say."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cache

from lines.files.choices import GRID_COLUMNS, GRID_KEY, LEAVE, TAKE
from lines.files.fields import locate, recognise
from lines.files.tables import titles
from lines.files.tables.codes import code_fault
from lines.files.tables.quantities import readings, whole_number
from lines.files.tables.table import Table
from lines.files.wording import all_quoted, quoted

NOTHING = ("", "-", "\u2013")

Verdicts = dict[int, str | None]  # by column: TAKE, LEAVE, or None while in doubt


class Amounts:
    """The whole numbers in a table's first rows, by column. Anything else counts as 0."""

    def __init__(self, table: Table) -> None:
        sample, value = table.sample(), cache(lambda cell: whole_number(cell) or 0)
        self.rows = len(sample.rows)
        self.of = cache(lambda column: list(map(value, sample.column(column))))

    def total(self, columns: Collection[int]) -> list[int]:
        return [sum(row) for row in zip([0] * self.rows, *map(self.of, columns), strict=True)]

    def add_up(self, parts: Collection[int], whole: int) -> bool:
        return any(self.of(whole)) and self.total(parts) == self.of(whole)


def numeric_columns(table: Table, used: Collection[int]) -> list[int]:
    """The columns of numbers, or of nothing, whose title may be a code."""
    return [
        column
        for column, title in enumerate(table.titles)
        if title and column not in used and not titles.is_heading(title) and _numeric(table, column)
    ]


def quantity_columns(table: Table, used: Collection[int], field: str) -> list[int]:
    """The columns of quantities, whose titles are of this field. Each becomes a question."""
    context = table.context
    verdicts = _verdicts(table, used, field)
    for header, answer in context.choices.grid.items():
        if len(found := locate(table.headers, header)) != 1 or found[0] not in verdicts:
            raise context.error(
                f"No column that could hold quantities is headed {quoted(header)}.",
                row=table.header_row,
                field="grid",
            )
        verdicts[found[0]] = answer
    questions = [
        context.note(GRID_KEY + header, f"Does {quoted(header)} hold quantities?", GRID_COLUMNS, v)
        for header, v in ((table.headers[column], v) for column, v in verdicts.items())
    ]
    if unsure := [table.headers[column] for column, v in verdicts.items() if v is None]:
        raise context.error(
            f"{all_quoted(unsure)} may hold quantities to pick, or something else, such as a "
            "total, stock or a price. Choose whether to take it or leave it.",
            row=table.header_row,
            question=next(question for question in questions if question.open),
        )
    amounts = [column for column, verdict in verdicts.items() if verdict == TAKE]
    _check_titles(table, used, amounts, field)
    _check_repeats(table, amounts)
    if unread := [table.titles[column] for column, v in verdicts.items() if v == LEAVE]:
        context.warn(f"Not read as quantities: {all_quoted(unread)}.")
    return amounts


def _verdicts(table: Table, used: Collection[int], field: str) -> Verdicts:
    free = [column for column, title in enumerate(table.titles) if title and column not in used]
    if field == "size" and not any(titles.is_size(table.titles[column]) for column in free):
        field = "sku"  # sizes of a kind unknown, or colours
    amounts = Amounts(table)
    sure = [c for c in numeric_columns(table, used) if _is_code(table.titles[c], field)]
    among = range(sure[0], sure[-1] + 1) if sure else range(0)
    verdicts: Verdicts = {}
    times = Counter(table.titles)
    for column in free:
        title = table.titles[column]
        if not titles.is_heading(title) and _is_code(title, field):
            # Text may stand beside the quantities. Among them it is a mistake, to be refused.
            verdicts[column] = TAKE if column in among else LEAVE
        elif titles.is_tally(title) or not _whole(table, column):
            verdicts[column] = LEAVE
        elif titles.is_heading(title):
            match = recognise(title)
            branch = field == "order" and match is not None and match.field == field
            amid = column in among and times[title] == 1
            verdicts[column] = None if amid or branch else LEAVE
        elif titles.says_total(title):
            verdicts[column] = _subtotal(table, amounts, column, set(sure))
        elif field != "size" and (column in among or titles.is_written_as_code(title)):
            verdicts[column] = None if _qualifies_neighbour(table, column) else TAKE
        else:
            verdicts[column] = None
    _weigh_totals(table, amounts, verdicts)
    return verdicts


def _is_code(title: str, field: str) -> bool:
    if field == "size":
        return titles.is_size(title)
    return not (titles.sounds_like_heading(title) or titles.says_total(title))


def _qualifies_neighbour(table: Table, column: int) -> bool:
    """Whether a title is like "B1 price" beside "B1"."""
    before = table.titles[column - 1] if column else ""
    return bool(before) and table.titles[column].startswith(f"{before} ")


def _subtotal(table: Table, amounts: Amounts, column: int, sure: set[int]) -> str | None:
    """A title with "total" in it is a subtotal if it sums its neighbours. A branch may be called
    "Total Sports"."""
    leads = table.titles[column].casefold().startswith("total ")
    target = amounts.of(column)
    for step in (-1, 1):
        at, running = column + step, [0] * amounts.rows
        while at in sure and running <= target:
            running = [a + b for a, b in zip(running, amounts.of(at), strict=True)]
            if running == target and (abs(at - column) > 1 or not leads):
                return LEAVE
            at += step
    return LEAVE if len(sure) > 1 and amounts.add_up(sure, column) else TAKE if leads else None


def _weigh_totals(table: Table, amounts: Amounts, verdicts: Verdicts) -> None:
    """Let a column of totals settle the doubts, and doubt a column that looks like one."""
    taken = [column for column, verdict in verdicts.items() if verdict == TAKE]
    unsure = [column for column, verdict in verdicts.items() if verdict is None]
    totals = [
        column
        for column, verdict in verdicts.items()
        if verdict == LEAVE and titles.is_total(table.titles[column]) and any(amounts.of(column))
    ]
    for total in totals[-1:]:
        before = [column for column in taken if column < total]
        if amounts.add_up(taken, total):
            verdicts |= dict.fromkeys(unsure, LEAVE)
            return
        if amounts.add_up(taken + unsure, total):
            verdicts |= dict.fromkeys(unsure, TAKE)
            return
        if len(totals) == 1 and amounts.add_up(before, total):
            verdicts |= dict.fromkeys(taken[len(before) :])
            return
        gap = [a - b for a, b in zip(amounts.of(total), amounts.total(taken), strict=True)]
        for column, verdict in verdicts.items():
            missed = verdict != TAKE and column not in totals and amounts.of(column) == gap
            extra = verdict == TAKE and amounts.of(column) == [-units for units in gap]
            if missed or extra:
                verdicts[column] = None
    for edge in taken[:1] + taken[-1:] if len(taken) > 2 and amounts.rows > 1 else ():
        parts = [column for column in taken if column != edge]
        coded = any(map(str.isdigit, table.titles[edge])) or titles.is_size(table.titles[edge])
        if not coded and amounts.add_up(parts, edge):
            verdicts[edge] = None


def _check_titles(table: Table, used: Collection[int], amounts: Sequence[int], field: str) -> None:
    context = table.context
    for column in amounts:
        if fault := code_fault(table.titles[column], field):
            raise context.error(
                fault, row=table.header_row, column=table.headers[column], field=field
            )
    for number, row in zip(table.numbers, table.rows, strict=True):
        for column in range(min(used), len(row)):
            headed = column in used or (column < len(table.titles) and table.titles[column])
            if not headed and readings(row[column]):
                raise context.error(
                    f"Column {column + 1} has a quantity and no header. Head it, or delete it.",
                    row=number,
                    field=field,
                )


def _check_repeats(table: Table, amounts: Sequence[int]) -> None:
    times = Counter(table.titles[column] for column in amounts)
    twice = [title for title, count in times.items() if count > 1]
    if len(twice) > 1 and all(titles.is_named_size(title.rpartition("-")[2]) for title in twice):
        raise table.context.error(
            f"The sizes {all_quoted(twice)} stand more than once. Put each style in the row just "
            "above its sizes, with the orders in the first column.",
            row=table.header_row,
        )
    if twice:
        table.context.warn(f"Columns under the same header are added up: {all_quoted(twice)}.")


def _numeric(table: Table, column: int) -> bool:
    distinct = set(table.column(column)).difference(NOTHING)
    return not distinct or any(map(readings, distinct))


def _whole(table: Table, column: int) -> bool:
    """Whether a column has numbers, and none with a fraction."""
    numbers = list(filter(readings, set(table.column(column))))
    return bool(numbers) and all(whole_number(cell) is not None for cell in numbers)
