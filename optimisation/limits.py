"""Limits that an operator may change, each by an environment variable that is read at import."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

PREFIX = "PICKWEB_MAX_"

_read: set[str] = set()
_waived = ContextVar("waived", default=False)


class SettingError(ValueError):
    """An environment variable makes no sense."""


def setting(name: str, default: int, *, least: int = 1, most: int = 2**31 - 1) -> int:
    """The whole number in this variable, or the default if it is unset or empty."""
    _read.add(name)
    given = os.environ.get(name, "").strip()
    with suppress(ValueError):
        if least <= (number := int(given or default)) <= most:
            return number
    raise SettingError(f"{name} must be a whole number from {least:,} to {most:,}, not {given!r}.")


def check_names() -> None:
    """Refuse a variable that looks like a limit and is none. Call it once all code is loaded."""
    given = {name for name, text in os.environ.items() if name.startswith(PREFIX) and text.strip()}
    if unknown := sorted(given - _read):
        raise SettingError(f"{unknown[0]} is no setting. The manual lists them, under Limits.")


@contextmanager
def waived() -> Iterator[None]:
    """For reading what is stored: it was within the limits of its day, which may since be lower."""
    token = _waived.set(True)
    try:
        yield
    finally:
        _waived.reset(token)


def within(value: float, limit: float) -> bool:
    return value <= limit or _waived.get()
