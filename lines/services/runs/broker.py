"""Messages to Celery workers. A message names no run: it says "take the oldest one queued".

So a lost or repeated message does no harm, and there need only be as many messages
as there are queued runs.
"""

import logging

from django.conf import settings

logger = logging.getLogger(__name__)


def send_messages(count: int = 1) -> None:
    """Ask the workers to take this many runs. Raises at once if the broker does not answer."""
    from pickweb.celery import RUN_TASK, app

    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        for _ in range(count):
            app.send_task(RUN_TASK, connection=connection)


def announce_run() -> None:
    """Tell the workers of a new run. The embedded worker watches the table instead."""
    if not settings.BROKER_URL:
        return
    try:
        send_messages()
    except Exception as error:
        logger.warning("The broker did not answer; the run stays queued. %s", error)


def messages_waiting() -> int:
    """How many messages the broker holds that no worker has taken yet."""
    from pickweb.celery import QUEUE, app

    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        queue = app.amqp.queues[QUEUE](connection.default_channel)
        return int(queue.queue_declare().message_count)
