"""How Windows and macOS start processes, imitated on Linux."""

import os
import signal
import sys
from pathlib import Path

import pytest

from benchmarks.servers import ROOT, wait_for
from tests.faults.site import ENDLESS, PROMISE, Site, has_ended, production_site
from tests.processes import serving

pytestmark = [pytest.mark.slow, pytest.mark.own_database]

LONG_LEASE = "600"  # so that only a hand-back can free a run in time
SPAWNING = (
    "import billiard; billiard.set_start_method('spawn'); import celery.__main__ as c; c.main()"
)


def test_behind_a_launcher_the_embedded_workers_run_is_handed_back(tmp_path):
    """In a Windows venv, python.exe starts the real Python as its child."""
    launcher = tmp_path / "launcher"
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    start = f"import sys; sys.executable = '{launcher}'; from pickweb.cli import main; main()"
    settings = {"PYTHONPATH": str(ROOT), "PICKWEB_LEASE_SECONDS": LONG_LEASE}
    with serving(tmp_path, program=[sys.executable, "-c", start], **settings) as server:
        site = Site(server)
        run = site.under_way(site.queue(**ENDLESS))
        worker = site.pid_of_worker(run)
        # A thread that waited on standard input would keep OpenBLAS from loading on Windows.
        assert Path(f"/proc/{worker}/fd/0").readlink() == Path("/dev/null")
        server.process.stop()
        wait_for(lambda: has_ended(worker), "the launcher's child to end", PROMISE)
        server.serve()
        site.under_way(run, attempt=2)


def test_a_worker_whose_children_are_spawned_hands_back_their_runs(tmp_path):
    with production_site(tmp_path, lease=LONG_LEASE) as site:
        site.worker.stop()
        site.server.environment |= {"FORKED_BY_MULTIPROCESSING": "1", "PYTHONPATH": str(ROOT)}
        worker = site.start_worker([sys.executable, "-c", SPAWNING])
        run = site.under_way(site.queue(**ENDLESS))
        os.kill(worker.pid, signal.SIGTERM)
        wait_for(lambda: site.now(run)["status"] == "queued", "the hand-back", PROMISE)
