import signal
import time
from contextlib import suppress
from typing import Any

from lines.management.service_command import ServiceCommand
from lines.services.site import sweeper


class Command(ServiceCommand):
    help = "Requeue lost runs and send webhooks, until stopped. `serve` does this too."

    def handle(self, **_: Any) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.default_int_handler)
        with suppress(KeyboardInterrupt), sweeper.sweeping():
            while True:
                time.sleep(60)
