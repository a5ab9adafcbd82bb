"""Orders that change half-way through a wave: the walking, and the time that a change takes."""

from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.clients import Caller, databases, demand_of, fresh_server, release_wave
from benchmarks.dispatch import PICKERS, pick_wave
from benchmarks.harness import Bench, say, table
from benchmarks.servers import Server
from benchmarks.waves import Wave
from optimisation import Demand, Problem, plan

SHARE = 0.1  # of the orders are cancelled, and as many added
TASK_SECONDS = 0.15
REPEATS = 5


def run(bench: Bench) -> None:
    by_picks = sorted(bench.waves, key=lambda wave: wave.problem.demand.picks)
    say(
        f"{PICKERS} clients pick half of a wave. Then {SHARE:.0%} of its orders, all pending, are "
        "cancelled, and as many are added, each a copy of a random order. The bound is proven for "
        "one picker who knew from the start which orders would be picked."
    )
    _walking(bench.find("twin-K", "K") or by_picks[0])
    say(
        f"Milliseconds to answer a change to a wave that nobody has begun, over {REPEATS} calls, "
        "beside a plain GET of the wave."
    )
    _waiting(bench.find("twin-A", "A") or by_picks[-1])


def _walking(wave: Wave) -> None:
    rows = []
    with fresh_server("") as server:
        for seed in range(3):
            made = release_wave(server, wave.problem, f"{wave.name} {seed}")
            route, rng = f"waves/{made['wave_id']}/", np.random.default_rng(seed)
            pick_wave(server, made, len(made["sequence"]) // 2, TASK_SECONDS)
            change = _change(wave.problem, _pending(server, made), SHARE, rng, "N")
            server.post(f"{route}changes/", **change)
            pick_wave(server, made, None, TASK_SECONDS)
            cycles = server.get(f"{route}progress/")["distance"] / len(made["layout"])
            hindsight = plan(replace(wave.problem, demand=_picked(wave.problem, change)))
            bound, fixed = hindsight.lower_bound, hindsight.baseline.cycles
            rows.append([wave.name, seed, fixed, bound, f"{cycles:.1f}", f"{cycles - bound:.1f}"])
    table(["wave", "seed", "fixed list", "bound", "cycles walked", "over the bound"], rows)


def _waiting(wave: Wave) -> None:
    rows, rng = [], np.random.default_rng(0)
    for database, url in databases().items():
        with fresh_server(url) as server, closing(Caller(server)) as caller:
            for pairs in (False, True):
                made = release_wave(server, wave.problem, f"{pairs=}", pairs=pairs, time_limit=1)
                route = f"/api/v1/waves/{made['wave_id']}/"
                plain = np.median([caller.call("GET", route)[1] for _ in range(REPEATS)])
                for name, share in (("one order out, one in", 0), ("10% out, 10% in", SHARE)):
                    waits = []
                    for repeat in range(REPEATS):
                        prefix = f"N{share}-{repeat}-"
                        change = _change(wave.problem, _pending(server, made), share, rng, prefix)
                        waits.append(caller.call("POST", f"{route}changes/", **change)[1])
                    figures = (round(float(ms)) for ms in (np.median(waits), max(waits), plain))
                    rows.append([database, wave.name, pairs, name, *figures])
    table(["database", "wave", "pairs", "change", "median ms", "longest ms", "GET ms"], rows)


def _pending(server: Server, made: Any) -> list[str]:
    query = {"wave": made["wave_id"], "state": "pending", "page_size": 1000}
    return [order for task in server.get("tasks/", **query)["results"] for order in task["orders"]]


def _change(
    problem: Problem, pending: list[str], share: float, rng: np.random.Generator, prefix: str
) -> dict[str, Any]:
    orders = demand_of(problem)["orders"]
    count = max(1, round(share * len(orders)))
    copied = rng.integers(len(orders), size=count).tolist()
    return {
        "cancel": rng.choice(pending, min(count, len(pending)), replace=False).tolist(),
        "orders": [{**orders[k], "order": f"{prefix}{n}"} for n, k in enumerate(copied)],
    }


def _picked(problem: Problem, change: dict[str, Any]) -> Demand:
    cancelled = set(change["cancel"])
    kept = [line for line in problem.demand.lines() if line[0] not in cancelled]
    added = [
        (order["order"], line["sku"], line["quantity"])
        for order in change["orders"]
        for line in order["lines"]
    ]
    return Demand.from_lines(kept + added)
