"""Where Pickweb keeps its files: the database, the secret key and compiled solvers."""

import hashlib
import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from platformdirs import user_data_path

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout, beside it.
INSTALLED = (PACKAGE_DIR / "templates").is_dir()
ASSET_DIR = PACKAGE_DIR if INSTALLED else PACKAGE_DIR.parent


def data_dir() -> Path:
    default = user_data_path("pickweb") if INSTALLED else PACKAGE_DIR.parent / "var"
    folder = Path(os.environ.get("PICKWEB_DATA_DIR") or default).resolve()
    # The file commands work without this folder; `serve` reports it when it is unusable.
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key(folder: Path) -> str:
    """This installation's key, made on first use. Racing processes end with the same one."""
    path, fresh = folder / "secret_key", secrets.token_urlsafe(50)
    if not path.exists():
        with suppress(OSError), tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(fresh)
            draft.flush()
            os.link(draft.name, path)
    try:
        return path.read_text().strip() or fresh
    except OSError:
        return fresh


def compiled_dir(folder: Path) -> Path:
    """A Numba cache for exactly these kernels.

    Numba checks only a kernel's own file, so after an upgrade it would go on running
    the old version of a kernel that was called from another file.
    """
    digest = hashlib.sha256()
    for source in sorted((PACKAGE_DIR.parent / "optimisation").rglob("*.py")):
        if b"@kernel" in (text := source.read_bytes()):
            digest.update(text)
    return folder / "compiled" / digest.hexdigest()[:12]
