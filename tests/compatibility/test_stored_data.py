"""Upgrade, backup, restore and the move to PostgreSQL, done as docs/operations.md says."""

import json
import re
import sqlite3
from contextlib import closing, suppress
from datetime import datetime
from html import unescape
from urllib.parse import urldefrag

import pytest

from benchmarks.servers import Installation, Server, wait_for
from lines.api.urls import router
from lines.models import replays
from optimisation.generate import generate
from tests.compatibility.sample import USER
from tests.factories import PASSWORD
from tests.processes import DATABASES, database_url, post_wave

pytestmark = pytest.mark.own_database
MOST_PAGES = 400
REMADE_BY_MIGRATING = ("django_migrations", "sqlite_sequence")


def load(baseline, path):
    path.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(path)) as database:
        database.executescript((baseline / "database.sql").read_text(encoding="utf-8"))
    return path


def contents(path):
    """Each table's rows, as dictionaries. JSON and times are parsed: their text may vary."""

    def parsed(value):
        with suppress(TypeError, ValueError):
            return json.loads(value) if value[:1] in ("{", "[") else datetime.fromisoformat(value)
        return value

    with closing(sqlite3.connect(path)) as database:
        database.row_factory = lambda cursor, row: {
            column[0]: parsed(value) for column, value in zip(cursor.description, row, strict=True)
        }
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        names = [table["name"] for table in tables if table["name"] not in REMADE_BY_MIGRATING]
        return {
            name: database.execute(f"SELECT * FROM {name} ORDER BY 1").fetchall() for name in names
        }


def assert_nothing_is_lost(before, after):
    """A later version may add tables, columns and rows."""
    for task in after["lines_task"]:  # 0.1.0 listed a task's picks in its own row
        own = (pick for pick in after["lines_pick"] if pick["task_id"] == task["id"])
        task["picks"] = [[p["position"], p["sku"], p["quantity"], p["order"]] for p in own]
    for line in after["lines_pickingline"]:  # and knew no batch but a pair
        line |= {"pairs": line["batch"] == 2, "pair_units": line["batch_units"]}
    for simulation in after["lines_simulation"]:  # and kept a replay as plain JSON
        simulation["replay"] = replays.unpack(simulation["packed_replay"])
    for table, rows in before.items():
        kept = [{column: row[column] for column in rows[0]} for row in after[table] if rows]
        assert [row for row in rows if row not in kept] == [], table


def assert_all_is_served(server, baseline):
    pruned = {wave["plan"] for wave in server.get("waves/")["results"] if wave["totals"]}
    for route, _, _ in router.registry:
        rows = server.get(f"{route}/")["results"]
        new_since_0_1 = "pickers", "shifts", "backlog", "schedules", "backtests"
        assert rows or (route in new_since_0_1 and baseline.name == "0.1.0"), route
        for row in rows:
            if route == "plans" and row["id"] in pruned:
                assert server.request("GET", f"plans/{row['id']}/").status_code == 409
                continue
            assert server.get(f"{route}/{row['id']}/")["id"] == row["id"]

    seen, ahead = set(), ["/"]
    with server.signed_in(USER, PASSWORD) as browser:
        while ahead and len(seen) < MOST_PAGES:
            seen.add(path := ahead.pop(0))
            page = browser.get(server.url + path)
            assert page.status_code == 200, path
            if "html" in page.headers["Content-Type"]:
                links = re.findall(r'<a [^>]*href="(/(?!admin/)[^"]*)"', page.text)
                ahead += {urldefrag(unescape(link)).url for link in links} - {*seen, *ahead}
    assert any(path.startswith("/plans/") for path in seen)


def assert_work_goes_on(server):
    def idle():
        return not any(run["finished_at"] is None for run in server.get("runs/")["results"])

    wait_for(idle, "the queued runs")
    assert not server.get("runs/", status="failed")["results"]

    waves = {wave["reference"]: wave["id"] for wave in server.get("waves/")["results"]}
    while task := server.post(f"waves/{waves['Picking']}/next/", picker="P2"):
        server.post(f"tasks/{task['id']}/complete/", picker="P2")
    progress = server.get(f"waves/{waves['Picking']}/progress/")
    assert progress["completed"] == progress["tasks"] == 6

    new = post_wave(server, generate(10, 6, 2))  # new keys must not meet the copied ones
    assert server.ended(server.post(f"waves/{new['id']}/runs/"))["status"] == "succeeded"


def server_on(baseline, folder, **settings):
    server = Server(folder, **settings)
    server.token = (baseline / "token.txt").read_text().strip()
    return server


def test_the_dump_has_rows_in_every_table_of_ours(baseline, tmp_path):
    tables = contents(load(baseline, tmp_path / "dump"))
    assert tables["lines_wave"]
    assert [name for name, rows in tables.items() if name.startswith("lines_") and not rows] == []


def test_an_earlier_versions_database_is_upgraded_by_starting_the_server(baseline, tmp_path):
    load(baseline, tmp_path / "data/db.sqlite3")
    with server_on(baseline, tmp_path) as server:
        assert_all_is_served(server, baseline)
        assert_work_goes_on(server)


@pytest.mark.slow
def test_a_sqlite_backup_moves_to_postgresql_where_work_goes_on(baseline, tmp_path):
    backup = load(baseline, tmp_path / "backup")
    with database_url("postgresql") as url:
        server = server_on(baseline, tmp_path, DATABASE_URL=url)
        server.manage("restore", str(backup))
        with server:
            assert_all_is_served(server, baseline)
            assert_work_goes_on(server)


@pytest.mark.parametrize("database", DATABASES)
@pytest.mark.slow
def test_restoring_and_backing_up_change_no_value(baseline, database, tmp_path):
    old, new = load(baseline, tmp_path / "old"), tmp_path / "new"
    untouched = old.read_bytes()
    with database_url(database) as url:
        installation = Installation(tmp_path, DATABASE_URL=url)
        installation.manage("restore", str(old))
        installation.manage("backup", str(new))
    assert_nothing_is_lost(contents(old), contents(new))
    assert old.read_bytes() == untouched


def test_a_database_of_a_later_version_is_refused(baseline, tmp_path):
    with closing(sqlite3.connect(load(baseline, tmp_path / "data/db.sqlite3"))) as later, later:
        later.execute(
            "INSERT INTO django_migrations VALUES (NULL, 'lines', '9999_x', '2999-01-01')"
        )
    refusal = Installation(tmp_path).call("serve", "--port=0")
    assert refusal.returncode == 1
    assert "A later version of Pickweb" in refusal.stderr
