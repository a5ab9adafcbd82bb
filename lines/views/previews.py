"""How uploaded files were read, with a control for each thing that the user may correct.

The browser sends the files again with every correction, so nothing is stored until
all of it is right.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from django.http import QueryDict

from lines import files
from lines.files.choices import COLUMN_KEY
from lines.services.planning import uploads
from lines.views.base import PageRequest
from optimisation import InputError

TITLES = {"orders": "Orders", "skus": "SKU details", "layout": "Today's layout", "log": "Pick log"}
JOINABLE = (f"{COLUMN_KEY}order", f"{COLUMN_KEY}sku")


@dataclass(frozen=True)
class Control:
    """A select. It is blank while the reader's own answer stands."""

    name: str
    question: files.Question
    chosen: str
    joinable: bool
    joined_with: str

    @property
    def automatic(self) -> str:
        answer = self.question.answer
        return next((o.label for o in self.question.options if o.value == answer), answer or "")


@dataclass(frozen=True)
class FilePreview:
    kind: str
    title: str
    name: str
    preview: files.Preview
    controls: list[Control]
    remembered: dict[str, str]  # the centre's earlier choices that this reading goes by
    forget: bool

    @property
    def in_question(self) -> bool:
        """The user is correcting it, or ought to."""
        return bool(self.preview.error) or any(control.chosen for control in self.controls)

    @property
    def headers(self) -> list[tuple[str, str]]:
        """Each header, with the field that was read from it."""
        columns = self.preview.columns
        read = {
            part: name for name, header in columns.items() for part in (header, *header.split("+"))
        }
        return [(header, read.get(header, "")) for header in self.preview.headers]


@dataclass
class Upload:
    """`contents` is there when everything could be read; otherwise `error` says why not."""

    previews: list[FilePreview] = field(default_factory=list)
    contents: Any = None
    error: str = ""


def examine(
    request: PageRequest, destination: uploads.Destination, read: Callable[..., Any]
) -> Upload:
    upload, sources, choices = Upload(), uploads.sources(request.FILES, destination.kinds), {}
    forget = request.POST.getlist("forget")
    try:
        for kind, source in sources.items():
            choices[kind] = files.Choices().answering(_answers(request.POST, kind))
            remembered = request.centre.column_choices.get(kind, {})
            hints = {} if kind in forget else remembered
            seen = files.preview(
                source,
                kind,
                choices[kind],
                hints,
                dates=destination.line is None,
                due=destination.due_dates,
                labels=destination.labels,
            )
            used = {
                name: header
                for name, header in remembered.items()
                if kind in forget
                or (name not in choices[kind].columns and seen.columns.get(name) == header)
            }
            controls = [_control(request.POST, kind, question) for question in seen.questions]
            upload.previews.append(
                FilePreview(kind, TITLES[kind], source.name, seen, controls, used, kind in forget)
            )
        if (needed := destination.kinds[0]) not in sources:
            raise InputError(f"Choose the file with the {needed}.")
        upload.contents = read(request.centre, sources, choices, destination, forget=forget)
    except InputError as error:
        upload.error = str(error)
    return upload


def _answers(posted: QueryDict, kind: str) -> dict[str, str]:
    prefix = f"{kind}-"
    answers = {
        name.removeprefix(prefix): value
        for name, value in posted.dict().items()
        if name.startswith(prefix) and isinstance(value, str)
    }
    for key in JOINABLE:
        first, second = (
            answers.get(key) or answers.get(f"{key}-automatic"),
            answers.get(f"{key}-and"),
        )
        if first and second:
            answers[key] = f"{first}+{second}"
    return answers


def _control(posted: QueryDict, kind: str, question: files.Question) -> Control:
    name = f"{kind}-{question.key}"
    chosen, joined_with = posted.get(name, ""), posted.get(f"{name}-and", "")
    if joined_with:
        chosen = chosen or posted.get(f"{name}-automatic", "")
    return Control(name, question, chosen, question.key in JOINABLE, joined_with)
