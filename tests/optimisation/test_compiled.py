"""A cache of compiled code that is damaged or cannot be written costs only time."""

import errno
from unittest.mock import Mock

import numba
import pytest
from numba.core import caching

from optimisation import compiled


def double(number):
    return 2 * number


def start():
    """Use the kernel as a new process would. Returns its answer, and whether it was cached."""
    fresh = compiled.kernel(double)
    return fresh(21), bool(fresh.stats.cache_hits)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(numba.config, "reload_config", lambda: None)
    compiled._report_no_cache.cache_clear()
    return tmp_path / "cache"


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda data: data[: len(data) // 2], lambda data: bytes(len(data))],
    ids=["empty", "cut short", "zeros"],
)
def test_a_damaged_file_is_discarded_and_the_cache_works_again(folder, suffix, damage, caplog):
    assert start() == (42, False)
    [file] = folder.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [start(), start()] == [(42, False), (42, True)]
    assert caplog.text.count("Discarding") == 1


def test_a_folder_that_cannot_be_made_is_not_replaced_by_one_with_old_code(folder, caplog):
    folder.touch()
    assert [start(), start()] == [(42, False)] * 2
    assert caplog.text.count("cannot be kept") == 1


def test_with_no_writable_folder_at_all_the_kernel_still_runs(monkeypatch):
    monkeypatch.setattr(caching.CacheImpl, "_locator_classes", [])
    assert start() == (42, False)


def test_a_full_disk_stops_nothing(monkeypatch, caplog):
    full = Mock(side_effect=OSError(errno.ENOSPC, "No space left on device"))
    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", full)
    assert start() == (42, False)
    assert "cannot be kept" in caplog.text
