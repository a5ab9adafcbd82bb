"""One reading of one file: what was asked, what was answered, and what to warn of."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lines.files.choices import Choices, Option, Question
from lines.files.wording import printable, quoted
from optimisation.errors import InputError


@dataclass(frozen=True)
class Source:
    """A file. Its name serves in messages only: the format is told from the bytes."""

    name: str
    data: bytes = field(repr=False)


class FileError(InputError):
    """Bad input in the file of this `kind`. An answer to `question`, if any, may cure it."""

    kind = ""
    question: Question | None = None


@dataclass
class ImportContext:
    """The state of one file's import. An open question stops it, unless `keep_going` is set."""

    source: Source
    kind: str
    choices: Choices
    remembered: Mapping[str, str]
    keep_going: bool = False
    sheet: str = ""
    questions: dict[str, Question] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    unanswered: list[FileError] = field(default_factory=list)

    def note(
        self, key: str, label: str, options: Mapping[str, str], answer: str | None
    ) -> Question:
        """Record a question, so that a preview can offer it."""
        offered = tuple(Option(*option) for option in options.items())
        self.questions[key] = Question(key, label, offered, answer)
        return self.questions[key]

    def ask(self, doubt: FileError) -> None:
        """Stop for an answer. A preview goes on with the caller's guess, to have rows to show."""
        if not self.keep_going:
            raise doubt
        self.unanswered.append(doubt)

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
