"""Marks every log line written on behalf of a background run with that run's id."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_run: ContextVar[str] = ContextVar("run", default="")


@contextmanager
def for_run(run_id: int) -> Iterator[None]:
    token = _run.set(f" run={run_id}")
    try:
        yield
    finally:
        _run.reset(token)


class RunFilter(logging.Filter):
    def filter(self, record: logging.LogRecord) -> bool:
        record.run = _run.get()
        return True
