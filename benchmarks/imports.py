"""Storing a large wave through the API: time, memory, and what pickers notice of it."""

import csv
import io
import re
import time
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import requests

from benchmarks.clients import (
    Caller,
    databases,
    demand_of,
    fresh_server,
    post_line,
    probing,
    release_wave,
)
from benchmarks.harness import Bench, say, table
from benchmarks.servers import PATIENCE
from optimisation import Demand, Problem
from optimisation.generate import generate

SCALES = (0.25, 1, 4)


class Result(NamedTuple):
    rows: int
    seconds: float
    csv_seconds: float
    megabytes: float | None
    longest_wait: float

    @property
    def a_row(self) -> float:
        return self.seconds / self.rows * 1e6


def run(bench: Bench) -> None:
    found = bench.find("retail-112")
    name = found.name if found else "a generated wave"
    problem = found.problem if found else generate(9000, 112, 11.7)
    say(
        f"`POST waves/` with an `Idempotency-Key`, on `serve` over loopback: {name}, a quarter of "
        "its orders, and four copies of them. The baseline is Python's `csv` reading the same "
        "rows. Memory is the web process's peak so far, with live dispatch loaded. A picker works "
        "another wave meanwhile, and the last column is that picker's slowest call."
    )
    sizes = [_scaled(problem, scale) for scale in SCALES]
    results = {
        (database, form): _measure(url, form, sizes)
        for database, url in databases().items()
        for form in ("JSON", "CSV")
    }
    figures = "rows", "seconds", "µs a row", "times `csv`", "peak MB", "picker's longest wait, ms"
    table(
        ["database", "form", *figures],
        (
            [*case, r.rows, r.seconds, r.a_row, r.seconds / r.csv_seconds, *r[-2:]]
            for case, measured in results.items()
            for r in measured
        ),
    )


def _measure(url: str, form: str, sizes: list[Problem]) -> list[Result]:
    results = []
    with fresh_server(url) as server:
        picked = release_wave(server, generate(1260, 56, 3), "picked")["wave_id"]
        line = post_line(server, sizes[0], "imported")
        for problem in sizes:
            text = _as_csv(problem)
            started = time.perf_counter()
            rows = len(list(csv.reader(io.StringIO(text)))) - 1
            csv_seconds = time.perf_counter() - started
            body: dict[str, Any] = {"data": {"line": line}, "files": {"orders": ("o.csv", text)}}
            if form == "JSON":
                body = {"json": {"line": line, **demand_of(problem)}}
            headers = {**server.headers, "Idempotency-Key": str(rows)}
            request = requests.Request("POST", f"{server.url}/api/v1/waves/", headers, **body)
            prepared = request.prepare()
            with requests.Session() as wms, probing(server, partial(_one_task, picked)) as waits:
                answer = wms.send(prepared, timeout=PATIENCE)
            if answer.json().get("picks") != rows:
                raise RuntimeError(f"The wave was not stored whole: {answer.text}")
            seconds = answer.elapsed.total_seconds()
            results.append(
                Result(rows, seconds, csv_seconds, peak_megabytes(server.process.pid), max(waits))
            )
    return results


def _one_task(wave: int, caller: Caller) -> float:
    task, wait = caller.next(wave, "P1")
    return max(wait, caller.complete(task)) if task else wait


def _scaled(problem: Problem, scale: float) -> Problem:
    """Every so-manyth order, or several copies of each."""
    kept = set(problem.demand.orders[:: max(1, round(1 / scale))])
    demand = Demand.from_lines(
        (f"{order}-{copy}" if copy else order, sku, quantity)
        for copy in range(max(1, round(scale)))
        for order, sku, quantity in problem.demand.lines()
        if order in kept
    )
    return Problem(demand, problem.layout, skus=problem.skus)


def _as_csv(problem: Problem) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([("order", "sku", "quantity"), *problem.demand.lines()])
    return text.getvalue()


def peak_megabytes(pid: int) -> float | None:
    status = Path(f"/proc/{pid}/status")
    found = re.search(r"VmHWM:\s*(\d+) kB", status.read_text()) if status.exists() else None
    return int(found[1]) * 1024 / 1e6 if found else None
