"""Backtests: how near they come to a known truth, and what a month's log costs."""

import csv
import io
import json
import time
from datetime import datetime, timedelta
from pathlib import Path
from statistics import fmean
from tempfile import TemporaryDirectory

from benchmarks.harness import Bench, measure, say, table
from benchmarks.logs import Order, Row, Warehouse, as_csv, random_orders
from benchmarks.servers import MANAGE
from lines.files import Source, read_log
from optimisation import Demand, Options, Problem, plan
from optimisation.history import BacktestOptions, backtest

FLOORS = {
    "sparse": (Warehouse(56, 8), 900, 2.5),
    "dense": (Warehouse(56, 8, walk=1.2, pick=11, unit=0.3, carton=20), 700, 14),
    "queueing": (Warehouse(56, 8, turns=True), 900, 5),
}
SEEDS = range(5)
MONTHS = (8, 30)  # waves of about 13,400 picks


def run(bench: Bench) -> None:
    say(f"The largest error over {len(SEEDS)} generated logs, and how often the range held.")
    figures = "distance", "hours", "walking", "sequenced hours", "saving in range"
    table(["floor", *figures], ([name, *_errors(*floor)] for name, floor in FLOORS.items()))
    say("The whole `backtest` command on unnamed waves, beside Python's `csv` on the same file.")
    figures = "picks", "seconds", "of which search", "`csv`, s", "peak MB"
    table(["waves", *figures], map(_cost, MONTHS))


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


def _cost(waves: int) -> list[object]:
    data = month(waves)
    started = time.perf_counter()
    picks = len(list(csv.reader(io.StringIO(data.decode())))) - 1
    reading = time.perf_counter() - started
    with TemporaryDirectory() as folder:
        (path := Path(folder) / "log.csv").write_bytes(data)
        usage = measure([*MANAGE, "backtest", str(path), "--json"])
    found = len(json.loads(usage.output)["waves"])
    search = BacktestOptions().search_seconds(picks)
    return [found, picks, usage.seconds, search, reading, usage.megabytes]
