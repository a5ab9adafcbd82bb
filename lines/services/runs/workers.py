"""Which workers are alive, and the health report built on that."""

import logging
import socket
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.db import Error as DatabaseError
from django.db.models import QuerySet
from django.db.models.functions import Now

from lines.models import Run, RunStatus, Worker
from lines.services.runs import leases

logger = logging.getLogger(__name__)

REGISTER_SECONDS = 3
ALIVE_FOR = timedelta(seconds=15)


@dataclass(frozen=True)
class Health:
    database: bool
    workers: int | None = None
    queued: int | None = None


def name_of(pid: int) -> str:
    return f"{socket.gethostname()}:{pid}"


def register(name: str) -> None:
    """Record that this worker is alive now. A worker repeats it every few seconds."""
    Worker.objects.update_or_create(name=name, defaults={"last_seen": Now()})
    touch_alive_file()


def deregister(name: str, *, graceful: bool) -> None:
    """Remove a worker and free its runs. `graceful` means that it was asked to stop."""
    try:
        leases.recover_from(name, graceful=graceful)
        Worker.objects.filter(name=name).delete()
    except DatabaseError as error:
        logger.warning("The database is away; the leases of %s will lapse. %s", name, error)


def touch_alive_file() -> None:
    """Touch the file that the health check of a container without a port reads."""
    if settings.ALIVE_FILE:
        Path(settings.ALIVE_FILE).touch()


def alive() -> QuerySet[Worker]:
    return Worker.objects.filter(last_seen__gte=Now() - ALIVE_FOR).order_by("name")


def health() -> Health:
    try:
        return Health(True, alive().count(), Run.objects.filter(status=RunStatus.QUEUED).count())
    except DatabaseError:
        return Health(False)
