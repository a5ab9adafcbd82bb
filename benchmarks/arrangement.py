"""SKU arrangement: the default method beside today's practice and the thesis's best search."""

from functools import partial
from statistics import mean

from benchmarks.harness import Bench, saving, say, simulated_minutes, table, total
from benchmarks.waves import Wave
from optimisation import Options, plan
from optimisation.arrangement.stock import Stock

METHODS = ("spread", "rsc", "auto")
CLUSTERING = "ad"  # RSC's strongest: see the `methods` suite


def run(bench: Bench) -> None:
    say(
        f"Total cycles under the colour rule, each search given {bench.time_limit:g} s and every "
        "layout sequenced by `auto`. RSC clusters by AD. No layout beats the bound. The last "
        "columns are what `auto` saves on RSC."
    )
    results = bench.map(partial(_measure, bench.time_limit), bench.waves)
    groups = bench.grouped(results)
    table(
        ["waves", "bound", "`spread`", "RSC", "`auto`", "of total cycles", "mean of ratios"],
        (
            [
                name,
                *(total(group, key) for key in ("bound", *METHODS)),
                saving(group, "rsc", "auto"),
                f"{mean(1 - result['auto'] / result['rsc'] for result in group):z.1%}",
            ]
            for name, group in groups.items()
        ),
    )
    say(f"`auto`'s layouts break a rule {total(results, 'violations'):,.0f} times. They save:")
    table(
        ["waves", "cycles, on `spread`", "simulated time, on `spread`", "simulated time, on RSC"],
        (
            [
                name,
                saving(group, "spread", "auto"),
                saving(group, "spread minutes", "auto minutes"),
                saving(group, "rsc minutes", "auto minutes"),
            ]
            for name, group in groups.items()
        ),
    )


def _measure(seconds: float, wave: Wave) -> dict[str, float]:
    plans = {
        m: plan(wave.problem, Options(arrange=m, clustering=CLUSTERING, time_limit=seconds))
        for m in METHODS
    }
    minutes = simulated_minutes(wave, plans)
    return {
        **{method: planned.cycles for method, planned in plans.items()},
        **{f"{method} minutes": minutes[method] for method in METHODS},
        "bound": Stock.of(wave.problem).bound,
        "violations": len(plans["auto"].violations),
    }
