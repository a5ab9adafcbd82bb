"""Live dispatch over real HTTP: how far eight pickers walk, and how long they wait."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from benchmarks.clients import Caller, databases, fresh_server, post_wave, probing, release_wave
from benchmarks.harness import Bench, say, table
from benchmarks.servers import Server, wait_for
from benchmarks.waves import Wave
from optimisation import Times
from optimisation.generate import generate

PICKERS = 8
TASK_SECONDS = 0.25  # what an average task takes here; on a floor, a minute or more
TIMED_TASKS = 350
PAUSING, SOLVING, FLAT_OUT = "pausing", "pausing, beside a solver", "flat out"

_COUNT_QUERIES = """
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
client = Client(headers={headers!r}, SERVER_NAME="localhost")
for picker in ("P0", "P1"):  # a process's first call also loads the wave's tasks
    with CaptureQueriesContext(connection) as queries:
        answer = client.post("/api/v1/waves/{wave}/next/", {{"picker": picker}}, "application/json")
    assert answer.status_code == 200
print(len(queries))
"""


@dataclass(frozen=True)
class Timing:
    """Milliseconds that `next` took, and /healthz meanwhile."""

    next: list[float]
    health: list[float]
    seconds: float

    @property
    def median(self) -> float:
        return float(np.median(self.next))

    @property
    def tail(self) -> float:
        return float(np.percentile(self.next, 99))

    def cells(self) -> list[float]:
        calls = len(self.next)
        return [calls, calls / self.seconds, self.median, self.tail, float(np.median(self.health))]


def run(bench: Bench) -> None:
    by_picks = sorted(bench.waves, key=lambda wave: wave.problem.demand.picks)
    twins = [wave for wave in bench.waves if wave.name in ("twin-K", "twin-O")]
    say(
        f"{PICKERS} clients call `next` and `complete` on `serve`, over loopback. Between the two "
        "each pauses in proportion to its task's expected time, scaled so that an average task "
        f"takes {TASK_SECONDS} s: hundreds of times a floor's pace. Cycles are the team's steps "
        "divided by the positions; the bound is the plan's, for one picker."
    )
    _walking(twins or [bench.find("K") or by_picks[0]])
    say(
        "The time that `next` takes, as the clients see it, beside /healthz polled meanwhile. "
        "Flat out, the clients never pause, so each call queues behind the seven others: that "
        "row shows capacity. Queries include BEGIN and COMMIT."
    )
    _waiting(bench.find("twin-G", "G") or by_picks[0], bench.find("retail-112") or by_picks[-1])


def _walking(waves: list[Wave]) -> None:
    rows = []
    with fresh_server("") as server:
        for wave in waves:
            plan = release_wave(server, wave.problem, wave.name)
            pick_wave(server, plan, tasks=None)
            progress = server.get(f"waves/{plan['wave_id']}/progress/")
            cycles, bound = progress["distance"] / len(plan["layout"]), plan["lower_bound"]
            figures = f"{cycles:.1f}", f"{cycles - bound:.1f}"
            rows.append(
                [wave.name, progress["completed"], plan["baseline"]["cycles"], bound, *figures]
            )
    table(["wave", "tasks", "fixed list", "bound", "cycles walked", "over the bound"], rows)


def _waiting(usual: Wave, large: Wave) -> None:
    rows = []
    for database, url in databases().items():
        with fresh_server(url) as server:
            first = release_wave(server, usual.problem, "usual")
            second = release_wave(server, large.problem, "large", time_limit=2)
            share = min(TIMED_TASKS, len(first["sequence"]) // 4)
            timings = [pick_wave(server, first, share), pick_wave(server, second, share)]
            with solver_running(server):
                timings.append(pick_wave(server, first, share))
            timings.append(pick_wave(server, first, share, task_seconds=0))
            counts = [_queries(server, plan) for plan in (first, second)]
        cases = (usual, PAUSING), (large, PAUSING), (usual, SOLVING), (usual, FLAT_OUT)
        for (wave, clients), timing in zip(cases, timings, strict=True):
            rows.append([database, wave.name, clients, *timing.cells(), counts[wave is large]])
    figures = "tasks", "tasks a second", "median ms", "99th percentile ms", "/healthz median ms"
    table(["database", "wave", "clients", *figures, "queries"], rows)


def pick_wave(
    server: Server, plan: Any, tasks: int | None, task_seconds: float = TASK_SECONDS
) -> Timing:
    """Let the team do so many of a released plan's tasks, or all."""
    times, size, asked = Times(), plan["wave"], count()
    expected = times.task_seconds(plan["distance"], size["picks"], size["orders"])
    scale = task_seconds * len(plan["sequence"]) / expected

    def work(picker: int) -> list[float]:
        waits = []
        time.sleep(task_seconds * picker / PICKERS)
        with closing(Caller(server)) as caller:
            while tasks is None or next(asked) < tasks:
                task, wait = caller.next(plan["wave_id"], f"P{picker}")
                if task is None:
                    break
                waits.append(wait)
                amounts = task["distance"], len(task["picks"]), len(task["orders"])
                time.sleep(scale * times.task_seconds(*amounts))
                caller.complete(task)
        return waits

    started = time.perf_counter()
    with (
        probing(server, lambda caller: caller.call("GET", "/healthz")[1]) as health,
        ThreadPoolExecutor(PICKERS) as team,
    ):
        waits = [wait for own in team.map(work, range(PICKERS)) for wait in own]
    return Timing(waits, health, time.perf_counter() - started)


@contextmanager
def solver_running(server: Server) -> Iterator[None]:
    """Keep the embedded worker arranging a wave for as long as the block lasts."""
    wave = post_wave(server, generate(3000, 100, 6), "solver")
    run = server.post(f"waves/{wave['id']}/runs/", arrange="auto", time_limit=600)
    route = f"runs/{run['id']}/"
    wait_for(lambda: server.get(route)["progress"] > 0.001, "the solver to start")
    yield
    if server.post(f"{route}cancel/")["status"] != "running":
        raise RuntimeError("The solver ended before the measurement did.")
    server.ended(run)


def _queries(server: Server, plan: Any) -> int:
    script = _COUNT_QUERIES.format(headers=server.headers, wave=plan["wave_id"])
    return int(server.manage("shell", "--no-imports", "--command", script).split()[-1])
