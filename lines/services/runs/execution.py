"""Executing a run: claim it, renew its lease while it computes, and store its result."""

import logging
import os
import time
from collections.abc import Callable, Mapping

from django.conf import settings
from django.db import connection
from django.db.models import QuerySet

from lines.models import Failure, Run, RunStatus
from lines.services.errors import CONNECTION_ERRORS, Conflict
from lines.services.periodic import Periodic
from lines.services.runs import leases, queue
from lines.services.runs.job import Job, Store
from optimisation import InputError
from pickweb.logs import for_run

logger = logging.getLogger(__name__)

BEAT_SECONDS = 0.2
RENEW_SECONDS = 0.5  # less often, since on SQLite each write holds up the pickers
RECONNECT_SECONDS = 0.5


class Heartbeat:
    """Renews a run's lease, stores its progress, and tells its solver when to stop."""

    def __init__(self, run: Run) -> None:
        self._run, self._progress, self._stop = run, 0.0, False
        self._next_renewal = 0.0

    def report(self, fraction: float) -> None:
        self._progress = min(1.0, max(self._progress, float(fraction)))

    def cancelled(self) -> bool:
        return self._stop

    def beat(self) -> None:
        self._stop = self._stop or leases.should_stop(self._run)
        if time.monotonic() >= self._next_renewal:
            leases.renew(self._run, self._progress)
            self._next_renewal = time.monotonic() + RENEW_SECONDS


def take_next_run(worker: str, jobs: Mapping[str, Job], among: QuerySet[Run] | None = None) -> bool:
    """Do the oldest queued run, of all or of some, and say whether there was one."""
    run = leases.claim(worker, among)
    if run is None:
        return False
    heartbeat = Heartbeat(run)
    with for_run(run.pk), Periodic(heartbeat.beat, BEAT_SECONDS):
        logger.info(
            "Started %s, attempt %d, on %s, process %d", run.kind, run.attempt, worker, os.getpid()
        )
        try:
            _perform(run, jobs[run.kind], heartbeat)
        except CONNECTION_ERRORS as error:
            logger.warning("The database is away; the lease will lapse. %s", error)
    return True


def _perform(run: Run, job: Job, heartbeat: Heartbeat) -> None:
    try:
        store = job(run, heartbeat.cancelled, heartbeat.report)
        _retry(lambda: _finish(run, store))
    except CONNECTION_ERRORS:
        raise
    except (InputError, Conflict) as error:
        reason = str(error)
        _retry(lambda: _fail(run, Failure.INPUT, reason))
    except Exception as error:
        logger.exception("Crashed")
        reason = (
            f"Pickweb met a fault of its own ({type(error).__name__}); your input is not to "
            f"blame. The worker's log has the details under run={run.pk}."
        )
        _retry(lambda: _fail(run, Failure.CRASH, reason))


def _finish(run: Run, store: Store) -> None:
    with leases.ownership(run) as owned:
        if owned is None:
            logger.info("Result dropped: the run was deleted, or is no longer this worker's")
            return
        store(owned)
        queue.end(owned, RunStatus.CANCELLED if owned.cancel_requested else RunStatus.SUCCEEDED)


def _fail(run: Run, failure: Failure, error: str) -> None:
    with leases.ownership(run) as owned:
        if owned and owned.cancel_requested and failure == Failure.INPUT:
            queue.end(owned, RunStatus.CANCELLED)  # stopped before it had anything to keep
        elif owned:
            queue.end(owned, RunStatus.FAILED, failure=failure, error=error)


def _retry(write: Callable[[], None]) -> None:
    """Repeat a write for as long as a lease, so that a dropped connection loses no result."""
    deadline = time.monotonic() + settings.RUN_LEASE_SECONDS
    while True:
        try:
            return write()
        except CONNECTION_ERRORS:
            connection.close()
            if time.monotonic() > deadline:
                raise
            time.sleep(RECONNECT_SECONDS)
