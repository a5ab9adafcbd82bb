"""A whole centre's load: every picker on every line confirms every pick, over real HTTP."""

import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import pairwise
from random import Random
from typing import Any

import numpy as np

from benchmarks.clients import Caller, databases, demand_of, fresh_server
from benchmarks.dispatch import PICKERS, solver_running
from benchmarks.harness import Bench, say, table
from benchmarks.servers import Server
from optimisation import Times
from optimisation.generate import PROFILES, generate

LINES, SKUS = 12, 56
PACE = 5  # times a real floor's
SECONDS, FLAT_OUT_SECONDS = 60, 8
POLL_SECONDS = 2  # as a floor page does
PROBE_SECONDS = 0.25
PLAIN = "GET lines/{id}/"
CALLS = (PLAIN, "next", "pick", "complete", "floor page")

Waits = dict[str, list[float]]


def run(bench: Bench) -> None:
    say(
        f"{LINES * PICKERS} clients on {LINES} lines, each with a dense generated wave, confirm "
        f"every pick with its check digits at {PACE} times a real pace for {SECONDS} s. Each "
        "line's floor page is open, a solver is running, and a plain signed-in GET is timed "
        "meanwhile. They start part-way through a task each, as in the middle of a shift. Any "
        "error ends the run. Capacity is what they reach when they never pause."
    )
    rows, totals = [], []
    for database, url in databases().items():
        with fresh_server(url) as server:
            waves = _release_waves(server)
            _spread_out(server, waves)
            with solver_running(server):
                waits = _load(server, waves, PACE, SECONDS)
                flat_out = _load(server, waves, np.inf, FLAT_OUT_SECONDS)
        plain = np.median(waits[PLAIN])
        for call in CALLS:
            median, tail = np.percentile(waits[call], [50, 99])
            figures = f"{median:.1f}", f"{median / plain:.2f}", f"{tail:.0f}"
            rows.append([database, call, len(waits[call]), *figures])
        rates = _calls(waits) / SECONDS, _calls(flat_out) / FLAT_OUT_SECONDS
        totals.append([database, *map(round, rates)])
    table(["database", "call", "calls", "median ms", "times the GET", "99th percentile ms"], rows)
    table(["database", "pickers' calls a second", "capacity"], totals)


def _calls(waits: Waits) -> int:
    return sum(len(waits[call]) for call in ("next", "pick", "complete"))


def _release_waves(server: Server) -> list[Any]:
    centre, waves = server.post("dcs/", code="DC", name="Centre")["id"], []
    orders, picks = PROFILES["dense"]
    for number in range(LINES):
        problem = generate(orders, SKUS, picks, seed=number, first_style=100 * (number + 1))
        settings = {"code": f"L{number}", "locations": SKUS, "verification": "position"}
        line = server.post("lines/", dc=centre, **settings)["id"]
        wave = server.post("waves/", line=line, layout=problem.layout, **demand_of(problem))
        planned = server.ended(server.post(f"waves/{wave['id']}/runs/"))
        server.post(f"plans/{planned['plan']}/release/", override_rules=True)
        positions = server.get(f"lines/{line}/positions/")["results"]
        waves.append({**wave, "checks": [position["check"] for position in positions]})
    return waves


def _spread_out(server: Server, waves: list[Any]) -> None:
    """Give each picker a task, and confirm a random share of it."""
    rng = Random(0)
    with closing(Caller(server)) as caller:
        for wave in waves:
            for picker in _team(wave):
                task, _ = caller.next(wave["id"], picker)
                for pick in task["picks"][: rng.randrange(len(task["picks"]))]:
                    _confirm(caller, wave, task, pick)


def _team(wave: Any) -> list[str]:
    return [f"P{wave['id']}-{number}" for number in range(PICKERS)]


def _load(server: Server, waves: list[Any], pace: float, seconds: float) -> Waits:
    waits: Waits = defaultdict(list)
    with ExitStack() as stack:
        threads = stack.enter_context(ThreadPoolExecutor(LINES * (PICKERS + 1) + 1))
        browser = stack.enter_context(server.signed_in())
        cookies = "; ".join(f"{name}={value}" for name, value in browser.cookies.items())
        end = time.monotonic() + seconds
        line = f"/api/v1/lines/{waves[0]['line']}/"
        jobs = [threads.submit(_poll, Caller(server), line, PROBE_SECONDS, end, waits[PLAIN])]
        for wave in waves:
            page = (
                Caller(server, {"Cookie": cookies, "HX-Request": "true"}),
                f"/waves/{wave['id']}/floor/",
            )
            jobs.append(threads.submit(_poll, *page, POLL_SECONDS, end, waits["floor page"]))
            jobs += [threads.submit(_pick, server, wave, n, pace, end, waits) for n in _team(wave)]
        for job in jobs:
            job.result()
    return waits


def _poll(caller: Caller, path: str, seconds: float, end: float, waits: list[float]) -> None:
    """At uneven intervals, so that the calls do not fall into step with each other."""
    rng = Random(path)
    with closing(caller):
        while _pause(rng.uniform(0, 2 * seconds), end):
            waits.append(caller.fetch("GET", path)[1])


def _pick(server: Server, wave: Any, picker: str, pace: float, end: float, waits: Waits) -> None:
    times, rng = Times(), Random(picker)
    with closing(Caller(server)) as caller:
        _pause(rng.uniform(0, times.task_seconds(0, 1, 1)) / pace, end)
        task, _ = caller.next(wave["id"], picker)  # the one in hand, which is no new task to time
        while True:
            left = [pick for pick in task["picks"] if pick not in task["confirmed"]]
            for before, pick in pairwise([*left[:1], *left]):
                steps = (pick["position"] - before["position"]) % SKUS
                if not _pause(rng.uniform(0.5, 1.5) * times.task_seconds(steps, 1, 0) / pace, end):
                    return
                waits["pick"].append(_confirm(caller, wave, task, pick))
            waits["complete"].append(caller.complete(task))
            task, wait = caller.next(wave["id"], picker)
            waits["next"].append(wait)


def _confirm(caller: Caller, wave: Any, task: Any, pick: Any) -> float:
    taken = {name: pick[name] for name in ("position", "order", "quantity")}
    check, route = wave["checks"][pick["position"] - 1], f"/api/v1/tasks/{task['id']}/picks/"
    return caller.call("POST", route, picker=task["picker"], check=check, **taken)[1]


def _pause(seconds: float, end: float) -> bool:
    """Sleep, and say whether the run still goes on."""
    time.sleep(max(0, min(seconds, end - time.monotonic())))
    return time.monotonic() < end
