import socket
import ssl

import pytest
from django.core.exceptions import ValidationError

from lines.models.webhooks import is_forbidden, validate_webhook_url
from lines.services.webhooks import calls
from tests import certificates
from tests.lines.services.webhooks.receiver import DRIP, receiving


def post(url):
    return calls.post(url, "a secret", b"{}")


@pytest.fixture
def offline(monkeypatch):
    """No look-up or connection is made: names resolve to `addresses`, and dialling is noted."""

    class Network:
        addresses, dialled = [], []

    def resolve(host, port, **_):
        if not Network.addresses:
            raise socket.gaierror
        return [(0, 0, 0, "", (address, port)) for address in Network.addresses]

    def dial(address, _):
        Network.dialled.append(address)
        raise ConnectionRefusedError

    monkeypatch.setattr(socket, "getaddrinfo", resolve)
    monkeypatch.setattr(socket, "create_connection", dial)
    return Network


def test_the_urls_path_query_and_login_are_sent():
    with receiving() as wms:
        answer = post(wms.url.replace("//", "//wms:p%40ss@") + "/é?key=a%20b")
    [call] = wms.calls
    assert answer == (True, "HTTP 204")
    assert call.path == "/hook/%C3%A9?key=a%20b"
    assert call.headers["Host"] == f"127.0.0.1:{wms.server_port}"
    assert call.headers["Authorization"] == "Basic d21zOnBAc3M="  # wms:p@ss


@pytest.mark.parametrize("status", [301, 302, 307, 308])
def test_a_redirect_is_not_followed(status):
    with receiving() as wms:
        wms.status = status
        assert post(wms.url) == (False, f"HTTP {status}")
    assert [call.path for call in wms.calls] == ["/hook"]


@pytest.mark.parametrize(("final", "accepted"), [(200, True), (500, False)])
def test_the_answer_after_interim_ones_is_what_counts(final, accepted):
    with receiving() as wms:
        wms.interim, wms.status = [102, 100, 103, 102], final
        assert post(wms.url) == (accepted, f"HTTP {final}")


@pytest.fixture
def tls(tmp_path):
    files = certificates.issue(tmp_path)
    files.context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    files.context.load_cert_chain(files.certificate, files.key)
    return files


@pytest.mark.parametrize("secure", [False, True])
def test_an_answer_that_never_ends_is_cut_off(monkeypatch, tls, secure):
    monkeypatch.setattr(calls, "TIMEOUT_SECONDS", 0.3)
    monkeypatch.setattr(socket.socket, "shutdown", lambda *_: None)  # on Windows it wakes no read
    monkeypatch.setenv("SSL_CERT_FILE", tls.authority)
    with receiving(tls.context if secure else None) as wms:
        wms.status = DRIP
        assert post(wms.url) == (False, "No answer: TimeoutError")


def test_https_needs_a_trusted_certificate(tls, monkeypatch):
    with receiving(tls.context) as wms:
        refusal = post(wms.url).summary
        assert ("certificate is not trusted" in refusal, "SSL_CERT_FILE" in refusal) == (True, True)
        assert wms.calls == []
        monkeypatch.setenv("SSL_CERT_FILE", tls.authority)
        assert post(wms.url).accepted


def test_an_intranet_authority_is_trusted_under_the_defaults_of_python_3_13_too(tls, monkeypatch):
    strict = ssl.create_default_context(cafile=tls.authority)
    strict.verify_flags |= ssl.VERIFY_X509_STRICT
    monkeypatch.setattr(ssl, "create_default_context", lambda: strict)
    with receiving(tls.context) as wms:
        with (
            socket.create_connection(wms.server_address) as link,
            pytest.raises(ssl.SSLCertVerificationError, match="key usage"),
        ):
            strict.wrap_socket(link, server_hostname="127.0.0.1")
        assert post(wms.url).accepted


def test_a_name_with_a_forbidden_address_is_not_called(offline):
    offline.addresses = ["127.0.0.1", "fe80::1"]
    assert post("http://wms.invalid/") == (
        False,
        "Not sent: the host has an address that is not allowed",
    )
    assert offline.dialled == []


def test_the_addresses_that_were_checked_are_dialled_and_not_the_name(offline):
    offline.addresses = ["::1", "127.0.0.1"]
    assert post("https://wms.invalid/") == (False, "No answer: ConnectionRefusedError")
    assert offline.dialled == [("::1", 443), ("127.0.0.1", 443)]


def test_an_unknown_name_is_reported(offline):
    assert post("http://wms.invalid/") == (False, "The host name is unknown")


@pytest.mark.parametrize(
    "address",
    ["169.254.0.1", "::ffff:169.254.0.1", "fe80::1%1", "224.0.0.1", "0.0.0.0", "fd00:ec2::1"],
)
def test_link_local_multicast_and_cloud_addresses_are_forbidden(address):
    assert is_forbidden(address)


@pytest.mark.parametrize("url", ["http://wms/hook", "https://[::1]:8443/", "http://127.0.0.1/?a"])
def test_intranet_urls_are_accepted(url, offline):
    assert validate_webhook_url(url) is None


@pytest.mark.parametrize(
    "url", ["wms/hook", "ftp://wms/", "http://", "http://wms:port/", "http://a b/", "http://[::]/"]
)
def test_unusable_urls_are_refused(url, offline):
    with pytest.raises(ValidationError):
        validate_webhook_url(url)
