import stat
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest

from pickweb import state


def test_racing_starts_agree_on_one_private_key(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        [key] = set(pool.map(state.secret_key, [tmp_path] * 8))
    [stored] = tmp_path.iterdir()
    assert (stored.read_text(), stat.S_IMODE(stored.stat().st_mode)) == (key, 0o600)
    assert len(key) >= 50


def test_the_key_is_kept_on_a_disk_without_hard_links(tmp_path, monkeypatch):
    monkeypatch.setattr("os.link", Mock(side_effect=PermissionError))
    assert state.secret_key(tmp_path) == state.secret_key(tmp_path)


@pytest.mark.parametrize("left", [b"", bytes(67)])
def test_a_key_lost_in_a_power_cut_is_replaced_once(tmp_path, monkeypatch, left):
    monkeypatch.setattr(state, "KEY_READS", 1)
    (tmp_path / "secret_key").write_bytes(left)
    key = state.secret_key(tmp_path)
    assert (state.secret_key(tmp_path), len(key) >= 50, key.isprintable()) == (key, True, True)


def test_without_a_folder_there_is_still_no_default_key(tmp_path):
    assert state.secret_key(tmp_path / "none") != state.secret_key(tmp_path / "none")


@pytest.mark.parametrize("kind", ["kernel", "lean_kernel"])
def test_compiled_solvers_are_kept_until_a_kernel_changes(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(state, "PACKAGE_DIR", tmp_path / "pickweb")
    sources = tmp_path / "optimisation"
    sources.mkdir()
    (sources / "walk.py").write_text(f"@{kind}\ndef walk(): return 1")
    first = state.compiled_dir(tmp_path)
    (sources / "words.py").write_text("WORD = 1")
    assert state.compiled_dir(tmp_path) == first
    (sources / "walk.py").write_text(f"@{kind}\ndef walk(): return 2")
    assert state.compiled_dir(tmp_path) != first
