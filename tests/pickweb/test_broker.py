"""`rediss://` against a Redis of the test's own."""

import sys

import pytest

from benchmarks.servers import ROOT, Installation, free_port
from tests import certificates
from tests.processes import program

pytestmark = [pytest.mark.slow, pytest.mark.own_database]
ASK = "from lines.services.runs import broker; print(broker.messages_waiting())"


def ask(tmp_path, url):
    site = Installation(
        tmp_path, program=[sys.executable], PYTHONPATH=str(ROOT), CELERY_BROKER_URL=url
    )
    done = site.call("-c", ASK)
    return done.stdout.strip() or done.stderr


def test_the_brokers_certificate_and_name_are_checked_unless_the_url_waives_it(tmp_path):
    port, tls = free_port(), certificates.issue(tmp_path)
    listen = f"--bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no".split()
    files = ["--tls-cert-file", tls.certificate, "--tls-key-file", tls.key, "--save", ""]
    with Installation(tmp_path) as site:
        site.start(program("redis-server"), *listen, *files).says("Ready to accept connections")
        url, trusted = f"rediss://127.0.0.1:{port}/0", f"?ssl_ca_certs={tls.authority}"
        assert "certificate verify failed" in ask(tmp_path, url)
        assert ask(tmp_path, url + trusted) == "0"
        assert "mismatch" in ask(tmp_path, url.replace("127.0.0.1", "localhost") + trusted)
        assert ask(tmp_path, f"{url}?ssl_cert_reqs=none") == "0"
