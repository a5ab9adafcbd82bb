"""Real Pickweb processes on loopback, each installation with a folder of its own.

Benchmarks and tests both use these.
"""

import os
import re
import secrets
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self, TypeVar

import psycopg
import requests

from pickweb import state

ROOT = Path(__file__).resolve().parent.parent
MANAGE = (sys.executable, str(ROOT / "manage.py"))
ADMIN_PASSWORD = secrets.token_urlsafe(12)
PATIENCE = 180  # seconds; a first run compiles the solvers, perhaps on a busy machine
_NOT_INHERITED = re.compile("PICKWEB_|CELERY_|DJANGO_|DATABASE_URL")

Found = TypeVar("Found")


def wait_for(look: Callable[[], Found | None], what: str, seconds: float = PATIENCE) -> Found:
    """Poll until `look` finds something, and return that."""
    deadline = time.monotonic() + seconds
    while not (found := look()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited {seconds:.0f} s for {what}")
        time.sleep(0.1)
    return found


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


@contextmanager
def fresh_database(server_url: str) -> Iterator[str]:
    """The URL of a new, empty database on that PostgreSQL server. It is dropped afterwards."""
    name = f"pickweb_scratch_{secrets.token_hex(6)}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield re.sub(r"(://[^/?]*)[^?]*", rf"\1/{name}", server_url, count=1)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


class Process:
    """A command that leads a process group of its own, and writes to a log file."""

    def __init__(self, command: Sequence[str], environment: Mapping[str, str], log: Path) -> None:
        self._log = log
        with log.open("wb") as output:
            self._process = subprocess.Popen(
                command,
                env=environment,
                cwd=log.parent,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        self.pid = self._process.pid

    @property
    def output(self) -> str:
        return self._log.read_text(errors="replace")

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    def says(self, pattern: str) -> re.Match[str]:
        """Wait until the output holds this pattern."""

        def look() -> re.Match[str] | None:
            running, found = self.running, re.search(pattern, self.output)
            if not running and not found:
                raise RuntimeError(f"It ended without saying {pattern!r}:\n{self.output}")
            return found

        return wait_for(look, f"{pattern!r} in {self._log}")

    def send(self, number: int) -> None:
        """Signal the whole group, as a terminal does."""
        if self.running:
            os.killpg(self.pid, number)

    def stop(self, number: int = signal.SIGTERM) -> int:
        """Signal the group, and return the exit status."""
        self.send(number)
        return self._process.wait(PATIENCE)

    def kill(self) -> None:
        self.stop(signal.SIGKILL)


class Installation:
    """A data folder, settings, and the processes started on them. A `with` block ends them all.

    `settings` are environment variables, such as DATABASE_URL; `program` stands for manage.py.
    """

    def __init__(self, folder: Path, *, program: Sequence[str] = MANAGE, **settings: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.program = folder, program
        self.processes: list[Process] = []
        self.environment = {
            "NUMBA_CACHE_DIR": str(state.compiled_dir(ROOT / "var")),
            **{name: text for name, text in os.environ.items() if not _NOT_INHERITED.match(name)},
            "PICKWEB_DATA_DIR": str(folder / "data"),
            "PICKWEB_ADMIN_PASSWORD": ADMIN_PASSWORD,
            **settings,
        }

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for process in self.processes:
            process.kill()

    def start(self, *command: str) -> Process:
        log = self.folder / f"process-{len(self.processes) + 1}.log"
        self.processes.append(Process(command, self.environment, log))
        return self.processes[-1]

    def call(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        """Run a management command to its end, whatever that is."""
        return subprocess.run(
            [*self.program, *arguments],
            env=self.environment,
            cwd=self.folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )

    def manage(self, *arguments: str) -> str:
        """The output of a management command, which must succeed."""
        done = self.call(*arguments)
        if done.returncode:
            raise RuntimeError(f"{arguments} failed:\n{done.stderr}")
        return done.stdout


class Server(Installation):
    """`serve`, which a `with` block starts, and the administrator's way in to its API."""

    process: Process
    token = ""
    port = 0

    def __init__(self, folder: Path, *, demo: bool = False, **settings: Any) -> None:
        super().__init__(folder, **settings)
        self._flags = [] if demo else ["--no-demo"]

    def __enter__(self) -> Self:
        try:
            self.serve()
        except BaseException:
            self.close()
            raise
        return self

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    @property
    def headers(self) -> dict[str, str]:
        return {"Authorization": f"Token {self.token}"}

    def serve(self) -> None:
        """Start the server. After `kill`, it comes back on the same port with the same data."""
        self.process = self.start(*self.program, "serve", f"--port={self.port}", *self._flags)
        self.port = int(self.process.says(r"Pickweb is at http://127\.0\.0\.1:(\d+)/")[1])
        self.token = self.token or self.manage("token", "admin").strip()

    def kill(self) -> None:
        self.process.kill()

    def request(self, method: str, route: str, **arguments: Any) -> requests.Response:
        """A route is relative to /api/v1/ unless it starts with a slash."""
        path = route if route.startswith("/") else f"/api/v1/{route}"
        headers = {**self.headers, **arguments.pop("headers", {})}
        return requests.request(
            method, self.url + path, headers=headers, timeout=PATIENCE, **arguments
        )

    def get(self, route: str, **query: Any) -> Any:
        return _body(self.request("GET", route, params=query))

    def post(self, route: str, **body: Any) -> Any:
        return _body(self.request("POST", route, json=body))

    @contextmanager
    def signed_in(
        self, username: str = "admin", password: str = ADMIN_PASSWORD
    ) -> Iterator[requests.Session]:
        """An HTTP session that has gone through the sign-in page."""
        with requests.Session() as session:
            page = f"{self.url}/login/"
            form = {"username": username, "password": password}
            form["csrfmiddlewaretoken"] = session.get(page).cookies["csrftoken"]
            if not session.post(page, form, allow_redirects=False).is_redirect:
                raise RuntimeError(f"{username} could not sign in.")
            yield session

    def ended(self, run: Mapping[str, Any], seconds: float = PATIENCE) -> dict[str, Any]:
        """Wait for a run to end, and return it as it is then."""

        def look() -> dict[str, Any] | None:
            now = self.get(f"runs/{run['id']}/")
            return None if now["status"] in ("queued", "running") else now

        return wait_for(look, f"run {run['id']} to end", seconds)


def _body(response: requests.Response) -> Any:
    if not response.ok:
        raise RuntimeError(f"{response.url} answered {response.status_code}: {response.text}")
    return response.json() if response.content else None
