"""The file that `--output` names: checked before the work, and written whole or not at all."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from optimisation import InputError

SUFFIXES = (".xlsx", ".csv", ".json")


def check_output(path: Path, inputs: Iterable[Path]) -> None:
    if path.suffix.lower() not in SUFFIXES:
        raise _refusal(path, "its name must end in .xlsx, .csv or .json")
    with _draft(path) as draft:
        if not path.parent.is_dir():
            raise _refusal(path, f"there is no folder {path.parent}")
        if path.exists():
            if not path.is_file():
                raise _refusal(path, "it is not an ordinary file")
            if any(source.exists() and path.samefile(source) for source in inputs):
                raise _refusal(path, "it is one of the files to read")
            if not os.access(path, os.W_OK):
                raise _refusal(path, "it is read-only")
        draft.touch()


def write_output(path: Path, data: bytes) -> None:
    with _draft(path) as draft:
        draft.write_bytes(data)
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(os.path.realpath(path))


@contextmanager
def _draft(path: Path) -> Iterator[Path]:
    """A name beside the file, from which it can be replaced in one step."""
    draft = Path(os.path.realpath(path)).with_name(f".pickweb-{secrets.token_hex(6)}.tmp")
    try:
        yield draft
    except OSError as error:
        raise _refusal(path, (error.strerror or str(error)).lower()) from None
    finally:
        if os.path.lexists(draft):
            draft.unlink()


def _refusal(path: Path, cause: str) -> InputError:
    return InputError(f"Cannot write {path}: {cause}. Give --output another name.", field="output")
