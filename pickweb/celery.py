"""The Celery application: `celery -A pickweb worker`."""

import os

from celery import Celery, signals
from django.conf import settings

from optimisation.options import MAX_TIME_LIMIT

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "pickweb.settings")

QUEUE = "pickweb"
RUN_TASK = "pickweb.take_run"
EMBEDDED = "embedded@pickweb"  # the node name of the worker that `serve` runs

app = Celery("pickweb", include=["lines.tasks"])
app.conf.update(
    task_default_queue=QUEUE,
    task_ignore_result=True,  # the Run row holds the result
    task_publish_retry=False,  # the sweeper sends again what could not be sent
    worker_enable_remote_control=False,
    broker_connection_retry_on_startup=True,
    worker_consumer="pickweb.consumer:Consumer",
    worker_cancel_long_running_tasks_on_connection_loss=False,
)
if settings.BROKER_URL:
    app.conf.update(
        # For `broker_url`, Celery would take the variable's text, without our TLS options.
        broker_read_url=settings.BROKER_URL,
        broker_write_url=settings.BROKER_URL,
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        broker_connection_timeout=2,
        broker_transport_options={
            "socket_timeout": 2,
            "socket_connect_timeout": 2,
            "max_retries": 0,
            "visibility_timeout": 6 * int(max(MAX_TIME_LIMIT, 3600)),  # above the longest run
        },
    )
else:
    app.conf.update(
        broker_url="memory://localhost/",
        # With a limit, this transport's loop sleeps for seconds after each task.
        worker_prefetch_multiplier=0,
        broker_transport_options={"polling_interval": 0.05},
    )


@signals.setup_logging.connect
def keep_djangos_logging(**_: object) -> None:
    """Celery leaves logging alone when this signal has a receiver."""
