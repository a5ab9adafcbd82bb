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

DEREGISTER_SECONDS = 1


@app.task(name=RUN_TASK)
def take_run() -> None:
    """Execute the oldest queued run, if there is one."""
    close_old_connections()
    with closing(connection):
        execution.take_next_run(workers.own_name(), JOBS)


@signals.worker_init.connect
def require_a_broker(sender: Any, **_: object) -> None:
    """Refuse to start without a broker: the worker would show as alive and never get a run."""
    if not settings.BROKER_URL and sender.hostname != EMBEDDED:
        sys.exit("Set CELERY_BROKER_URL, here and for `serve`. Without it, `serve` does the runs.")


@signals.worker_init.connect
def take_a_name(sender: Any, **_: object) -> None:
    """Before the pool starts. The embedded worker has its name from `serve`."""
    if sender.hostname != EMBEDDED:
        os.environ[workers.NAME_VARIABLE] = workers.new_name()


@signals.worker_ready.connect
def start_heartbeat(**_: object) -> None:
    """Keep this worker registered as alive until it shuts down."""

    def register() -> None:
        with closing(connection):  # a prefork child must not inherit it
            workers.register(workers.own_name())

    def deregister() -> None:
        """Give back this worker's runs. That stops their solvers, which might take an hour more."""
        heartbeat.stop()
        with closing(connection):
            workers.deregister(workers.own_name(), graceful=True)

    def on_shutting_down(**_: object) -> None:
        # Again and again, since a message that is on its way may yet start a run.
        Periodic(deregister, DEREGISTER_SECONDS).start()

    heartbeat = Periodic(register, workers.REGISTER_SECONDS).start()
    signals.worker_shutting_down.connect(on_shutting_down, weak=False)
    signals.worker_shutdown.connect(lambda **_: deregister(), weak=False)
