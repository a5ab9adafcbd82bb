"""Allocating SKUs to lines, against dealing them out by density."""

import json
import sys
from typing import Any

from benchmarks.harness import Bench, measure, say, table, verdict
from optimisation import allocate
from optimisation.generate import generate_demand

LINE = 56
TARGETS = {"iowa-112": 0.07, "retail-112": 0.05}
TARGET_SECONDS = 60
TARGET_MEGABYTES = 1000
LARGE_ORDERS, LARGE_SKUS, LARGE_LINES = 1500, 1000, 18
LARGE_PICKS_PER_ORDER = (50, 250)  # on each line, as medium and as dense waves have


def run(bench: Bench) -> None:
    _two_lines(bench)
    _large(bench.time_limit)


def _two_lines(bench: Bench) -> None:
    days = {
        wave.name: (wave.problem.demand, wave.problem.skus)
        for wave in bench.waves
        if len(wave.problem.demand.skus) == 2 * LINE
    } or {"generated": generate_demand(3000, 2 * LINE, 14)}
    say(
        f"Two lines of {LINE}, balance 0.1, under the colour rule. Both ways of splitting are "
        "laid out by `spread`, sequenced by default and replayed. Imbalance is the largest "
        "deviation of a line's picks from its fair share."
    )
    rows, verdicts = [], []
    for name, (demand, skus) in days.items():
        for seconds in sorted({bench.time_limit, TARGET_SECONDS}):
            result = allocate(demand, [LINE, LINE], skus=skus, time_limit=seconds).to_dict()
            if seconds == min(bench.time_limit, TARGET_SECONDS):
                rows.append([name, "dealt", None, *_figures(result["baseline"]), None])
            took, saving = result["solve_seconds"], result["saving"]
            rows.append([name, f"{seconds:g} s limit", took, *_figures(result), f"{saving:.1%}"])
            if seconds == TARGET_SECONDS and name in TARGETS:
                met = saving >= TARGETS[name] and took <= seconds and not result["unmet"]
                claim = (
                    f"{name} saves {saving:.1%} in {took:.0f} s "
                    f"(target: {TARGETS[name]:.0%} within {seconds} s)."
                )
                verdicts.append((claim, met))
    headers = ["distance", "imbalance", "orders a line", "one-pick cartons", "saved"]
    table(["demand", "allocation", "seconds", *headers], rows)
    for claim, met in verdicts:
        verdict(claim, met)


def _figures(split: dict[str, Any]) -> list[object]:
    imbalance = f"{split['imbalance']:.1%}"
    return [split["distance"], imbalance, split["orders_per_line"], split["one_pick_cartons"]]


def _large(time_limit: float) -> None:
    say(
        f"{LARGE_SKUS:,} generated (synthetic) SKUs over {LARGE_LINES} lines of {LINE}, with "
        f"{LARGE_ORDERS:,} orders and a limit of {time_limit:g} s, each in a process of its own. "
        "The process's time includes starting Python and generating the demand."
    )
    rows, met = [], True
    for picks in LARGE_PICKS_PER_ORDER:
        usage = measure([sys.executable, "-m", __name__, str(picks), str(time_limit)])
        result = json.loads(usage.output)
        seconds, kept = result["solve_seconds"], not result["unmet"]
        costs = [seconds, usage.seconds, usage.megabytes]
        rows.append([picks * LARGE_ORDERS, *costs, f"{result['saving']:.1%}", kept])
        met &= seconds <= time_limit and usage.megabytes <= TARGET_MEGABYTES
    table(["picks", "seconds", "process, s", "peak MB", "saved", "balance and rules kept"], rows)
    verdict("both stay within the time limit and 1 GB.", met)


def _allocate_large(picks_per_order: float, time_limit: float) -> None:
    demand, skus = generate_demand(LARGE_ORDERS, LARGE_SKUS, picks_per_order)
    result = allocate(demand, [LINE] * LARGE_LINES, skus=skus, time_limit=time_limit)
    print(json.dumps(result.to_dict()))


if __name__ == "__main__":
    _allocate_large(*map(float, sys.argv[1:]))
