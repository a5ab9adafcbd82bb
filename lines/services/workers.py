"""Signs of life from workers, and the health report built on them."""

import socket
from dataclasses import dataclass
from datetime import timedelta

from django.db import Error as DatabaseError
from django.db.models import QuerySet
from django.db.models.functions import Now

from lines.models import Run, RunStatus, Worker

SIGN_SECONDS = 3
SILENCE = timedelta(seconds=15)


@dataclass(frozen=True)
class Health:
    database: bool
    workers: int | None = None
    queued: int | None = None


def name_of(pid: int) -> str:
    return f"{socket.gethostname()}:{pid}"


def sign_in(name: str) -> None:
    Worker.objects.update_or_create(name=name, defaults={"last_seen": Now()})


def sign_out(name: str) -> None:
    Worker.objects.filter(name=name).delete()


def alive() -> QuerySet[Worker]:
    return Worker.objects.filter(last_seen__gte=Now() - SILENCE).order_by("name")


def health() -> Health:
    try:
        return Health(True, alive().count(), Run.objects.filter(status=RunStatus.QUEUED).count())
    except DatabaseError:
        return Health(False)
