"""What the colour rule costs, and what the relaxed rule and duplicates save."""

from dataclasses import replace

from benchmarks.harness import Bench, saving, say, table, total
from benchmarks.waves import Wave
from optimisation import Options, plan
from optimisation.arrangement.stock import Stock

ITERATIONS = 200
DUPLICATES = 10
USUAL = Options(arrange="auto", iterations=ITERATIONS)
VARIANTS = {
    "no colour rule": replace(USUAL, no_colour_rule=True),
    "relaxed rule": replace(USUAL, relaxed=True),
    f"{DUPLICATES} densest doubled": replace(USUAL, duplicates=DUPLICATES),
    "duplicates `auto`": replace(USUAL, duplicates="auto"),
}


def run(bench: Bench) -> None:
    say(
        f"The distance saved when `auto` arranges for {ITERATIONS} iterations with one option "
        f"changed. Duplicates get a ring that is {DUPLICATES} positions longer."
    )
    results = bench.map(_measure, bench.waves)
    table(
        ["waves", *VARIANTS],
        (
            [name, *(saving(group, "usual", variant) for variant in VARIANTS)]
            for name, group in bench.grouped(results).items()
        ),
    )
    say(
        f"The sequence is proven optimal in {total(results, 'proven'):.0f} of these "
        f"{len(VARIANTS) * len(results)} plans."
    )


def _measure(wave: Wave) -> dict[str, float]:
    longer = replace(wave.problem, locations=Stock.of(wave.problem).size + DUPLICATES)
    plans = {
        name: plan(longer if options.duplicates else wave.problem, options)
        for name, options in VARIANTS.items()
    }
    return {
        **{name: planned.distance for name, planned in plans.items()},
        "usual": plan(wave.problem, USUAL).distance,
        "proven": sum(planned.optimal for planned in plans.values()),
    }
