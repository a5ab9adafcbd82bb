"""Bringing a database up to this version. `alias` names one of Django's connections."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import call_command
from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.migrations.loader import MigrationLoader

from lines.services.errors import Conflict

APP = "lines"
START_UP_LOCK = int.from_bytes(b"pickweb")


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
    """Hold a lock, so that web servers starting together on PostgreSQL migrate one at a time."""
    try:
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_lock(%s)", [START_UP_LOCK])
        yield
    finally:
        connection.close()  # which frees the lock
