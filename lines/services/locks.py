from typing import TypeVar

from django.db.models import Model
from django.http import Http404

Stored = TypeVar("Stored", bound=Model)


def locked(row: Stored) -> Stored:
    """A fresh copy of the row, locked until the transaction ends.

    SQLite ignores row locks, but there a transaction locks the whole database.
    """
    fresh = type(row)._default_manager.select_for_update(no_key=True).filter(pk=row.pk).first()
    if fresh is None:
        raise Http404
    return fresh
