"""Nudges to Celery workers. A nudge names no run: it says "take the oldest one queued".

So a lost or repeated message does no harm, and there need only be as many messages
as there are queued runs.
"""

import logging

from django.conf import settings

logger = logging.getLogger(__name__)


def nudge(times: int = 1) -> None:
    from pickweb.celery import RUN_TASK, app

    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        for _ in range(times):
            app.send_task(RUN_TASK, connection=connection)


def announce_run() -> None:
    """Tell the workers of a new run. The embedded worker watches the table instead."""
    if not settings.BROKER_URL:
        return
    try:
        nudge()
    except Exception as error:
        logger.warning("The broker did not answer; the run stays queued. %s", error)


def nudges_waiting() -> int:
    from pickweb.celery import QUEUE, app

    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        queue = app.amqp.queues[QUEUE](connection.default_channel)
        return int(queue.queue_declare().message_count)
