"""How a worker waits for a broker that has gone."""

import logging
from typing import Any

from celery.worker import consumer, state

logger = logging.getLogger(__name__)

RECONNECT_SECONDS = 2


class Consumer(consumer.Consumer):
    """Reconnects to the broker at a fixed, short interval.

    Celery's own pauses grow to 30 s, and no setting shortens them. After a long outage,
    queued runs would wait that long for nothing.
    """

    def ensure_connected(self, conn: Any) -> Any:
        reported = False

        def report(error: Exception, _: float) -> None:
            nonlocal reported
            if not reported:
                logger.warning("The broker does not answer; trying until it does. %s", error)
            reported = True

        conn.ensure_connection(
            report, interval_start=RECONNECT_SECONDS, interval_step=0, callback=state.maybe_shutdown
        )
        return super().ensure_connected(conn)
