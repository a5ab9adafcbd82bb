"""Adding to the site's running totals, and reading them."""

import logging
import threading
from collections import defaultdict
from collections.abc import Mapping
from contextlib import closing

from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import F

from lines.models import Tally
from lines.services.locks import atomic_in_turn

logger = logging.getLogger(__name__)

Key = tuple[str, ...]  # a metric, and the values of its labels

RUNS, WEBHOOK_CALLS = "runs", "webhook_calls"
BUFFER_SECONDS = 5


def count(*key: str) -> None:
    """Add one, once the present transaction has committed. A failure is only logged."""
    transaction.on_commit(lambda: _store({key: 1}), robust=True)


def totals() -> defaultdict[Key, float]:
    stored = Tally.objects.values_list("metric", "labels", "value")
    return defaultdict(float, {(m, *labels.split(",")): value for m, labels, value in stored})


class Buffer:
    """Gathers additions for a few seconds and stores them together, so no request waits."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._amounts: defaultdict[Key, float] = defaultdict(float)

    def add(self, amounts: Mapping[Key, float]) -> None:
        with self._lock:
            if not self._amounts:
                timer = threading.Timer(BUFFER_SECONDS, self._flush_and_close)
                timer.daemon = True
                timer.start()
            for key, amount in amounts.items():
                self._amounts[key] += amount

    def flush(self) -> None:
        with self._lock:
            amounts, self._amounts = self._amounts, defaultdict(float)
        try:
            if amounts:
                _store(amounts)
        except DatabaseError as error:
            logger.debug("The tallies wait for the database. %s", error)
            self.add(amounts)

    def _flush_and_close(self) -> None:
        with closing(connection):
            self.flush()


def _store(amounts: Mapping[Key, float]) -> None:
    with atomic_in_turn():
        for (metric, *labels), amount in sorted(amounts.items()):  # in one order: no deadlock
            tally, _ = Tally.objects.get_or_create(metric=metric, labels=",".join(labels))
            Tally.objects.filter(pk=tally.pk).update(value=F("value") + amount)
