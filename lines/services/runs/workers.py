"""Which workers are alive, and the health report built on that."""

import logging
import os
import secrets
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

NAME_VARIABLE = "_PICKWEB_WORKER"  # children inherit it, whether forked or spawned
REGISTER_SECONDS = 3
ALIVE_FOR = timedelta(seconds=15)


@dataclass(frozen=True)
class Health:
    database: bool
    workers: int | None = None
    queued: int | None = None


def new_name() -> str:
    """Not a process id, which differs between a launcher, its Python and their spawned children."""
    return f"{socket.gethostname()}:{secrets.token_hex(4)}"


def own_name() -> str:
    """The name of the worker that this process is, or is a child of."""
    return os.environ.setdefault(NAME_VARIABLE, new_name())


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
