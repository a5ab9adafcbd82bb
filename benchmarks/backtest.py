"""Backtests: how near they come to a known truth, and what a month's log costs."""

import csv
import io
import time
from datetime import datetime, timedelta
from pathlib import Path
from statistics import fmean

from benchmarks.clients import fresh_server
from benchmarks.harness import Bench, say, table
from benchmarks.imports import peak_megabytes
from benchmarks.logs import Order, Row, Warehouse, as_csv, random_orders
from benchmarks.servers import Server, wait_for
from lines.files import Source, read_log
from optimisation import Demand, Options, Problem, plan
from optimisation.history import BacktestOptions, backtest

FLOORS = {
    "sparse": (Warehouse(56, 8), 900, 2.5),
    "dense": (Warehouse(56, 8, walk=1.2, pick=11, unit=0.3, carton=20), 700, 14),
    "queueing": (Warehouse(56, 8, turns=True), 900, 5),
}
CANCEL_AT = 0.1
SEEDS = range(5)
MONTHS = (8, 30)  # waves of about 13,400 picks


def run(bench: Bench) -> None:
    say(f"The largest error over {len(SEEDS)} generated logs, and how often the range held.")
    figures = "distance", "hours", "walking", "sequenced hours", "saving in range"
    table(["floor", *figures], ([name, *_errors(*floor)] for name, floor in FLOORS.items()))
    say(
        "`POST backtests/` on `serve`, with unnamed waves, beside Python's `csv` on the same file. "
        "Memory adds up the peaks of the server and its worker. A first run is cancelled early on."
    )
    costs = "picks", "upload, s", "`csv`, s", "in all, s", "of which search", "peak MB"
    with fresh_server("") as server:
        centre = server.post("dcs/", code="DC", name="Benchmark")["id"]
        rows = [_cost(server, centre, waves) for waves in MONTHS]
    table(["waves", *costs, "to cancel, s"], rows)


def sequenced_seconds(house: Warehouse, orders: list[Order], runs: int = 3) -> float:
    """The generator's own time for the wave, with each order taken where Pickweb begins it."""
    lines = ((str(k), str(at), 1) for k, order in enumerate(orders) for at in order)
    layout = tuple(map(str, range(1, house.size + 1)))
    made = plan(Problem(Demand.from_lines(lines), layout), Options(relaxed=house.relaxed))
    starts = {int(task.orders[0]): task.start for task in made.sequence}
    firsts = [starts[order] for order in range(len(orders))]
    return fmean(house.pick_wave(orders, seed=n, first_picks=firsts).seconds for n in range(runs))


def _errors(house: Warehouse, count: int, picks: float) -> list[str]:
    errors, held = [], 0
    for seed in SEEDS:
        orders = random_orders(count, picks, house.size, seed)
        picked, sequenced = house.pick_wave(orders, seed=seed), sequenced_seconds(house, orders)
        log = read_log({"log": Source("log.csv", as_csv(picked.rows))}).log
        found = backtest(log, BacktestOptions(batch=1, iterations=2))
        pairs = (
            (found.actual.distance, picked.steps),
            (found.actual.picker_hours * 3600, picked.seconds),
            (found.actual.walking_hours * 3600, picked.walking),
            (found.sequenced.picker_hours * 3600, sequenced),
        )
        errors.append([abs(ours / true - 1) for ours, true in pairs])
        saved = found.sequenced.saved_hours
        held += (saved["low"] or 0) <= (picked.seconds - sequenced) / 3600 <= (saved["high"] or 0)
    return [*(f"{max(each):.1%}" for each in zip(*errors, strict=True)), f"{held} of {len(SEEDS)}"]


def month(waves: int) -> bytes:
    rows: list[Row] = []
    for day in range(waves):
        start, orders = datetime(2027, 1, 1, 6) + timedelta(day), random_orders(1320, 13, 56, day)
        rows += Warehouse(56, 8, turns=True).pick_wave(orders, name=f"W{day}", start=start).rows
    return as_csv(rows, named=False)


def _cost(server: Server, centre: int, waves: int) -> list[object]:
    data, started = month(waves), time.perf_counter()
    picks = len(list(csv.reader(io.StringIO(data.decode())))) - 1
    reading = time.perf_counter() - started
    sent = server.request("POST", "backtests/", data={"dc": centre}, files={"log": ("log", data)})
    route, upload = f"runs/{sent.json()['id']}/", sent.elapsed.total_seconds()

    wait_for(lambda: server.get(route)["progress"] > CANCEL_AT or None, "some progress")
    started = time.perf_counter()
    server.ended(server.post(f"{route}cancel/"))
    cancelling, started = time.perf_counter() - started, time.perf_counter()
    server.post(f"{route}retry/")
    while server.get(route)["status"] in ("queued", "running"):
        time.sleep(0.5)
    seconds = upload + time.perf_counter() - started
    found = len(server.get(f"backtests/{sent.json()['backtest']}/")["result"]["waves"])
    search = BacktestOptions().search_seconds(picks)
    return [found, picks, upload, reading, seconds, search, _peaks(server.process.pid), cancelling]


def _peaks(pid: int) -> int:
    """The megabytes of a process and its descendants, where Linux tells them."""
    children = Path(f"/proc/{pid}/task").glob("*/children")
    below = sum(_peaks(int(child)) for file in children for child in file.read_text().split())
    return round(peak_megabytes(pid) or 0) + below
