"""A WMS and its pickers, as clients of a real server."""

import json
import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, nullcontext
from http import HTTPStatus
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event, Thread
from typing import Any

from benchmarks.servers import PATIENCE, Server, fresh_database
from optimisation import Problem


def databases() -> dict[str, str]:
    """Server URLs by name: SQLite needs none, and PostgreSQL counts if one is set."""
    postgres = os.environ.get("PICKWEB_TEST_POSTGRES_URL")
    return {"SQLite": "", **({"PostgreSQL": postgres} if postgres else {})}


@contextmanager
def fresh_server(server_url: str) -> Iterator[Server]:
    with (
        TemporaryDirectory() as folder,
        fresh_database(server_url) if server_url else nullcontext("") as url,
        Server(Path(folder), DATABASE_URL=url) as server,
    ):
        yield server


def demand_of(problem: Problem) -> dict[str, Any]:
    """A problem's orders and SKUs as the API takes them."""
    orders: dict[str, list[dict[str, Any]]] = {}
    for order, sku, quantity in problem.demand.lines():
        orders.setdefault(order, []).append({"sku": sku, "quantity": quantity})
    return {
        "orders": [{"order": order, "lines": lines} for order, lines in orders.items()],
        "skus": [
            {"sku": sku.code, "style": sku.style, "colour": sku.colour, "size": sku.size}
            for sku in problem.skus
        ],
    }


def post_line(server: Server, problem: Problem, code: str) -> int:
    """A line that fits the problem, in a centre of its own."""
    centre = server.post("dcs/", code=code, name=code)
    size = len(problem.layout or problem.demand.skus)
    return int(server.post("lines/", dc=centre["id"], code=code, locations=size)["id"])


def post_wave(server: Server, problem: Problem, code: str = "W") -> Any:
    """Store a problem as a wave, in a centre and on a line of its own."""
    line = post_line(server, problem, code)
    return server.post(
        "waves/", line=line, reference=code, layout=problem.layout, **demand_of(problem)
    )


def release_wave(server: Server, problem: Problem, code: str = "W", **options: Any) -> Any:
    """Store, plan and release a problem, whatever rules its layout breaks. Returns the plan."""
    wave = post_wave(server, problem, code)
    run = server.ended(server.post(f"waves/{wave['id']}/runs/", **options))
    server.post(f"plans/{run['plan']}/release/", override_rules=True)
    return server.get(f"plans/{run['plan']}/")


class Refused(RuntimeError):
    def __init__(self, path: str, status: int, content: bytes) -> None:
        super().__init__(f"{path} answered {status}: {content!r}")
        self.status = status


class Caller:
    """One kept-alive connection. It costs less than `requests`, which would blur the timing."""

    def __init__(self, server: Server, sign_in: Mapping[str, str] | None = None) -> None:
        """`sign_in` holds the headers to send in place of the administrator's token."""
        self._connection = HTTPConnection("127.0.0.1", server.port, timeout=PATIENCE)
        self._headers = {**(sign_in or server.headers), "Content-Type": "application/json"}

    def call(self, method: str, path: str, **body: Any) -> tuple[Any, float]:
        """The answer, and the milliseconds that it took."""
        content, milliseconds = self.fetch(
            method, path, json.dumps(body).encode() if body else None
        )
        return json.loads(content or "null"), milliseconds

    def fetch(self, method: str, path: str, sent: bytes | None = None) -> tuple[bytes, float]:
        started = time.perf_counter()
        self._connection.request(method, path, sent, self._headers)
        response = self._connection.getresponse()
        content, seconds = response.read(), time.perf_counter() - started
        if response.status >= HTTPStatus.BAD_REQUEST:
            raise Refused(path, response.status, content)
        return content, seconds * 1000

    def next(self, wave: int, picker: str) -> tuple[Any, float]:
        return self.call("POST", f"/api/v1/waves/{wave}/next/", picker=picker)

    def complete(self, task: Any) -> float:
        return self.call("POST", f"/api/v1/tasks/{task['id']}/complete/", picker=task["picker"])[1]

    def close(self) -> None:
        self._connection.close()


@contextmanager
def probing(server: Server, probe: Callable[[Caller], float]) -> Iterator[list[float]]:
    """Call the probe up to ten times a second during the block, and gather what it returns."""
    found: list[float] = []
    over = Event()

    def keep_probing() -> None:
        with closing(Caller(server)) as caller:
            found.append(probe(caller))
            while not over.wait(0.1):
                found.append(probe(caller))

    thread = Thread(target=keep_probing)
    thread.start()
    try:
        yield found
    finally:
        over.set()
        thread.join()
