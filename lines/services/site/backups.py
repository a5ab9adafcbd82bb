"""Backups. Whichever database is in use, a backup is a SQLite file, and restores into either.

Rows are copied table by table with their keys. Django's `dumpdata` would cut times to
milliseconds and `loaddata` would save millions of order lines one at a time.
"""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import urlsplit

from django.apps import apps
from django.contrib.auth.models import User
from django.core.management.color import no_style
from django.db import DEFAULT_DB_ALIAS as LIVE
from django.db import connection, connections, transaction
from django.db.models import Model

from lines.services.errors import Conflict
from lines.services.site import upgrades
from optimisation import InputError

FILE = "backup"  # the file's database alias
ROWS_AT_ONCE = 500


def back_up(path: Path) -> None:
    """Write the database as it was at one moment, while it stays in use."""
    if path.exists():
        raise InputError(f"{path} exists already. Name a new file.")
    if not upgrades.has_tables(LIVE):
        raise Conflict("The database is empty. Check DATABASE_URL and PICKWEB_DATA_DIR.")
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch) / path.name
        draft.touch(mode=0o600)  # it holds password hashes and webhook secrets
        if connection.vendor == "sqlite":
            _copy_file(connection.settings_dict["NAME"], draft)
        else:
            _copy_from_postgresql(draft)
        draft.rename(path)


def restore(path: Path) -> None:
    """Fill an empty database from a backup of this version or an earlier one; all or nothing."""
    upgrades.migrate(LIVE)
    if User.objects.exists():
        raise Conflict(
            "The database is in use, and a restore overwrites nothing. "
            "Point DATABASE_URL at a new database, or PICKWEB_DATA_DIR at a new folder."
        )
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "backup.sqlite3"  # migrating must leave the backup as it is
        try:
            _copy_file(path, copy)
        except sqlite3.Error as error:
            raise InputError(f"{path} cannot be read as a backup: {error}.") from error
        with _opened(copy):
            if not upgrades.has_tables(FILE):
                raise InputError(f"{path} is not a backup of Pickweb.")
            upgrades.migrate(FILE)
            _copy_tables(FILE, LIVE)


def read_only_uri(path: PurePath) -> str:
    """SQLite refuses a URI that names a host, so a Windows share's goes into the path."""
    uri = urlsplit(path.as_uri())
    return f"file://{f'//{uri.netloc}' if uri.netloc else ''}{uri.path}?mode=ro"


def _copy_file(source: Path | str, target: Path) -> None:
    """Copy a SQLite database consistently, even during writes, with its write-ahead log."""
    with (
        closing(sqlite3.connect(read_only_uri(Path(source).resolve()), uri=True)) as original,
        closing(sqlite3.connect(target)) as copy,
    ):
        original.backup(copy)
        copy.execute("PRAGMA journal_mode=DELETE")  # one file, which a read-only disk can serve


def _copy_from_postgresql(target: Path) -> None:
    if not upgrades.is_current(LIVE):
        raise Conflict("Another version of Pickweb made this database. Back it up with that one.")
    with _opened(target):
        upgrades.migrate(FILE)
        with _snapshot():
            _copy_tables(LIVE, FILE)


@contextmanager
def _snapshot() -> Iterator[None]:
    """One moment of the live database. Within it, tables are streamed and not read whole."""
    usual = connection.settings_dict
    connection.settings_dict = usual | {"DISABLE_SERVER_SIDE_CURSORS": False}
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    finally:
        connection.settings_dict = usual


@contextmanager
def _opened(path: Path) -> Iterator[None]:
    database: Any = {"ENGINE": "django.db.backends.sqlite3", "NAME": path, "OPTIONS": {}}
    connections.settings[FILE] = connections.settings[LIVE] | database
    try:
        yield
    finally:
        connections[FILE].close()
        del connections[FILE], connections.settings[FILE]


def _copy_tables(source: str, target: str) -> None:
    """Replace all the target's rows. Foreign keys are checked at the commit, so any order does."""
    database, style = connections[target], no_style()
    models = [m for m in apps.get_models(include_auto_created=True) if not m._meta.proxy]
    with transaction.atomic(target), database.cursor() as cursor:
        # Migrating has made content types and permissions, perhaps under other keys.
        for statement in database.ops.sql_flush(style, [m._meta.db_table for m in models]):
            cursor.execute(statement)
        for model in models:
            _copy_table(model, source, target)
        for statement in database.ops.sequence_reset_sql(style, models):
            cursor.execute(statement)


def _copy_table(model: type[Model], source: str, target: str) -> None:
    """Copy rows in plain SQL, since `bulk_create` would give each a new time of creation."""
    database, fields = connections[target], model._meta.concrete_fields
    quote = database.ops.quote_name
    insert = (
        f"INSERT INTO {quote(model._meta.db_table)} "
        f"({', '.join(quote(str(field.column)) for field in fields)}) "
        f"VALUES ({', '.join('%s' for _ in fields)})"
    )
    stored = model._base_manager.using(source).order_by().values_list(*(f.attname for f in fields))
    rows = (
        [field.get_db_prep_save(value, database) for field, value in zip(fields, row, strict=True)]
        for row in stored.iterator(ROWS_AT_ONCE)
    )
    with database.cursor() as cursor:
        while batch := list(islice(rows, ROWS_AT_ONCE)):
            cursor.executemany(insert, batch)
