"""The embedded worker: a Celery worker in a child of `serve`, fed from the Run table.

It is a process of its own because a solver thread would slow the web server's pages.
"""

import logging
import os
import threading
import warnings
from typing import BinaryIO

from django.conf import settings

from lines.models import Run, RunStatus
from lines.services.periodic import Periodic
from lines.services.runs import broker, workers
from optimisation.processes import detach_input, start_python

logger = logging.getLogger(__name__)

FEED_SECONDS = 0.1
WATCH_SECONDS = 1
NICENESS = 10
_START = "import django; django.setup(); from lines import embedded; embedded.work()"


class Supervisor:
    """Keeps one worker process alive while its `with` block lasts."""

    def __enter__(self) -> None:
        self._spawn()
        self._watch = Periodic(self.restart_if_ended, WATCH_SECONDS).start()

    def __exit__(self, *_: object) -> None:
        self._watch.stop()
        self._process.kill()
        self._reap(graceful=True)

    def restart_if_ended(self) -> None:
        if (status := self._process.poll()) is not None:
            logger.warning("The embedded worker ended with status %d; starting another", status)
            self._reap(graceful=False)
            self._spawn()

    def _reap(self, *, graceful: bool) -> None:
        self._process.communicate()  # closes its pipe, which also ends a launcher's child
        workers.deregister(self._name, graceful=graceful)

    def _spawn(self) -> None:
        self._name = workers.new_name()
        self._process = start_python("-c", _START, variables={workers.NAME_VARIABLE: self._name})


def work() -> None:
    """Run the worker in this process until its parent ends."""
    from celery import signals
    from celery.exceptions import SecurityWarning

    from pickweb.celery import EMBEDDED, app

    if hasattr(os, "nice"):
        os.nice(NICENESS)  # pickers waiting for a task come before solvers
    threading.Thread(target=_exit_with_parent, args=[detach_input()], daemon=True).start()
    threads = settings.EMBEDDED_WORKER_THREADS
    idle = threading.Semaphore(threads)

    def feed() -> None:
        if Run.objects.filter(status=RunStatus.QUEUED).exists() and idle.acquire(blocking=False):
            broker.send_messages()

    signals.task_postrun.connect(lambda **_: idle.release(), weak=False)
    signals.worker_ready.connect(lambda **_: Periodic(feed, FEED_SECONDS).start(), weak=False)
    # Celery warns against taking messages as root, but these never leave this process.
    warnings.filterwarnings("ignore", category=SecurityWarning)
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # they would import every page and route
    app.Worker(
        hostname=EMBEDDED,
        pool_cls="threads",
        concurrency=threads,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()


def _exit_with_parent(pipe: BinaryIO) -> None:
    pipe.read(1)
    os._exit(0)
