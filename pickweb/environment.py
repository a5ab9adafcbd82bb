"""Reads settings from environment variables. An empty one counts as unset.

django-environ parses the values. They are fetched and checked here, since `environ.Env` would
take a mistyped PICKWEB_HTTPS for "off", and a secret key that begins with `$` for the name of
another variable. A value that makes no sense stops the start.
"""

import os
import warnings
from contextlib import suppress
from typing import Any

from django.core.exceptions import ImproperlyConfigured
from environ import Env

_SWITCH_WORDS = ("0", "false", "no", "off", "1", "true", "yes", "on")


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def names(name: str) -> list[str]:
    """A list, with commas or spaces between its items."""
    return Env.parse_value(",".join(text(name).split()), list)


def choice(name: str, default: str, *others: str) -> str:
    chosen = text(name).lower() or default
    if chosen not in (default, *others):
        raise _invalid(name, f"one of {', '.join((default, *others))}")
    return chosen


def switch(name: str) -> bool:
    return Env.parse_value(choice(name, *_SWITCH_WORDS), bool)


def whole(name: str, *, default: int, least: int) -> int:
    with suppress(ValueError):
        if (number := Env.parse_value(text(name) or default, int)) >= least:
            return number
    raise _invalid(name, f"a whole number, at least {least}")


def database(name: str) -> dict[str, Any]:
    """Django's settings for a database URL; none if it is unreadable."""
    with warnings.catch_warnings(action="ignore"):  # they would quote the password
        try:
            return dict(Env.db_url_config(text(name)))
        except ValueError:
            return {}


def _invalid(name: str, wanted: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(f"{name} must be {wanted}, not {text(name)!r}.")
