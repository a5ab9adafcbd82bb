"""The log's two formats. A line written on behalf of a background run carries that run's id."""

import json
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime

_run: ContextVar[int | None] = ContextVar("run", default=None)


@contextmanager
def for_run(run_id: int) -> Iterator[None]:
    token = _run.set(run_id)
    try:
        yield
    finally:
        _run.reset(token)


class PlainLines(logging.Formatter):
    converter = staticmethod(time.gmtime)

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s%(run)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        record.run = f" run={run_id}" if (run_id := _run.get()) else ""
        return super().format(record)


class JsonLines(logging.Formatter):
    """One object a line, with the same keys always."""

    def format(self, record: logging.LogRecord) -> str:
        at = datetime.fromtimestamp(record.created, UTC)
        line = {
            "time": at.isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            "process": record.process,
            "run": _run.get(),
            "exception": self.formatException(record.exc_info) if record.exc_info else None,
        }
        return json.dumps(line)
