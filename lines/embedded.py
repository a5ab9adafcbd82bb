"""The embedded worker: a Celery worker in a child of `serve`, fed from the Run table.

It is a process of its own because a solver thread would slow the web server's pages.
"""

import logging
import os
import signal
import subprocess
import sys
import threading
import warnings

from django.conf import settings

from lines.models import Run, RunStatus
from lines.services.periodic import Periodic
from lines.services.runs import broker, workers
from pickweb.state import PACKAGE_DIR

logger = logging.getLogger(__name__)

FEED_SECONDS = 0.1
WATCH_SECONDS = 1
NICENESS = 10
_START = "import django; django.setup(); from lines import embedded; embedded.work()"


class Supervisor:
    """Keeps one worker process alive while its `with` block lasts."""

    def __enter__(self) -> None:
        self._process = self._spawn()
        self._watch = Periodic(self.restart_if_ended, WATCH_SECONDS).start()

    def __exit__(self, *_: object) -> None:
        self._watch.stop()
        self._process.kill()
        self._reap(graceful=True)

    def restart_if_ended(self) -> None:
        if (status := self._process.poll()) is not None:
            logger.warning("The embedded worker ended with status %d; starting another", status)
            self._reap(graceful=False)
            self._process = self._spawn()

    def _reap(self, *, graceful: bool) -> None:
        self._process.communicate()  # closes its pipe
        workers.deregister(workers.name_of(self._process.pid), graceful=graceful)

    @staticmethod
    def _spawn() -> subprocess.Popen[bytes]:
        # Its own session keeps Ctrl-C from it; the pipe tells it when this process is gone.
        paths = [str(PACKAGE_DIR.parent), *filter(None, [os.environ.get("PYTHONPATH")])]
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
            start_new_session=True,
        )


def work() -> None:
    """Run the worker in this process until its parent ends."""
    from celery import signals
    from celery.exceptions import SecurityWarning

    from pickweb.celery import EMBEDDED, app

    if hasattr(os, "nice"):
        os.nice(NICENESS)  # pickers waiting for a task come before solvers
    threading.Thread(target=_exit_with_parent, daemon=True).start()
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


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
