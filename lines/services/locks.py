"""Row locks.

To rule out deadlocks they are taken in this order: idempotency key, allocation, centre, line or
other master data, release, wave, run.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, TypeVar

from django.db import connection, transaction
from django.db.models import Model, QuerySet
from django.http import Http404

Stored = TypeVar("Stored", bound=Model)

_sqlite_turn = threading.RLock()


def locked(row: Stored) -> Stored:
    """A fresh copy of the row, locked until the transaction ends.

    SQLite ignores row locks, but there a transaction locks the whole database.
    """
    fresh = type(row)._default_manager.select_for_update(no_key=True).filter(pk=row.pk).first()
    if fresh is None:
        raise Http404
    return fresh


def lock_all(rows: QuerySet[Any]) -> None:
    """Lock these rows until the transaction ends."""
    list(rows.select_for_update(no_key=True, of=["self"]).order_by("pk").values_list("pk"))


@contextmanager
def atomic_in_turn() -> Iterator[None]:
    """A transaction for calls that come thick and fast.

    SQLite makes a waiting writer sleep and try again, for up to 100 ms a time. Queueing
    this process's callers on a lock serves them in turn, without the sleeps.
    """
    # A caller already in a transaction holds SQLite's lock, and must not wait for ours.
    take_turns = connection.vendor == "sqlite" and not connection.in_atomic_block
    with _sqlite_turn if take_turns else nullcontext(), transaction.atomic():
        yield
