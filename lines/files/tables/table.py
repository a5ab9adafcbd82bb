"""The table in a file: the right sheet, its header row, and the rows below."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter

from lines.files.choices import Question
from lines.files.context import FileError, ImportContext
from lines.files.systems import System, system_of


@dataclass(frozen=True, eq=False)
class Table:
    """`titles` are the header row as written; `headers` name blank and repeated ones too.

    Rows may be shorter than the header. `numbers` are theirs in the file. `above` are the rows
    before the header, and `merged` is as in `Sheet`. Under two rows of headers, `bands` has each
    column's upper and lower title. `implied` has the header of each field that the table's shape
    settles.
    """

    context: ImportContext
    titles: list[str]
    headers: list[str]
    header_row: int
    rows: list[list[str]]
    numbers: list[int]
    description: str = ""
    separator: str = ""
    above: Sequence[list[str]] = ()
    merged: Sequence[tuple[int, int, int]] = ()
    bands: Mapping[int, tuple[str, str]] = field(default_factory=dict)
    implied: Mapping[str, str] = field(default_factory=dict)
    sizes_across: bool = False

    @cached_property
    def system(self) -> tuple[System | None, dict[str, tuple[int, ...]]]:
        """The system that exported these orders, if it is a known one, and its columns."""
        return system_of(self.headers if self.context.kind == "orders" else ())

    def sample(self, size: int = 200) -> "Table":
        return replace(self, rows=self.rows[:size], numbers=self.numbers[:size])

    def implying(self, **headers: str) -> "Table":
        return replace(self, implied={**self.implied, **headers})

    def with_column(self, title: str, cells: Sequence[str]) -> "Table":
        """The table with one more column, at its right."""
        width = len(self.titles)
        rows = [
            [*row[:width], *[""] * (width - len(row)), cell]
            for row, cell in zip(self.rows, cells, strict=True)
        ]
        return replace(
            self, titles=[*self.titles, title], headers=[*self.headers, title], rows=rows
        )

    def filled(self, column: int, cells: Mapping[int, str]) -> "Table":
        """The table with these cells of a column, by the index of their rows."""
        rows = list(self.rows)
        for index, cell in cells.items():
            rows[index] = rows[index] + [""] * (column + 1 - len(rows[index]))
            rows[index][column] = cell
        return replace(self, rows=rows)

    def column(self, index: int) -> list[str]:
        try:
            return list(map(itemgetter(index), self.rows))
        except IndexError:
            return [row[index] if index < len(row) else "" for row in self.rows]

    def named(self, columns: Sequence[int]) -> str:
        return "+".join(self.headers[column] for column in columns)

    def keeping(self, indices: Sequence[int]) -> "Table":
        return replace(
            self,
            rows=[self.rows[index] for index in indices],
            numbers=[self.numbers[index] for index in indices],
        )

    def without(self, indices: Sequence[int]) -> "Table":
        if not (dropped := set(indices)):
            return self
        return self.keeping([index for index in range(len(self.rows)) if index not in dropped])

    def error(
        self,
        message: str,
        index: int,
        columns: Sequence[int],
        field: str,
        question: Question | None = None,
    ) -> FileError:
        """An error in these columns of the row at this index."""
        return self.context.error(
            message,
            row=self.numbers[index],
            column=self.named(columns),
            field=field,
            question=question,
        )

    def usual_width(self) -> int:
        return Counter(map(len, self.rows)).most_common(1)[0][0]


def running(cells: Sequence[str]) -> list[str]:
    """The cells, with each blank one repeating the one before it."""
    last = ""
    return [last := cell or last for cell in cells]
