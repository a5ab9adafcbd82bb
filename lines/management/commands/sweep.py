import signal
import threading
from typing import Any

from django.core.management import BaseCommand

from lines.services import sweeper


class Command(BaseCommand):
    help = "Requeue lost runs and send webhooks, until stopped. `serve` does this too."

    def handle(self, **_: Any) -> None:
        stopped = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stopped.set())
        with sweeper.sweeping():
            stopped.wait()
