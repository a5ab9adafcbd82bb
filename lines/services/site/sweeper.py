"""Housekeeping. Any number of sweepers may run at once."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import timedelta

from django.conf import settings
from django.contrib.sessions.backends.db import SessionStore
from django.utils import timezone

from lines.models import Delivery, DeliveryState, Run, RunStatus, Worker
from lines.services import idempotency
from lines.services.periodic import Periodic
from lines.services.runs import broker, leases, workers
from lines.services.site.retention import pruning
from lines.services.webhooks import outbox

DELIVERIES_KEPT = timedelta(days=30)


@contextmanager
def sweeping() -> Iterator[None]:
    """Do the housekeeping in the background while the block lasts.

    Each job has a thread, so that a frozen broker or a slow webhook holds up no other.
    """
    jobs = {
        recover_runs: 1,
        resend_messages: 2,
        outbox.deliver_due: 1,
        delete_expired: 3600,
        pruning.prune_all: 3600,
    }
    with ExitStack() as threads:
        for job, seconds in jobs.items():
            threads.enter_context(Periodic(job, seconds))
        yield


def recover_runs() -> None:
    leases.recover_lapsed()
    workers.touch_alive_file()


def resend_messages() -> None:
    """Top the broker up to one message for each queued run."""
    if not settings.BROKER_URL:
        return
    queued = Run.objects.filter(status=RunStatus.QUEUED).count()
    if queued and (missing := queued - broker.messages_waiting()) > 0:
        broker.send_messages(missing)


def delete_expired() -> None:
    """Delete old idempotent answers, settled deliveries, silent workers and sessions."""
    now = timezone.now()
    idempotency.delete_expired()
    settled = Delivery.objects.exclude(state=DeliveryState.PENDING)
    settled.filter(created_at__lt=now - DELIVERIES_KEPT).delete()
    Worker.objects.filter(last_seen__lt=now - timedelta(days=1)).delete()
    SessionStore.clear_expired()
