"""One signed POST to a webhook's URL.

It is made on a socket of our own, for two things that HTTP clients do not offer: the
address that was checked is the one connected to, and the time limit is for the whole answer.
"""

import hashlib
import hmac
import io
import socket
import ssl
import time
from base64 import b64encode
from contextlib import closing, suppress
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPResponse
from string import punctuation
from typing import Any, NamedTuple
from urllib.parse import SplitResult, quote, unquote, urlsplit

from lines.models.webhooks import is_forbidden

TIMEOUT_SECONDS = 5.0
PORTS = {"http": 80, "https": 443}
TRUST = "An intranet authority's certificate belongs in the file that SSL_CERT_FILE names."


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
        with _connect(addresses, port) as link:
            status = _exchange(link, target, _headers(target, secret, body), body)
    except socket.gaierror:
        return Answer(False, "The host name is unknown")
    except ssl.SSLCertVerificationError as error:
        return Answer(False, f"Its certificate is not trusted: {error.verify_message}. {TRUST}")
    except (OSError, ValueError, HTTPException) as error:
        return Answer(False, f"No answer: {type(error).__name__}")
    return Answer(HTTPStatus.OK <= status < HTTPStatus.MULTIPLE_CHOICES, f"HTTP {status}")


def _connect(addresses: list[str], port: int) -> socket.socket:
    for address in addresses[:-1]:
        with suppress(OSError):
            return socket.create_connection((address, port), TIMEOUT_SECONDS / len(addresses))
    return socket.create_connection((addresses[-1], port), TIMEOUT_SECONDS / len(addresses))


def _exchange(
    link: socket.socket, target: SplitResult, headers: dict[str, str], body: bytes
) -> int:
    host, deadline = target.hostname or "", time.monotonic() + TIMEOUT_SECONDS
    link.settimeout(TIMEOUT_SECONDS)
    if target.scheme == "https":
        link = _tls().wrap_socket(link, server_hostname=host)
    path = (target.path or "/") + (f"?{target.query}" if target.query else "")
    with closing(HTTPConnection(host, target.port or PORTS["http"])) as http:
        http.sock = _until(deadline, link)
        http.request("POST", quote(path, safe=punctuation), body, headers)
        with _FinalResponse(link, deadline) as response:
            response.begin()
            return response.status


def _tls() -> ssl.SSLContext:
    context = ssl.create_default_context()
    # Python 3.13 turns this on, and then refuses intranet authorities that browsers accept.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


def _until(deadline: float, link: socket.socket) -> socket.socket:
    """The link, with what is left of the time. Its own timeout starts afresh with each call."""
    if (left := deadline - time.monotonic()) <= 0:
        raise TimeoutError
    link.settimeout(left)
    return link


class _TimedReader(io.RawIOBase):
    def __init__(self, link: socket.socket, deadline: float) -> None:
        self._link, self._deadline = link, deadline

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return _until(self._deadline, self._link).recv_into(buffer)


class _FinalResponse(HTTPResponse):
    """The answer after any interim ones, such as 102 Processing. Python skips only 100."""

    def __init__(self, link: socket.socket, deadline: float) -> None:
        super().__init__(link)
        self.fp.close()
        self.fp = io.BufferedReader(_TimedReader(link, deadline))

    def begin(self) -> None:
        super().begin()
        while HTTPStatus.PROCESSING <= self.status < HTTPStatus.OK:
            self.headers = None  # type: ignore[assignment]
            super().begin()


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
