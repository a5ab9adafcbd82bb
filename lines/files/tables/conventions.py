"""Cells that can be read in more than one way, as 1,200 and 01/02/2024 can."""

from collections.abc import Hashable, Mapping

# For each cell, its value under each convention that makes sense of it.
Readings = Mapping[str, Mapping[str, Hashable]]


def proven_convention(read: Readings) -> str | None:
    """The convention of the cells that allow only one, if there are any and they agree."""
    proven = {name for values in read.values() if len(values) == 1 for name in values}
    return proven.pop() if len(proven) == 1 else None


def first_in_doubt(read: Readings) -> str | None:
    return next((cell for cell, values in read.items() if len(set(values.values())) > 1), None)
