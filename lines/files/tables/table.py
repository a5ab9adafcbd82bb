"""The table in a file: the right sheet, its header row, and the rows below."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lines.files.choices import Question
from lines.files.context import FileError, ImportContext


@dataclass(frozen=True, eq=False)
class Table:
    """`titles` are the header row as written; `headers` name blank and repeated ones too.

    Rows may be shorter than the header. `numbers` are theirs in the file.
    """

    context: ImportContext
    titles: list[str]
    headers: list[str]
    header_row: int
    rows: list[list[str]]
    numbers: list[int]
    description: str = ""
    separator: str = ""

    def column(self, index: int) -> list[str]:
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
