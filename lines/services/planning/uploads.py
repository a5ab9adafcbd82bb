"""Uploaded files, read with the column choices that their centre remembers."""

from collections.abc import Collection, Mapping

from django.core.files.uploadedfile import UploadedFile

from lines import files
from lines.files.limits import MAX_UPLOAD_BYTES
from lines.models import DistributionCentre
from lines.services.planning.waves import Contents

KINDS = ("orders", "skus", "layout")


def sources(uploaded: Mapping[str, object]) -> dict[str, files.Source]:
    """The files by kind. One byte past the limit is enough for the reader to refuse a file."""
    return {
        kind: files.Source(upload.name or kind, upload.read(MAX_UPLOAD_BYTES + 1))
        for kind in KINDS
        if isinstance(upload := uploaded.get(kind), UploadedFile)
    }


def read(
    centre: DistributionCentre,
    given: Mapping[str, files.Source],
    choices: Mapping[str, files.Choices],
    *,
    locations: int | None = None,
    forget: Collection[str] = (),
) -> Contents:
    """Read a wave, or a day's pending demand, from its files. Nothing is stored.

    Args:
        centre: Whose remembered columns are used.
        given: The files, by kind.
        choices: The user's answers to what each kind of file leaves in doubt.
        locations: The size of the wave's line; None for pending demand, with its received dates.
        forget: Kinds whose remembered columns are not used, and go once this is stored.

    Raises:
        FileError: A file cannot be read, or needs a choice.
    """
    remembered = centre.column_choices
    forgotten = {kind: dict.fromkeys(remembered.get(kind, ()), "") for kind in forget}
    named = {
        kind: {**forgotten.get(kind, {}), **chosen.columns} for kind, chosen in choices.items()
    }
    reading = files.read_wave(
        given["orders"],
        given.get("skus"),
        given.get("layout"),
        choices=choices,
        remembered={kind: known for kind, known in remembered.items() if kind not in forget},
        locations=locations,
        dates=locations is None,
    )
    return Contents(
        reading.demand,
        reading.layout,
        reading.skus,
        reading.warnings,
        reading.received,
        columns={kind: columns for kind, columns in named.items() if columns},
        barcodes=reading.barcodes,
    )
