"""The Celery task. The embedded worker and ordinary ones run this same code."""

import os
import sys
from contextlib import closing
from typing import Any

from celery import signals
from django.conf import settings
from django.db import close_old_connections, connection

from lines.services.jobs import JOBS
from lines.services.periodic import Periodic
from lines.services.runs import execution, workers
from pickweb.celery import EMBEDDED, RUN_TASK, app

# Imported before the pool forks, so a worker and its children go by one name.
WORKER = workers.name_of(os.getpid())
DEREGISTER_SECONDS = 1


@app.task(name=RUN_TASK)
def take_run() -> None:
    """Execute the oldest queued run, if there is one."""
    close_old_connections()
    with closing(connection):
        execution.take_next_run(WORKER, JOBS)


@signals.worker_init.connect
def require_a_broker(sender: Any, **_: object) -> None:
    """Refuse to start without a broker: the worker would show as alive and never get a run."""
    if not settings.BROKER_URL and sender.hostname != EMBEDDED:
        sys.exit("Set CELERY_BROKER_URL, here and for `serve`. Without it, `serve` does the runs.")


@signals.worker_ready.connect
def start_heartbeat(**_: object) -> None:
    """Keep this worker registered as alive until it shuts down."""

    def register() -> None:
        with closing(connection):  # a prefork child must not inherit it
            workers.register(WORKER)

    def deregister() -> None:
        """Give back this worker's runs. That stops their solvers, which might take an hour more."""
        heartbeat.stop()
        with closing(connection):
            workers.deregister(WORKER, graceful=True)

    def on_shutting_down(**_: object) -> None:
        # Again and again, since a message that is on its way may yet start a run.
        Periodic(deregister, DEREGISTER_SECONDS).start()

    heartbeat = Periodic(register, workers.REGISTER_SECONDS).start()
    signals.worker_shutting_down.connect(on_shutting_down, weak=False)
    signals.worker_shutdown.connect(lambda **_: deregister(), weak=False)
