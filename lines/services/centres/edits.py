"""The one way in which master data is added, changed and deleted.

A caller's copy of a stored row may be stale, so it only says which row is meant. The changes
go to a fresh copy under a lock, and are recorded. The centre is locked before the row, as it is
for an upload, so that a centre's edits and uploads take turns.
"""

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Model

from lines.models import DistributionCentre
from lines.services.centres import audit
from lines.services.locks import locked

Row = TypeVar("Row", bound=Model)
Changes = Mapping[str, Any]

# The record says that these changed, but not to what. A webhook's URL may hold a key.
SECRET_FIELDS = ("password", "secret", "url")


@transaction.atomic
def save(
    row: Row, changes: Changes | None, *, noun: str, user: User | None
) -> tuple[Row, set[str]]:
    """Add a new row, or change some fields of a stored one.

    Args:
        row: A new row, or any copy of a stored one.
        changes: New values by field; None for a new row.
        noun: What the record calls such a row, as in "changed line".
        user: Who does it.

    Returns:
        The row as it is now stored, and the fields that changed. A new row has none.

    Raises:
        ValidationError: The row would be invalid.
        Http404: The row or its centre has been deleted.
    """
    if row.pk is None:
        return _add(row, noun, user), set()
    if changes is None:
        raise TypeError(f"Name the changes to a stored {noun}: it is never saved whole.")
    row = lock(row)
    changed = [name for name, value in changes.items() if getattr(row, name) != value]
    if changed:
        before = _values(row, changed)
        for name in changed:
            setattr(row, name, changes[name])
        row.full_clean()
        row.save(update_fields=changed)
        after = _values(row, changed)
        audit.record(_centre(row), user, f"changed {noun}", row, before=before, after=after)
    return row, set(changed)


@transaction.atomic
def delete(row: Model, *, noun: str, user: User | None) -> None:
    """Delete a row, and record what it held.

    Raises:
        RestrictedError: Other rows need it.
        Http404: It has already been deleted.
    """
    row = lock(row)
    audit.record(_centre(row), user, f"deleted {noun}", row, before=_values(row))
    row.delete()


def lock(row: Row) -> Row:
    """A fresh copy of the row, with its centre and then itself locked."""
    centre = _centre(row)
    if centre and centre != row:
        locked(centre)
    return locked(row)


def _add(row: Row, noun: str, user: User | None) -> Row:
    centre = _centre(row)
    if centre and centre.pk:
        locked(centre)
    row.full_clean()
    row.save()
    audit.record(_centre(row), user, f"added {noun}", row, after=_values(row))
    return row


def _centre(row: Model) -> DistributionCentre | None:
    return getattr(row, "centre", None)  # a user has none


def _values(row: Model, names: Collection[str] = ()) -> dict[str, Any]:
    """These fields, or else all, as the record shows them."""
    values = {}
    for name in names or [f.name for f in row._meta.fields if f.name not in ("id", "centre")]:
        value = "(hidden)" if name in SECRET_FIELDS else getattr(row, name)
        is_json = isinstance(value, str | int | float | list | dict | None)
        values[name] = value if is_json else str(value)
    return values
