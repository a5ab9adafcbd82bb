import logging
import threading
from collections.abc import Callable
from contextvars import copy_context

from django.db import connection

logger = logging.getLogger(__name__)


class Periodic:
    """A thread that does one job again and again, and outlives the job's failures."""

    def __init__(self, job: Callable[[], object], seconds: float) -> None:
        self._job, self._seconds = job, seconds
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=copy_context().run, args=[self._loop], daemon=True)

    def start(self) -> "Periodic":
        self._thread.start()
        return self

    def stop(self) -> None:
        self._stopped.set()
        self._thread.join(timeout=5)

    def __enter__(self) -> "Periodic":
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _loop(self) -> None:
        failing = False
        while not self._stopped.is_set():
            try:
                self._job()
                if failing:
                    logger.info("%s works again", self._job.__name__)
                failing = False
            except Exception as error:
                if not failing:  # one line for an outage, not one a second
                    logger.warning("%s failed, and will try again: %r", self._job.__name__, error)
                failing = True
                connection.close()
            self._stopped.wait(self._seconds)
        connection.close()
