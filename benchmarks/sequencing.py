"""Order sequencing: the default method beside the fixed list and the thesis's heuristics."""

from functools import partial

from benchmarks.harness import Bench, saving, say, simulated_minutes, table, total
from benchmarks.waves import Wave
from optimisation import Options, plan
from optimisation.simulation import FIXED_LIST

METHODS = ("g1", "g4", "hm", "auto")


def run(bench: Bench) -> None:
    say(
        "Total cycles on each wave's own layout. `g1` always takes the order that can be finished "
        "soonest; `hm` is the thesis's best heuristic. Savings are `auto`'s, on the fixed list."
    )
    results = bench.map(partial(_measure, bench.time_limit), bench.waves)
    methods = (f"`{method}`" for method in METHODS)
    table(
        ["waves", "fixed list", *methods, "proven", "walking saved", "simulated time saved"],
        (
            [
                name,
                *(total(group, key) for key in (FIXED_LIST, *METHODS, "proven")),
                saving(group, "list distance", "distance"),
                saving(group, "list minutes", "minutes"),
            ]
            for name, group in bench.grouped(results).items()
        ),
    )


def _measure(time_limit: float, wave: Wave) -> dict[str, float]:
    plans = {m: plan(wave.problem, Options(sequence=m, time_limit=time_limit)) for m in METHODS}
    auto = plans["auto"]
    minutes = simulated_minutes(wave, {"auto": auto})
    return {
        **{method: planned.cycles for method, planned in plans.items()},
        FIXED_LIST: auto.baseline.cycles,
        "proven": auto.optimal,
        "list distance": auto.baseline.distance,
        "distance": auto.distance,
        "list minutes": minutes[FIXED_LIST],
        "minutes": minutes["auto"],
    }
