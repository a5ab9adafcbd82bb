"""`backup` and `restore`. That no value changes is tested in tests/compatibility."""

import sqlite3
import stat
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from pathlib import PureWindowsPath

import pytest

from benchmarks.servers import Installation, Server
from lines.services.site.backups import read_only_uri
from optimisation.generate import generate
from tests.processes import DATABASES, post_wave, serving

pytestmark = pytest.mark.own_database
WAVE = generate(40, 8, 2)
MOST_WAVES = 100


def refusal(installation, *arguments):
    done = installation.call(*arguments)
    assert done.returncode == 1
    assert "Traceback" not in done.stderr
    return done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("database", DATABASES)
def test_a_backup_taken_during_writes_restores_with_whole_waves(database, tmp_path):
    backup = tmp_path / "backup"
    with serving(tmp_path / "old", database) as old, ThreadPoolExecutor(1) as background:
        first = post_wave(old, WAVE, "first")
        backing_up = background.submit(old.manage, "backup", str(backup))
        for number in range(MOST_WAVES):
            if not backing_up.done():
                post_wave(old, WAVE, f"W{number}")
                wait([backing_up], timeout=0.1)
        backing_up.result()
        assert "exists already" in refusal(old, "backup", str(backup))
        assert "overwrites nothing" in refusal(old, "restore", str(backup))
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600

    new = Server(tmp_path / "new")
    new.manage("restore", str(backup))
    new.token = old.token
    with new:
        assert new.get(f"waves/{first['id']}/") == first
    with closing(sqlite3.connect(tmp_path / "new/data/db.sqlite3")) as restored:
        count = "SELECT (SELECT count(*) FROM lines_orderline), sum(pick_count) FROM lines_wave"
        stored, expected = restored.execute(count).fetchone()
    assert stored == expected


def test_an_empty_database_is_not_passed_off_as_a_backup(tmp_path):
    assert "is empty" in refusal(Installation(tmp_path), "backup", "backup")
    assert not (tmp_path / "backup").exists()


@pytest.mark.slow
def test_what_is_no_backup_is_refused(tmp_path):
    installation = Installation(tmp_path)
    (tmp_path / "text").write_text("order,sku,quantity\n" * 100)
    (tmp_path / "empty").touch()
    assert "cannot be read" in refusal(installation, "restore", "text")
    assert "cannot be read" in refusal(installation, "restore", "missing")
    assert "not a backup" in refusal(installation, "restore", "empty")
    assert "Cannot write" in refusal(installation, "backup", "no/such/folder")


def test_a_backup_on_a_windows_share_can_be_opened(tmp_path):
    """Imitated: Linux takes //tmp/x for /tmp/x, where Windows takes it for a server's share."""
    path = tmp_path / "week #1.sqlite3"
    with closing(sqlite3.connect(path)) as made:
        made.execute("PRAGMA user_version = 7")
    share = PureWindowsPath(f"/{path}")
    assert share.drive.startswith("\\\\")
    with closing(sqlite3.connect(read_only_uri(share), uri=True)) as opened:
        assert opened.execute("PRAGMA user_version").fetchone() == (7,)
    assert read_only_uri(PureWindowsPath("C:/a b")) == "file:///C:/a%20b?mode=ro"
