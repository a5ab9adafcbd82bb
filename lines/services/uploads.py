"""Uploaded files, read with the column choices that their centre remembers."""

from collections.abc import Mapping

from django.core.files.uploadedfile import UploadedFile

from lines import files
from lines.files.limits import MAX_UPLOAD_BYTES
from lines.models import DistributionCentre
from lines.services.waves import Contents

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
) -> Contents:
    """A wave for a line of `locations`; without, pending demand with its received dates."""
    reading = files.read_wave(
        **given,
        choices=choices,
        remembered=centre.column_choices,
        locations=locations,
        dates=locations is None,
    )
    return Contents(
        reading.demand,
        reading.layout,
        reading.skus,
        reading.warnings,
        reading.received,
        columns={kind: chosen.columns for kind, chosen in choices.items() if chosen.columns},
    )
