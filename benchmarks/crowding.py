"""Among layouts that walk alike, does a team finish sooner where the busy SKUs stand apart?"""

from functools import partial
from statistics import mean

import numpy as np

from benchmarks.harness import Bench, saving, say, simulated_minutes, table
from benchmarks.waves import Wave
from optimisation import Options, Plan, Problem, plan
from optimisation.arrangement.evaluator import sequenced_distance
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Ints, ints
from optimisation.stop import Stop

ALIKE = 0.005  # the share of distance that a layout may add
DIRECTIONS = {"spread": 1, "gathered": -1}


def run(bench: Bench) -> None:
    say(
        "Crowding is the sum, round the ring, of each position's picks times the next one's. From "
        "the layout by `auto`, swaps make it as low as they can (spread), or as high (gathered), "
        f"while the rules hold and the distance grows by at most {ALIKE:.1%}. The savings are in "
        "simulated time, on that first layout."
    )
    results = bench.map(partial(_measure, bench.time_limit), bench.waves)
    table(
        ["waves", "spread: crowding", "saves", "gathered: crowding", "saves"],
        (
            [name, *(cell for way in DIRECTIONS for cell in _cells(group, way))]
            for name, group in bench.grouped(results).items()
        ),
    )


def crowding(picks: Ints) -> int:
    return int(picks @ np.roll(picks, 1))


def shifted(problem: Problem, start: Plan, direction: int, stop: Stop) -> Plan:
    """A plan that walks like `start`, and is less crowded (1) or more (-1). Each SKU is taken to
    have one position."""
    stock, rng = Stock.of(problem), np.random.default_rng(0)
    index = {sku.code: number for number, sku in enumerate(problem.line_stock)}
    ring = ints([index.get(code or "", -1) for code in start.layout])
    picks = np.append(stock.density, 0)
    longest, tries = sequenced_distance(stock, ring, 0, Stop()) * (1 + ALIKE), 0
    while not stop(tries):
        tries += 1
        swapped, places = ring.copy(), rng.choice(len(ring), 2)
        swapped[places] = ring[places[::-1]]
        if (
            direction * (crowding(picks[swapped]) - crowding(picks[ring])) < 0
            and not stock.clashes(swapped)
            and sequenced_distance(stock, swapped, 0, Stop()) <= longest
        ):
            ring = swapped
    return plan(problem, layout=stock.layout(ring))


def _measure(time_limit: float, wave: Wave) -> dict[str, float]:
    start = plan(wave.problem, Options(arrange="auto", time_limit=time_limit))
    plans = {
        way: shifted(wave.problem, start, direction, Stop(time_limit))
        for way, direction in DIRECTIONS.items()
    }
    before = crowding(ints(start.loads))
    return simulated_minutes(wave, {"auto": start, **plans}) | {
        f"{way} crowding": crowding(ints(made.loads)) / before - 1 for way, made in plans.items()
    }


def _cells(results: list[dict[str, float]], way: str) -> tuple[str, str]:
    change = mean(result[f"{way} crowding"] for result in results)
    return f"{change:+z.0%}", saving(results, "auto", way)
