"""Faults of the default installation: SQLite, and the worker that `serve` runs."""

import os
import signal
import sqlite3
from contextlib import closing

import pytest

from benchmarks.servers import wait_for
from lines.limits import MAX_RUN_ATTEMPTS
from tests.faults.site import BRIEF, ENDLESS, PROMISE, embedded_site, has_ended

pytestmark = [pytest.mark.slow, pytest.mark.own_database]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with embedded_site(tmp_path_factory.mktemp("embedded")) as site:
        yield site


def nobody_writes(site):
    with closing(sqlite3.connect(site.server.folder / "data/db.sqlite3", timeout=0.5)) as database:
        try:
            return bool(database.execute("BEGIN IMMEDIATE"))
        except sqlite3.OperationalError:
            return False


def test_a_killed_worker_is_replaced_and_its_run_finishes_once(site):
    run = site.under_way(site.queue(**BRIEF))
    os.kill(site.pid_of_worker(run), signal.SIGKILL)
    site.assert_answers()
    site.assert_finishes_once(run, attempts=2)


def test_a_run_that_keeps_killing_its_worker_fails_with_the_reason_and_can_be_retried(site):
    run = site.queue(**ENDLESS)
    for attempt in range(1, MAX_RUN_ATTEMPTS + 1):
        os.kill(site.pid_of_worker(run, attempt), signal.SIGKILL)
    ended = site.server.ended(run, PROMISE)
    assert (ended["status"], ended["failure"]) == ("failed", "lost")
    assert "memory" in ended["error"]

    site.server.post(f"runs/{run['id']}/retry/")
    site.under_way(run, attempt=MAX_RUN_ATTEMPTS + 1)
    assert site.cancel(run)["plan"]


def test_a_worker_that_wakes_after_losing_its_lease_stores_no_second_plan(site):
    run = site.under_way(site.queue(**BRIEF))
    worker = site.pid_of_worker(run)

    def freeze_outside_a_write():
        os.kill(worker, signal.SIGSTOP)
        if not (free := nobody_writes(site)):
            os.kill(worker, signal.SIGCONT)
        return free

    wait_for(freeze_outside_a_write, "the worker to be frozen")
    try:
        wait_for(lambda: site.now(run)["status"] == "queued", "the lease to lapse")
    finally:
        os.kill(worker, signal.SIGCONT)
    site.server.process.says(f"run={run['id']}: Result dropped")
    site.assert_finishes_once(run, attempts=2)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "SIGTERM"])
def test_stopping_the_server_ends_its_worker_and_the_run_resumes_at_the_next_start(site, number):
    run = site.under_way(site.queue(**ENDLESS))
    worker, stopped = site.pid_of_worker(run), site.server.process
    status = stopped.stop(number)
    worker_ended = has_ended(worker)
    site.server.serve()

    assert (status, worker_ended) == (0, True)
    assert "Traceback" not in stopped.output
    assert f"run={run['id']}: Worker" in stopped.output  # handed back, with no lease to wait for
    site.under_way(run, attempt=2)
    assert site.cancel(run)["plan"]


def test_killing_the_whole_server_leaves_no_orphan_and_loses_no_run(tmp_path):
    """With the default lease, which is what the promise is made for."""
    with embedded_site(tmp_path, lease="") as site:
        waves = [site.wave() for _ in range(3)]  # one more than the worker takes at once
        runs = [site.queue(wave, **BRIEF) for wave in waves]
        worker = site.pid_of_worker(site.under_way(runs[0]))
        site.server.kill()
        wait_for(lambda: has_ended(worker), "the orphan to end", PROMISE)

        site.server.serve()
        site.assert_finishes_once(runs[0], attempts=2)
        for run in runs:
            site.assert_finishes_once(run)
