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
HAND_BACK_SECONDS = 1


@app.task(name=RUN_TASK)
def take_run() -> None:
    close_old_connections()
    with closing(connection):
        execution.take_next_run(WORKER, JOBS)


@signals.worker_init.connect
def require_a_broker(sender: Any, **_: object) -> None:
    """Without one, a worker would show as alive and never get a run."""
    if not settings.BROKER_URL and sender.hostname != EMBEDDED:
        sys.exit("Set CELERY_BROKER_URL, here and for `serve`. Without it, `serve` does the runs.")


@signals.worker_ready.connect
def show_life(**_: object) -> None:
    def sign_in() -> None:
        with closing(connection):  # a prefork child must not inherit it
            workers.sign_in(WORKER)

    def hand_back() -> None:
        """This stops the solvers of its runs, one of which might take an hour more."""
        life.stop()
        with closing(connection):
            workers.sign_out(WORKER, graceful=True)

    def begin_to_leave(**_: object) -> None:
        # Again and again, since a nudge that is on its way may yet start a run.
        Periodic(hand_back, HAND_BACK_SECONDS).start()

    life = Periodic(sign_in, workers.SIGN_SECONDS).start()
    signals.worker_shutting_down.connect(begin_to_leave, weak=False)
    signals.worker_shutdown.connect(lambda **_: hand_back(), weak=False)
