"""One signed POST to a webhook's URL.

It is made on a socket of our own, for two things that HTTP clients do not offer: the
address that was checked is the one connected to, and the time limit is for the whole answer.
"""

import hashlib
import hmac
import socket
import ssl
import threading
import time
from base64 import b64encode
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from string import punctuation
from typing import NamedTuple
from urllib.parse import SplitResult, quote, unquote, urlsplit

from lines.models.webhooks import is_forbidden

TIMEOUT_SECONDS = 5.0
PORTS = {"http": 80, "https": 443}


class Answer(NamedTuple):
    accepted: bool
    summary: str


def post(url: str, secret: str, body: bytes) -> Answer:
    """Only a 2xx answer counts as accepted; a redirect is not followed."""
    try:
        target = urlsplit(url)
        port = target.port or PORTS[target.scheme]
        found = socket.getaddrinfo(target.hostname, port, type=socket.SOCK_STREAM)
        addresses = [str(entry[4][0]) for entry in found]
        if any(map(is_forbidden, addresses)):
            return Answer(False, "Not sent: the host has an address that is not allowed")
        with _connect(addresses, port) as link, _time_limit(link):
            status = _exchange(link, target, _headers(target, secret, body), body)
    except socket.gaierror:
        return Answer(False, "The host name is unknown")
    except ssl.SSLCertVerificationError as error:
        return Answer(False, f"Its certificate is not trusted: {error.verify_message}")
    except (OSError, ValueError, HTTPException) as error:
        return Answer(False, f"No answer: {type(error).__name__}")
    return Answer(HTTPStatus.OK <= status < HTTPStatus.MULTIPLE_CHOICES, f"HTTP {status}")


def _connect(addresses: list[str], port: int) -> socket.socket:
    for address in addresses[:-1]:
        with suppress(OSError):
            return socket.create_connection((address, port), TIMEOUT_SECONDS / len(addresses))
    return socket.create_connection((addresses[-1], port), TIMEOUT_SECONDS / len(addresses))


@contextmanager
def _time_limit(link: socket.socket) -> Iterator[None]:
    """A socket's own timeout starts afresh with each byte that arrives."""
    expired = threading.Event()

    def hang_up() -> None:
        expired.set()
        with suppress(OSError):
            handle.shutdown(socket.SHUT_RDWR)

    link.settimeout(None)
    with link.dup() as handle:  # TLS takes over the original
        timer = threading.Timer(TIMEOUT_SECONDS, hang_up)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            if expired.is_set():
                raise TimeoutError


def _exchange(
    link: socket.socket, target: SplitResult, headers: dict[str, str], body: bytes
) -> int:
    host = target.hostname or ""
    if target.scheme == "https":
        link = ssl.create_default_context().wrap_socket(link, server_hostname=host)
    path = (target.path or "/") + (f"?{target.query}" if target.query else "")
    with closing(HTTPConnection(host, target.port or PORTS["http"])) as http:
        http.sock = link
        http.request("POST", quote(path, safe=punctuation), body, headers)
        with http.getresponse() as response:
            return response.status


def _headers(target: SplitResult, secret: str, body: bytes) -> dict[str, str]:
    sent = str(int(time.time()))
    signature = hmac.new(secret.encode(), f"{sent}.".encode() + body, hashlib.sha256)
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Pickweb",
        "Pickweb-Timestamp": sent,
        "Pickweb-Signature": f"sha256={signature.hexdigest()}",
    }
    if target.username:
        login = unquote(f"{target.username}:{target.password or ''}")
        headers["Authorization"] = f"Basic {b64encode(login.encode()).decode()}"
    return headers
