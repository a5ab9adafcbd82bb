"""Which worker owns a run. Leases go by the database's clock, which all machines share."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.db.models import Expression, F, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from lines.limits import MAX_RUN_ATTEMPTS
from lines.models import Failure, Run, RunStatus, Wave
from lines.services.runs import broker, queue
from pickweb.logs import for_run

logger = logging.getLogger(__name__)


def claim(worker: str, among: QuerySet[Run] | None = None) -> Run | None:
    """Take the oldest queued run. Of two workers that try for one, only one succeeds."""
    runs = Run.objects.all() if among is None else among
    queued = runs.filter(status=RunStatus.QUEUED).order_by("pk")
    while candidate := queued.first():
        taken = queued.filter(pk=candidate.pk, attempt=candidate.attempt).update(
            status=RunStatus.RUNNING,
            attempt=F("attempt") + 1,
            attempts_left=F("attempts_left") - 1,
            worker=worker,
            lease_until=_lease_end(),
            started_at=Now(),
        )
        if taken:
            candidate.attempt, candidate.worker = candidate.attempt + 1, worker
            return candidate
    return None


def renew(run: Run, progress: float) -> None:
    _owned(run).update(lease_until=_lease_end(), progress=progress)


def should_stop(run: Run) -> bool:
    """Whether the run was cancelled, deleted, or given to another worker."""
    return not _owned(run).filter(cancel_requested=False).exists()


@contextmanager
def ownership(run: Run) -> Iterator[Run | None]:
    """A transaction on the locked run, or on None when this attempt no longer owns it."""
    with transaction.atomic():
        # The wave first, as when it is deleted with its runs, or the two could deadlock.
        Wave.objects.select_for_update(no_key=True).filter(pk=run.wave_id or 0).first()
        yield _owned(run).select_for_update(no_key=True).first()


def recover_lapsed() -> None:
    """Queue again the runs whose lease has run out, or fail those with no attempts left."""
    # A worker that hangs while it stores one run must not hold up the recovery of the others.
    _recover(Run.objects.filter(lease_until__lt=Now()), skip_locked=True)


def recover_from(worker: str, *, graceful: bool) -> None:
    """Free the runs of a worker known to be gone, without waiting for their leases.

    After a `graceful` stop, which the worker was asked for, its runs get their attempt back.
    """
    _recover(Run.objects.filter(worker=worker), refund=int(graceful))


def _recover(lost: QuerySet[Run], refund: int = 0, *, skip_locked: bool = False) -> None:
    lost = lost.filter(status=RunStatus.RUNNING)
    locking = lost.select_for_update(no_key=True, skip_locked=skip_locked)
    for run_id in list(lost.values_list("pk", flat=True)):
        with transaction.atomic(), for_run(run_id):
            if run := locking.filter(pk=run_id).first():
                run.attempts_left += refund
                _requeue(run)


def _requeue(run: Run) -> None:
    if run.cancel_requested:
        queue.end(run, RunStatus.CANCELLED)
    elif run.attempts_left == 0:
        error = (
            f"Its worker stopped without finishing it, {MAX_RUN_ATTEMPTS} times over. The worker "
            "may be running out of memory or losing the database: see its log, then retry."
        )
        queue.end(run, RunStatus.FAILED, failure=Failure.LOST, error=error)
    else:
        logger.warning("Worker %s has stopped; queued again", run.worker)
        run.status, run.lease_until, run.progress, run.worker = RunStatus.QUEUED, None, 0, ""
        run.queued_at = timezone.now()
        run.save()
        transaction.on_commit(broker.announce_run)


def _owned(run: Run) -> QuerySet[Run]:
    return Run.objects.filter(pk=run.pk, status=RunStatus.RUNNING, attempt=run.attempt)


def _lease_end() -> Expression:
    return Now() + timedelta(seconds=settings.RUN_LEASE_SECONDS)
