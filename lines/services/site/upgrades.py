"""Bringing a database up to this version. `alias` names one of Django's connections."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager

from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.migrations.loader import MigrationLoader

from lines.services.errors import Conflict

APP = "lines"
START_UP_LOCK = int.from_bytes(b"pickweb")
LOCK_POLL_SECONDS = 0.5


def migrate(alias: str = DEFAULT_DB_ALIAS) -> None:
    """Apply the missing migrations. Raises `Conflict` if a later version has used the database."""
    loader = MigrationLoader(connections[alias])
    unknown = set(loader.applied_migrations) - set(loader.disk_migrations)
    if any(app == APP for app, _ in unknown):
        raise Conflict(
            "A later version of Pickweb has used this database. Install that version, "
            "or restore a backup made before the upgrade."
        )
    call_command("migrate", database=alias, interactive=False, verbosity=0)


def has_tables(alias: str) -> bool:
    return any(app == APP for app, _ in MigrationLoader(connections[alias]).applied_migrations)


def is_current(alias: str) -> bool:
    loader = MigrationLoader(connections[alias])
    return set(loader.applied_migrations) == set(loader.disk_migrations)


@contextmanager
def start_up_lock() -> Iterator[None]:
    """Hold a lock, so that web servers starting together on PostgreSQL migrate one at a time.

    The lock is a transaction's, on a second connection. Behind a pooler such as PgBouncer, a
    session's lock would outlive us, and a server that blocked on it would use up the pool.
    """
    with closing(connection), closing(connection.copy()) as holder:
        if holder.vendor == "postgresql":
            holder.set_autocommit(False)
            while not _try_lock(holder):
                holder.rollback()
                time.sleep(LOCK_POLL_SECONDS)
        yield


def _try_lock(holder: BaseDatabaseWrapper) -> bool:
    with holder.cursor() as cursor:
        cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")
        cursor.execute("SELECT pg_try_advisory_xact_lock(%s)", [START_UP_LOCK])
        return bool(cursor.fetchone()[0])
