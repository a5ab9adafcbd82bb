"""Allocating SKUs to lines, beside dealing them out and sorting them by density."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.harness import Bench, say, table
from optimisation import Demand, Options, Problem, Sku, allocate, plan
from optimisation.generate import generate_demand

LINE = 56
# Orders, lines and picks an order. The last two give each line a medium and a large wave.
GENERATED = ((3000, 2, 14), (1500, 18, 50), (1500, 18, 250))
ARRANGING_FACTOR = 0.2  # of the time limit, for each line
MOST_ARRANGED_LINES = 2  # more would take minutes


class Day(NamedTuple):
    """Pending demand that fills some lines exactly."""

    name: str
    demand: Demand
    skus: tuple[Sku, ...]

    @property
    def lines(self) -> int:
        return len(self.demand.skus) // LINE


def run(bench: Bench) -> None:
    days = _days(bench)
    if not days:
        say(f"No wave fills several lines: that takes {2 * LINE}, {3 * LINE} or more SKUs exactly.")
        return
    say(
        f"The distance saved on dealing SKUs out by density, over lines of {LINE}. `allocate` gets "
        f"{bench.time_limit:g} s and a balance of 0.1. `sorted` ranks the SKUs by density and cuts "
        f"the ranking every {LINE}. Every line is laid out by `spread`, or arranged by `auto` for "
        f"{ARRANGING_FACTOR * bench.time_limit:g} s, and then sequenced. "
        "Imbalance is the largest "
        "deviation of a line's picks from the mean."
    )
    figures = "saves", "once arranged", "imbalance"
    table(
        [
            "demand",
            "lines",
            "picks",
            "`allocate` saves",
            *figures[1:],
            "sorted saves",
            *figures[1:],
        ],
        bench.map(partial(_row, bench.time_limit), days),
    )


def sorted_by_density(demand: Demand, size: int) -> list[list[str]]:
    """The densest `size` SKUs for the first line, the next for the second, and so on."""
    ranked = [demand.skus[sku] for sku in np.argsort(-demand.density, kind="stable")]
    return [ranked[first : first + size] for first in range(0, len(ranked), size)]


def _days(bench: Bench) -> list[Day]:
    if all(wave.folder is None for wave in bench.waves):
        return [
            Day("generated", *generate_demand(orders, lines * LINE, picks))
            for orders, lines, picks in GENERATED
        ]
    days = [Day(wave.name, wave.problem.demand, wave.problem.skus) for wave in bench.waves]
    return [day for day in days if day.lines > 1 and len(day.demand.skus) % LINE == 0]


def _row(time_limit: float, day: Day) -> list[object]:
    found = allocate(day.demand, [LINE] * day.lines, skus=day.skus, time_limit=time_limit)
    dealt = [wave.demand for wave in found.baseline.waves]
    searched = [wave.demand for wave in found.waves]
    ranked = [part(day.demand, skus) for skus in sorted_by_density(day.demand, LINE)]
    spread = partial(_distance, day, Options(time_limit=time_limit))
    arranged = partial(
        _distance, day, Options(arrange="auto", time_limit=ARRANGING_FACTOR * time_limit)
    )
    dealt_spread = spread(dealt)
    dealt_arranged = arranged(dealt) if day.lines <= MOST_ARRANGED_LINES else None
    row: list[object] = [day.name, day.lines, day.demand.picks]
    for split in (searched, ranked):
        row += [
            f"{1 - spread(split) / dealt_spread:z.1%}",
            f"{1 - arranged(split) / dealt_arranged:z.1%}" if dealt_arranged else None,
            f"{max(abs(wave.picks * day.lines / day.demand.picks - 1) for wave in split):.0%}",
        ]
    return row


def part(demand: Demand, skus: Sequence[str]) -> Demand:
    wanted = set(skus)
    return Demand.from_lines(line for line in demand.lines() if line[1] in wanted)


def _distance(day: Day, options: Options, split: Sequence[Demand]) -> int:
    problems = (Problem(wave, locations=LINE, skus=day.skus) for wave in split)
    return sum(plan(problem, options).distance for problem in problems)
