"""The state of one file's import: its questions, their answers, and its warnings."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lines.files.choices import Choices, Option, Question
from lines.files.wording import printable, quoted
from optimisation.errors import InputError


@dataclass(frozen=True)
class Source:
    """A file to read.

    Args:
        name: Its name, for messages only. The format is told from the bytes.
        data: Its contents.
    """

    name: str
    data: bytes = field(repr=False)


class FileError(InputError):
    """Bad input in a file.

    Attributes:
        kind: Which file: "orders", "skus", "layout" or "log".
        question: A question whose answer may cure the error, if there is one.
    """

    kind = ""
    question: Question | None = None


@dataclass
class ImportContext:
    """Collects questions and warnings while a file is read, and words its errors.

    An open question stops the reading, unless `keep_going` is set.
    """

    source: Source
    kind: str
    choices: Choices
    remembered: Mapping[str, str]
    keep_going: bool = False
    due: bool = False  # whether due dates are read
    pack_sizes: Mapping[str, int] = field(default_factory=dict)  # from the SKU file
    sheet: str = ""
    questions: dict[str, Question] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    grid_columns: list[str] = field(default_factory=list)  # the headers over a grid's quantities
    unanswered: list[FileError] = field(default_factory=list)

    def note(
        self, key: str, label: str, options: Mapping[str, str], answer: str | None
    ) -> Question:
        """Record a question, so that a preview can offer it."""
        offered = tuple(Option(*option) for option in options.items())
        self.questions[key] = Question(key, label, offered, answer)
        return self.questions[key]

    def ask(self, error: FileError) -> None:
        """Raise an open question's error. With `keep_going`, note it and let the caller guess."""
        if not self.keep_going:
            raise error
        self.unanswered.append(error)

    def error(
        self,
        message: str,
        *,
        row: int | None = None,
        column: str | None = None,
        field: str | None = None,
        question: Question | None = None,
    ) -> FileError:
        error = FileError(
            f"{self._place(row, column)}: {message}",
            file=self.source.name,
            row=row,
            field=field or (question.key if question else self.kind),
        )
        error.kind, error.question = self.kind, question
        return error

    def warn(self, message: str) -> None:
        self.warnings.append(f"{self._place()}: {message}")

    def _place(self, row: int | None = None, column: str | None = None) -> str:
        parts = [
            printable(self.source.name, 200),
            self.sheet and f"sheet {quoted(self.sheet)}",
            row and f"row {row}",
            column and f"column {quoted(column)}",
        ]
        return ", ".join(part for part in parts if isinstance(part, str) and part)
