import stat
from concurrent.futures import ThreadPoolExecutor

from pickweb import state


def test_racing_starts_agree_on_one_private_key(tmp_path):
    with ThreadPoolExecutor(8) as pool:
        [key] = set(pool.map(state.secret_key, [tmp_path] * 8))
    [stored] = tmp_path.iterdir()
    assert (stored.read_text(), stat.S_IMODE(stored.stat().st_mode)) == (key, 0o600)
    assert len(key) >= 50


def test_without_a_folder_there_is_still_no_default_key(tmp_path):
    assert state.secret_key(tmp_path / "none") != state.secret_key(tmp_path / "none")


def test_compiled_solvers_are_kept_until_a_kernel_changes(tmp_path, monkeypatch):
    monkeypatch.setattr(state, "PACKAGE_DIR", tmp_path / "pickweb")
    sources = tmp_path / "optimisation"
    sources.mkdir()
    (sources / "walk.py").write_text("@kernel\ndef walk(): return 1")
    first = state.compiled_dir(tmp_path)
    (sources / "words.py").write_text("WORD = 1")
    assert state.compiled_dir(tmp_path) == first
    (sources / "walk.py").write_text("@kernel\ndef walk(): return 2")
    assert state.compiled_dir(tmp_path) != first
