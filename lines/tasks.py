"""The Celery task. The embedded worker and ordinary ones run this same code."""

import os
from contextlib import suppress

from celery import signals
from django.db import Error as DatabaseError
from django.db import close_old_connections, connection

from lines.services import execution, workers
from lines.services.periodic import Periodic
from pickweb.celery import RUN_TASK, app


@app.task(name=RUN_TASK)
def take_run() -> None:
    close_old_connections()
    try:
        execution.take_next_run(workers.name_of(os.getpid()))
    finally:
        connection.close()


def show_life() -> None:
    workers.sign_in(workers.name_of(os.getpid()))
    connection.close()  # a prefork child must not inherit it


@signals.worker_ready.connect
def start_showing_life(**_: object) -> None:
    life = Periodic(show_life, workers.SIGN_SECONDS).start()

    def sign_out(**_: object) -> None:
        life.stop()
        with suppress(DatabaseError):
            workers.sign_out(workers.name_of(os.getpid()))

    signals.worker_shutdown.connect(sign_out, weak=False)
