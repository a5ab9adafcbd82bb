"""What blocked positions, wide SKUs and pins cost in walking."""

from dataclasses import replace
from functools import partial
from statistics import mean

import numpy as np

from benchmarks.harness import Bench, say, table, total
from benchmarks.waves import Wave
from optimisation import Options, Plan, Problem, plan
from optimisation.arrangement.direct import kept
from optimisation.arrangement.stock import Stock
from optimisation.layouts import find_conflicts
from optimisation.stop import Stop

BLOCKED, WIDE, PINNED = 2, 4, 3
LONGER = BLOCKED + WIDE
COLUMNS = ("`auto`", "free layout, mended", "`spread`", "`auto`, densest pinned")


def run(bench: Bench) -> None:
    say(
        f"Each ring is made {LONGER} positions longer, and gets {BLOCKED} blocked positions, "
        f"{WIDE} SKUs two wide and {PINNED} pinned, all drawn at random. The figures are the "
        "distance added to what `auto` reaches on the same ring with none of these: the mean "
        "over the waves, and the range."
    )
    results = bench.map(partial(_measure, time_limit=bench.time_limit), bench.waves)
    table(
        ["waves", *COLUMNS],
        (
            [name, *(_added(group, column) for column in COLUMNS)]
            for name, group in bench.grouped(results).items()
        ),
    )
    say(
        f"{total(results, 'sound'):.0f} of the {2 * len(results)} layouts by `auto` keep every "
        "block, width, pin and rule."
    )


def constrained(problem: Problem, *, pin_densest: bool, seed: int = 0) -> Problem:
    """The problem with blocks, widths and pins. Pins that break a rule are drawn again."""
    rng, stock = np.random.default_rng(seed), Stock.of(problem)
    drawn = rng.permutation(len(problem.line_stock)).tolist()
    pinned = stock.by_density[:PINNED].tolist() if pin_densest else drawn[-PINNED:]
    skus = list(problem.line_stock)
    for sku in [sku for sku in drawn if sku not in pinned][:WIDE]:
        skus[sku] = replace(skus[sku], positions_needed=2)
    for _ in range(100):
        positions = (1 + rng.permutation(stock.size)).tolist()
        pins = dict(zip(positions[BLOCKED:], pinned, strict=False))
        for position, sku in pins.items():
            skus[sku] = replace(skus[sku], pinned_position=position)
        alone = tuple(
            skus[pins[at]].code if at in pins else None for at in range(1, stock.size + 1)
        )
        if not problem.violations(alone):
            break
    return replace(problem, skus=tuple(skus), blocked=tuple(positions[:BLOCKED]))


def _measure(wave: Wave, time_limit: float) -> dict[str, float]:
    free = replace(wave.problem, locations=Stock.of(wave.problem).size + LONGER)
    usual, hard = (constrained(free, pin_densest=densest) for densest in (False, True))
    auto = Options(arrange="auto", time_limit=time_limit)
    best_free, arranged, arranged_hard = (plan(problem, auto) for problem in (free, usual, hard))
    # What a planner could do without a search that knows the line: shift SKUs until it fits.
    stock = Stock.of(replace(usual, layout=best_free.layout))
    mended = stock.layout(stock.enforce(kept(stock), 0, Stop(time_limit)))
    plans = (
        arranged,
        plan(usual, layout=mended),
        plan(usual, Options(arrange="spread")),
        arranged_hard,
    )
    return {
        **{
            c: made.distance / best_free.distance - 1
            for c, made in zip(COLUMNS, plans, strict=True)
        },
        "sound": _sound(usual, arranged) + _sound(hard, arranged_hard),
    }


def _sound(problem: Problem, made: Plan) -> bool:
    return not made.violations and not find_conflicts(problem, made.layout)


def _added(results: list[dict[str, float]], column: str) -> str:
    each = [100 * result[column] for result in results]
    spread = f" ({min(each):z.1f} to {max(each):z.1f})" if len(each) > 1 else ""
    return f"{mean(each):z.1f}%{spread}"
