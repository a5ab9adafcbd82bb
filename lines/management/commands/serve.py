import os
import signal
import socket
import sys
import tempfile
from argparse import ArgumentParser
from contextlib import ExitStack
from typing import Any

import waitress
from django.conf import settings
from django.core.management import CommandError

from lines.embedded import Supervisor
from lines.management.service_command import ServiceCommand
from lines.services.site import first_start, sweeper, upgrades
from optimisation import limits
from pickweb import environment, state

THREADS = 16
# After each query a request waits this long for the GIL, if a page is being rendered meanwhile.
# At Python's usual 5 ms, those waits were most of a pick's time.
SWITCH_SECONDS = 0.0005
EVERY_ADDRESS = ("0.0.0.0", "::")
# Sign-in attempts are counted by the client's address, which only the proxy knows.
BEHIND_A_PROXY = {
    "trusted_proxy": "*",
    "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
}


class Command(ServiceCommand):
    help = "Migrate the database, then run the web server and the embedded worker."
    requires_system_checks = "__all__"  # which also loads the pages before the first request

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on")
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument(
            "--no-demo", action="store_true", help="on first start, create no demo centre"
        )

    def handle(self, *, host: str, port: int, no_demo: bool, **_: Any) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.default_int_handler)  # waitress ends on it, in good order
        limits.check_names()
        self.check_data_dir()
        server = self.listen(host, port)
        self.prepare_database(demo=not no_demo)
        with ExitStack() as background:
            background.enter_context(sweeper.sweeping())
            if settings.BROKER_URL:
                self.say("Runs go to the broker. Start workers with: celery -A pickweb worker")
            else:
                background.enter_context(Supervisor())
            port = getattr(server, "effective_port", port)
            self.say(f"Pickweb is at http://{as_in_a_url(host)}:{port}/ (Ctrl-C stops it)")
            sys.setswitchinterval(SWITCH_SECONDS)
            server.run()

    def listen(self, host: str, port: int) -> Any:
        from pickweb.wsgi import application

        if host not in EVERY_ADDRESS:
            settings.ALLOWED_HOSTS.append(as_in_a_url(host))
        elif not os.environ.get("PICKWEB_ALLOWED_HOSTS"):
            self.say("To answer other machines, put this one's name in PICKWEB_ALLOWED_HOSTS.")
        try:
            return waitress.create_server(
                application,
                sockets=listening(host, port),
                threads=THREADS,
                connection_limit=500,
                asyncore_use_poll=True,
                # Django gives the clear refusal; this only bounds what is spooled to disk.
                max_request_body_size=4 * settings.DATA_UPLOAD_MAX_MEMORY_SIZE,
                **(BEHIND_A_PROXY if settings.HTTPS else {}),
            )
        except (OSError, OverflowError, ValueError) as error:
            raise CommandError(
                f"Cannot listen on {host}, port {port}: {error}. Choose another --port or --host."
            ) from error

    def check_data_dir(self) -> None:
        try:
            tempfile.TemporaryFile(dir=settings.DATA_DIR).close()
            if not environment.text("PICKWEB_SECRET_KEY"):
                state.kept_key(settings.DATA_DIR)
        except OSError as error:
            raise CommandError(
                f"Cannot use the data folder {settings.DATA_DIR}: {error}. Give this user the "
                "right to read and write it, or point PICKWEB_DATA_DIR at another folder."
            ) from error

    def prepare_database(self, *, demo: bool) -> None:
        given = os.environ.get("PICKWEB_ADMIN_PASSWORD", "")
        with upgrades.start_up_lock():
            upgrades.migrate()
            invented = first_start.set_up(password=given, demo=demo)
        if invented:
            self.say(f"Sign in as {first_start.ADMIN} with the password {invented} (shown once)")

    def say(self, line: str) -> None:
        self.stdout.write(line)
        self.stdout.flush()


def listening(host: str, port: int) -> list[socket.socket]:
    """Bound here, since waitress asks to share the port, which Windows grants a second server."""
    found = socket.getaddrinfo(
        None if host == "*" else host, 0, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE
    )
    addresses = dict.fromkeys((family, address) for family, *_, address in found)
    return [
        socket.create_server((address[0], port, *address[2:]), family=family)
        for family, address in addresses
    ]


def as_in_a_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host
