"""Reads settings from environment variables. An empty one counts as unset.

django-environ parses the values. They are fetched and checked here, since `environ.Env` would
take a mistyped PICKWEB_HTTPS for "off", and a secret key that begins with `$` for the name of
another variable. A value that makes no sense stops the start.
"""

import os
import re
import warnings
from typing import Any
from urllib.parse import parse_qsl, urlencode

from django.core.exceptions import ImproperlyConfigured
from environ import Env

_SWITCH_WORDS = ("0", "false", "no", "off", "1", "true", "yes", "on")


def text(name: str) -> str:
    return os.environ.get(name, "").strip()


def secret(name: str, *, least: int) -> str:
    if 0 < len(given := text(name)) < least:
        raise ImproperlyConfigured(f"{name} must have at least {least} characters.")
    return given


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


def database(name: str) -> dict[str, Any]:
    """Django's settings for a database URL; none if it is unreadable."""
    with warnings.catch_warnings(action="ignore"):  # they would quote the password
        try:
            return dict(Env.db_url_config(text(name)))
        except ValueError:
            return {}


def issuer(name: str) -> str:
    """An OpenID provider's address, without a last slash. Only loopback may do without TLS."""
    url = text(name).removesuffix("/.well-known/openid-configuration").rstrip("/")
    if url and not re.match(r"https://.|http://(localhost|127\.0\.0\.1|\[::1\])(:\d+)?(/|$)", url):
        raise _invalid(name, "the provider's https:// address")
    return url


def broker(name: str) -> str:
    """A broker's URL. Over TLS it checks the certificate and its name, unless it says otherwise."""
    if not (url := text(name)):
        return ""
    from kombu.transport import TRANSPORT_ALIASES

    scheme, separator, _ = url.partition("://")
    # Celery would take a bare host for an AMQP server, and wait for it for ever.
    if not separator or scheme.partition("+")[0] not in TRANSPORT_ALIASES:
        raise ImproperlyConfigured(
            f"{name} must look like redis://host:6379/0, or rediss://host:6380/0 for TLS."
        )
    return ";".join(map(_verified, url.split(";"))) if scheme == "rediss" else url


def _verified(url: str) -> str:
    address, _, query = url.partition("?")
    options = {"ssl_cert_reqs": "required", **dict(parse_qsl(query))}
    if options["ssl_cert_reqs"].lower().endswith("required"):
        options.setdefault("ssl_check_hostname", "true")
    return f"{address}?{urlencode(options)}"


def _invalid(name: str, wanted: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(f"{name} must be {wanted}, not {text(name)!r}.")
