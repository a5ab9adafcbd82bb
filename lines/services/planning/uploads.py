"""Uploaded files, read with the column choices that their centre remembers."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from django.core.files.uploadedfile import UploadedFile

from lines import files
from lines.files.limits import MAX_UPLOAD_BYTES
from lines.files.named_columns import ByKind, NamedColumns
from lines.models import DistributionCentre, PickingLine
from lines.services.planning.waves import Contents
from optimisation.labels import NO_LABELS, Labels
from optimisation.wording import listed

KINDS = ("orders", "skus", "layout")


@dataclass(frozen=True)
class Destination:
    """Where orders are to be picked: on a line, or for pending demand on one of several."""

    line: PickingLine | None
    labels: Labels
    due_dates: bool = False
    kinds: tuple[str, ...] = KINDS  # of the files that it takes; the first is needed

    @classmethod
    def wave_on(cls, line: PickingLine) -> "Destination":
        return cls(line, line.position_labels)

    @classmethod
    def day_on(cls, lines: Iterable[PickingLine]) -> "Destination":
        """A pin holds on whichever line gets its SKU, so labels count only if all share them."""
        labels = {line.position_labels for line in lines}
        return cls(None, labels.pop() if len(labels) == 1 else NO_LABELS)

    @classmethod
    def backlog_of(cls, centre: DistributionCentre) -> "Destination":
        return replace(cls.day_on(centre.lines.all()), due_dates=True)


def sources(
    uploaded: Mapping[str, object], kinds: Iterable[str] = KINDS
) -> dict[str, files.Source]:
    """The files by kind. One byte past the limit is enough for the reader to refuse a file."""
    return {
        kind: files.Source(upload.name or kind, upload.read(MAX_UPLOAD_BYTES + 1))
        for kind in kinds
        if isinstance(upload := uploaded.get(kind), UploadedFile)
    }


def read(
    centre: DistributionCentre,
    given: Mapping[str, files.Source],
    choices: Mapping[str, files.Choices],
    destination: Destination,
    *,
    forget: Collection[str] = (),
    columns: NamedColumns | None = None,
    previews: Mapping[str, files.Preview] | None = None,
) -> Contents:
    """Read a wave, or a day's pending demand, from its files. Nothing is stored.

    Args:
        centre: Whose remembered columns are used.
        given: The files, by kind.
        choices: The user's answers to what each kind of file leaves in doubt.
        destination: Where it is to be picked. Only pending demand has received dates.
        forget: Kinds whose remembered columns are not used, and go once this is stored.
        columns: Columns named as `FIELD=HEADER`, beside those in `choices`.
        previews: Those made of these files with the same choices, which are not read again.

    Raises:
        FileError: A file cannot be read, or needs a choice.
        InputError: No file has one of `columns`.
    """
    line, columns = destination.line, columns or NamedColumns()
    choices, remembered = answers(centre, given, choices, forget, columns)
    reading = files.read_wave(
        given["orders"],
        given.get("skus"),
        given.get("layout"),
        choices=choices,
        remembered=remembered,
        locations=line.locations if line else None,
        dates=line is None,
        due=destination.due_dates,
        labels=destination.labels,
        done={kind: seen.result() for kind, seen in (previews or {}).items()},
    )
    unread = ["received"] * (line is not None) + ["due"] * (not destination.due_dates)
    found = columns.found_in(reading.columns, unread)
    return Contents(
        reading.demand,
        reading.layout,
        reading.skus,
        (*reading.warnings, *(_unlike_the_line(reading, line) if line else ())),
        reading.received,
        columns=to_remember(centre, choices, forget, found),
        columns_read=reading.columns,
        barcodes=reading.barcodes,
        sized=reading.sized,
        labels=reading.labels,
        due=reading.due,
    )


def answers(
    centre: DistributionCentre,
    kinds: Collection[str],
    choices: Mapping[str, files.Choices],
    forget: Collection[str],
    columns: NamedColumns,
) -> tuple[dict[str, files.Choices], ByKind]:
    """For each kind of file: its choices, and the headers to use if it has them."""
    chosen = {kind: choices.get(kind) or files.Choices() for kind in kinds}
    for kind, firm in columns.firm.items():
        chosen[kind] = replace(chosen[kind], columns={**chosen[kind].columns, **firm})
    kept = {kind: known for kind, known in centre.column_choices.items() if kind not in forget}
    return chosen, {kind: {**kept.get(kind, {}), **columns.wherever} for kind in kinds}


def to_remember(
    centre: DistributionCentre,
    choices: Mapping[str, files.Choices],
    forget: Collection[str],
    found: ByKind,
) -> ByKind:
    """The columns that were chosen or `found`, by kind. A blank header forgets its field."""
    forgotten = {kind: dict.fromkeys(centre.column_choices.get(kind, ()), "") for kind in forget}
    named = {
        kind: {**forgotten.get(kind, {}), **found.get(kind, {}), **chosen.columns}
        for kind, chosen in choices.items()
    }
    return {kind: headers for kind, headers in named.items() if headers}


def _unlike_the_line(reading: files.Reading, line: PickingLine) -> Iterator[str]:
    if reading.labels and not line.labels:
        yield (
            f"Line {line.code} takes its labels from the layout file: {reading.labels}. They can "
            "be changed in the line's settings."
        )
    if names := [reading.labels.name(at) for at in reading.blocked if at not in line.blocked]:
        yield (
            f"The layout file marks {listed(names)} as blocked, and line {line.code} does not, so "
            "plans may put SKUs there. To prevent that, block it in the line's settings."
        )
