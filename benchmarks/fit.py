"""How closely the generated waves, and their simulated times, match the thesis's figures."""

from benchmarks.harness import Bench, extremes, say, simulated_minutes, table
from benchmarks.waves import Wave
from optimisation import plan
from optimisation.simulation import FIXED_LIST

HEADINGS = {
    "list_cycles": "list's cycles",
    "cut": "least cycles",
    "list_minutes": "list's minutes",
    "sequenced_minutes": "sequenced minutes",
}


def run(bench: Bench) -> None:
    if not all(wave.published for wave in bench.waves):
        say("Only the generated waves have published figures to match.")
        return
    say("Each wave's size, and how far its figures are from those of Matthews (2011).")
    results = list(zip(bench.waves, bench.map(_errors, bench.waves), strict=True))
    table(
        ["waves", "orders", "picks", *HEADINGS.values()],
        (
            [
                name,
                extremes([len(wave.problem.demand.orders) for wave, _ in group]),
                extremes([wave.problem.demand.picks for wave, _ in group]),
                *(extremes([off[key] for _, off in group], "{:+z.0%}".format) for key in HEADINGS),
            ]
            for name, group in bench.grouped(results).items()
        ),
    )


def _errors(wave: Wave) -> dict[str, float]:
    planned = plan(wave.problem)
    minutes = simulated_minutes(wave, {"sequenced": planned})
    ours = {
        "list_cycles": planned.baseline.cycles,
        "cut": planned.cycles,
        "list_minutes": minutes[FIXED_LIST],
        "sequenced_minutes": minutes["sequenced"],
    }
    return {key: figure / wave.published[key] - 1 for key, figure in ours.items()}
