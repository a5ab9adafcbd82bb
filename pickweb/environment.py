"""Reads settings from environment variables. An empty one counts as unset.

A value that makes no sense stops the start: a mistyped PICKWEB_HTTPS must not pass for "off".
"""

import os
import warnings
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

_ON, _OFF = ("1", "true", "yes", "on"), ("0", "false", "no", "off")


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def names(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def choice(name: str, default: str, *others: str) -> str:
    chosen = text(name).lower() or default
    if chosen not in (default, *others):
        raise _unfit(name, f"one of {', '.join((default, *others))}")
    return chosen


def switch(name: str) -> bool:
    return choice(name, *_OFF, *_ON) in _ON


def whole(name: str, *, default: int, least: int) -> int:
    given = text(name) or str(default)
    if not given.isdecimal() or int(given) < least:
        raise _unfit(name, f"a whole number, at least {least}")
    return int(given)


def database(name: str) -> dict[str, Any]:
    """Django's settings for a database URL; none if it is unreadable."""
    with warnings.catch_warnings(action="ignore"):  # they would quote the password
        try:
            return dict(environ.Env.db_url_config(text(name)))
        except ValueError:
            return {}


def _unfit(name: str, wanted: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(f"{name} must be {wanted}, not {text(name)!r}.")
