import os
import signal
import sys
from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

import waitress
from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection

from lines.embedded import Supervisor
from lines.services import first_start, sweeper

THREADS = 16
EVERY_ADDRESS = ("0.0.0.0", "::")


class Command(BaseCommand):
    help = "Migrate the database, then run the web server and the embedded worker."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument(
            "--no-demo", action="store_true", help="on first start, create no demo centre"
        )

    def handle(self, *, host: str, port: int, no_demo: bool, **_: Any) -> None:
        server = self.listen(host, port)
        self.prepare_database(demo=not no_demo)
        signal.signal(signal.SIGTERM, lambda *_: sys.exit())
        with ExitStack() as background:
            background.enter_context(sweeper.sweeping())
            if settings.BROKER_URL:
                self.say("Runs go to the broker. Start workers with: celery -A pickweb worker")
            else:
                background.enter_context(Supervisor())
            shown = f"[{host}]" if ":" in host else host
            port = getattr(server, "effective_port", port)
            self.say(f"Pickweb is at http://{shown}:{port}/ (Ctrl-C stops it)")
            server.run()

    def listen(self, host: str, port: int) -> Any:
        from pickweb.wsgi import application

        if host not in EVERY_ADDRESS:
            settings.ALLOWED_HOSTS.append(host)
        elif not os.environ.get("PICKWEB_ALLOWED_HOSTS"):
            self.say("To answer other machines, put this one's name in PICKWEB_ALLOWED_HOSTS.")
        try:
            return waitress.create_server(
                application,
                host=host,
                port=port,
                threads=THREADS,
                connection_limit=500,
                asyncore_use_poll=True,
                # Django gives the clear refusal; this only bounds what is spooled to disk.
                max_request_body_size=4 * settings.DATA_UPLOAD_MAX_MEMORY_SIZE,
                clear_untrusted_proxy_headers=not settings.HTTPS,
            )
        except (OSError, OverflowError, ValueError) as error:
            raise CommandError(
                f"Cannot listen on {host}, port {port}: {error}. Choose another --port or --host."
            ) from error

    def prepare_database(self, *, demo: bool) -> None:
        if not os.access(settings.DATA_DIR, os.W_OK):
            raise CommandError(
                f"Cannot write to {settings.DATA_DIR}. Point PICKWEB_DATA_DIR at another folder."
            )
        try:
            call_command("migrate", interactive=False, verbosity=0)
        except OperationalError as error:
            raise CommandError(
                f"The database did not answer. Check DATABASE_URL. {error}"
            ) from error
        given = os.environ.get("PICKWEB_ADMIN_PASSWORD", "")
        if password := first_start.set_up(password=given, demo=demo):
            self.say(f"Sign in as {first_start.ADMIN} with the password {password} (shown once)")
        connection.close()

    def say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()
