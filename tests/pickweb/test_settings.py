import secrets
import sys

import pytest

from benchmarks.servers import ROOT, Installation

pytestmark = pytest.mark.own_database


def test_a_production_site_passes_djangos_deployment_checks(tmp_path):
    production = {"PICKWEB_HTTPS": "true", "PICKWEB_SECRET_KEY": secrets.token_hex(32)}
    report = Installation(tmp_path, **production).manage("check", "--deploy", "--fail-level=DEBUG")
    assert "no issues (0 silenced)" in report


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PICKWEB_HTTPS", "ture"),
        ("PICKWEB_LEASE_SECONDS", "soon"),
        ("PICKWEB_WORKER_THREADS", "0"),
        ("PICKWEB_LOG_LEVEL", "loud"),
        ("DATABASE_URL", "mysql://user:hush@host.invalid/name"),
        ("DATABASE_URL", "postgres://user:hush@host.invalid:port/name"),
        ("DATABASE_URL", "hush"),
        ("CELERY_BROKER_URL", "host.invalid:6379"),
        ("CELERY_BROKER_URL", "reddis://:hush@host.invalid"),
        ("PICKWEB_LOG_FORMAT", "xml"),
        ("PICKWEB_METRICS_TOKEN", "hush"),
        ("PICKWEB_OIDC_ISSUER", "http://provider.invalid"),
        ("PICKWEB_OIDC_ISSUER", "https://provider.invalid"),  # without a client
        ("PICKWEB_MAX_ROWS", "1e6"),
        ("PICKWEB_MAX_POSITIONS", "1000"),
    ],
)
def test_a_setting_that_makes_no_sense_stops_the_start_with_one_line(tmp_path, name, value):
    done = Installation(tmp_path, **{name: value}).call("check")
    [message] = done.stderr.splitlines()
    assert done.returncode == 1
    assert message.startswith(f"{name} must")
    assert "hush" not in message


def test_a_worker_without_a_broker_refuses_to_start(tmp_path):
    celery = [sys.executable, "-m", "celery", "--workdir", str(ROOT)]
    done = Installation(tmp_path, program=celery).call("-A", "pickweb", "worker")
    assert done.returncode == 1
    assert "Set CELERY_BROKER_URL" in done.stderr


def test_the_web_process_loads_no_solver_library(tmp_path):
    script = "import sys, pickweb.wsgi, pickweb.urls; print(*sys.modules)"
    python = Installation(tmp_path, program=[sys.executable], PYTHONPATH=str(ROOT))
    loaded = set(python.manage("-c", script).split())
    assert "lines.services.planning.plans" in loaded
    assert not loaded & {"numba", "pulp", "highspy", "mozilla_django_oidc"}
