"""How uploaded files were read, with a control for each thing that the user may correct.

The browser sends the files again with every correction, so nothing is stored until
all of it is right.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from django.http import QueryDict

from lines import files
from lines.files.choices import COLUMN_KEY, GRID_KEY, LEAVE, TAKE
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
class Tick:
    """A box that turns a grid's column from read to left out, or back. Only ticked ones are
    sent, so a grid may have thousands."""

    name: str
    header: str
    value: str
    ticked: bool


@dataclass(frozen=True)
class FilePreview:
    kind: str
    title: str
    name: str
    preview: files.Preview
    controls: list[Control]
    remembered: dict[str, str]  # the centre's earlier choices that this reading goes by
    forget: bool
    ticks: list[Tick]

    @property
    def tick_groups(self) -> list[tuple[str, list[Tick]]]:
        legends = {LEAVE: "Leave out these columns", TAKE: "Read these as quantities too"}
        return [
            (legend, ticks)
            for value, legend in legends.items()
            if (ticks := [tick for tick in self.ticks if tick.value == value])
        ]

    @property
    def in_question(self) -> bool:
        """The user is correcting it, or ought to."""
        chosen = [c.chosen for c in self.controls] + [tick.ticked for tick in self.ticks]
        return bool(self.preview.error) or any(chosen)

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
    upload, sources = Upload(), uploads.sources(request.FILES, destination.kinds)
    choices: dict[str, files.Choices] = {}
    forget = request.POST.getlist("forget")

    @cache
    def look(kind: str) -> files.Preview:
        choices[kind] = files.Choices().answering(_answers(request.POST, kind))
        skus = None
        if kind == "orders" and "skus" in sources:
            with suppress(InputError):  # it is raised in its turn
                skus = look("skus")
        return files.preview(
            sources[kind],
            kind,
            choices[kind],
            {} if kind in forget else request.centre.column_choices.get(kind, {}),
            dates=destination.line is None,
            due=destination.due_dates,
            labels=destination.labels,
            skus=skus,
            zone=request.centre.zone,
        )

    try:
        for kind, source in sources.items():
            seen, remembered = look(kind), request.centre.column_choices.get(kind, {})
            used = {
                name: header
                for name, header in remembered.items()
                if kind in forget
                or (name not in choices[kind].columns and seen.columns.get(name) == header)
            }
            settled = [q for q in seen.questions if q.key.startswith(GRID_KEY) and not q.open]
            ticks = [_tick(request.POST, kind, question) for question in settled]
            controls = [
                _control(request.POST, kind, question)
                for question in seen.questions
                if question.open or not question.key.startswith(GRID_KEY)
            ]
            upload.previews.append(
                FilePreview(
                    kind, TITLES[kind], source.name, seen, controls, used, kind in forget, ticks
                )
            )
        if (needed := destination.kinds[0]) not in sources:
            raise InputError(f"Choose the file with the {needed}.")
        previews = {shown.kind: shown.preview for shown in upload.previews}
        upload.contents = read(
            request.centre, sources, choices, destination, forget=forget, previews=previews
        )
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


def _tick(posted: QueryDict, kind: str, question: files.Question) -> Tick:
    name = f"{kind}-{question.key}"
    chosen, other = posted.get(name, ""), LEAVE if question.answer == TAKE else TAKE
    return Tick(name, question.key.removeprefix(GRID_KEY), chosen or other, bool(chosen))
