"""Where Pickweb keeps its files: the database, the secret key and compiled solvers."""

import hashlib
import os
import re
import secrets
import time
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout, beside it.
INSTALLED = (PACKAGE_DIR / "templates").is_dir()
ASSET_DIR = PACKAGE_DIR if INSTALLED else PACKAGE_DIR.parent
KEY_READS = 100


def data_dir() -> Path:
    default = user_data_path("pickweb") if INSTALLED else PACKAGE_DIR.parent / "var"
    folder = Path(os.environ.get("PICKWEB_DATA_DIR") or default).resolve()
    # The file commands work without this folder; `serve` reports it when it is unusable.
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key(folder: Path) -> str:
    """This installation's key; a passing one if the folder cannot keep it."""
    try:
        return kept_key(folder)
    except OSError:
        return secrets.token_urlsafe(50)


def kept_key(folder: Path) -> str:
    """The key in this folder, made on first use. Racing processes end with the same one."""
    path = folder / "secret_key"
    with suppress(FileExistsError):
        return _write_key(path, os.O_EXCL)
    for _ in range(KEY_READS):  # whoever made the file may still be writing it
        if key := path.read_text(errors="replace").strip("\0").strip():
            return key
        time.sleep(0.02)
    return _write_key(path, os.O_TRUNC)  # a power cut left it empty


def _write_key(path: Path, flag: int) -> str:
    key = secrets.token_urlsafe(50)
    with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | flag, 0o600), "w") as file:
        file.write(key)
        file.flush()
        os.fsync(file.fileno())
    return key


def compiled_dir(folder: Path) -> Path:
    """A Numba cache for exactly these kernels.

    Numba checks only a kernel's own file, so after an upgrade it would go on running
    the old version of a kernel that was called from another file.
    """
    digest = hashlib.sha256()
    for source in sorted((PACKAGE_DIR.parent / "optimisation").rglob("*.py")):
        if re.search(rb"@\w*kernel", text := source.read_bytes()):
            digest.update(text)
    return folder / "compiled" / digest.hexdigest()[:12]
