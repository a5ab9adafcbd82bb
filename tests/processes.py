"""Real servers for tests, and the services that some of them need.

    @pytest.mark.parametrize("database", DATABASES)
    def test_something(database, tmp_path):
        with serving(tmp_path, database) as server:
            ...

A test whose service is missing skips, but fails when CI=true. Mark a test that brings its
own database with `own_database`, so that CI need not run it on both of the suite's.
"""

import os
import shutil
from contextlib import contextmanager, nullcontext
from functools import cache

import psycopg
import pytest

from benchmarks.clients import demand_of, post_wave  # noqa: F401 (offered to tests here)
from benchmarks.servers import Server, fresh_database

DATABASES = [
    pytest.param(name, marks=pytest.mark.own_database) for name in ("sqlite", "postgresql")
]
POSTGRES_URL = (
    os.environ.get("PICKWEB_TEST_POSTGRES_URL")
    or os.environ.get("PICKWEB_TEST_DATABASE_URL")
    or "postgres://127.0.0.1/postgres"
)


def missing(reason):
    if os.environ.get("CI") == "true":
        pytest.fail(f"{reason} In CI this test must run.", pytrace=False)
    pytest.skip(reason)


def program(*names):
    """The path of the first of these programs that is installed."""
    found = next(filter(None, map(shutil.which, names)), None)
    return found or missing(f"{names[0]} is not installed.")


def chromium():
    """The headless shell where there is one: the same engine, which opens pages for less."""
    return shutil.which("chromium-headless-shell") or program(
        "chromium", "chromium-browser", "google-chrome"
    )


def under_permissions(command):
    """This command, bound by file permissions even if root runs it."""
    if os.geteuid():
        return command
    return [program("setpriv"), "--bounding-set=-dac_override,-dac_read_search", *command]


def database_url(database):
    """A context with the DATABASE_URL of an empty database; for SQLite, that is no URL."""
    if database == "sqlite":
        return nullcontext("")
    if not _postgres_is_usable():
        missing(
            "No PostgreSQL server lets this user create databases. "
            "Name one in PICKWEB_TEST_POSTGRES_URL."
        )
    return fresh_database(POSTGRES_URL)


@contextmanager
def serving(folder, database="sqlite", **settings):
    """A running `Server`. Its processes' logs join the report of a test that fails."""
    with database_url(database) as url, Server(folder, DATABASE_URL=url, **settings) as server:
        try:
            yield server
        finally:
            for process in server.processes:
                print(f"--- process {process.pid}\n{process.output}")  # noqa: T201


@cache
def _postgres_is_usable():
    try:
        with psycopg.connect(POSTGRES_URL, connect_timeout=5) as server:
            may = "SELECT rolcreatedb OR rolsuper FROM pg_roles WHERE rolname = current_user"
            return server.execute(may).fetchone()[0]
    except psycopg.OperationalError:
        return False
