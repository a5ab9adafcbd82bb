"""Two orders a walk: the cycles it saves, and the time it would save in simulation."""

from functools import partial
from statistics import mean

from benchmarks.harness import DENSE_PICKS_PER_ORDER, Bench, Wave, say, table, verdict
from optimisation import Options, Plan, plan
from optimisation.simulation import DEFAULT_PICKERS, FIXED_LIST, Times, simulate

TARGET = 0.98
REPLICATIONS = 20


def run(bench: Bench) -> None:
    plans = dict(zip(bench.waves, bench.map(partial(_plans, bench.time_limit)), strict=True))
    _cycles(plans)
    _simulated_time(plans)


def _plans(time_limit: float, wave: Wave) -> tuple[Plan, Plan]:
    single = plan(wave.problem, Options(time_limit=time_limit))
    return single, plan(wave.problem, Options(pairs=True, time_limit=time_limit))


def _cycles(plans: dict[Wave, tuple[Plan, Plan]]) -> None:
    say("### Cycles")
    say(
        "Each wave on its own layout under the strict rule, with no cap on a pair's units. No "
        "pairing can beat half the bound for single orders. The reference is greedy pairing, "
        "from `reference.csv`."
    )
    rows, ratios = [], []
    for wave, (single, paired) in plans.items():
        reference = wave.reference.get("paired_cycles")
        if reference:
            ratios.append(paired.cycles / reference)
        rows.append(
            [
                wave.name,
                single.cycles,
                paired.cycles,
                -(-single.lower_bound // 2),
                f"{1 - paired.distance / single.distance:.1%}",
                sum(len(task.orders) == 1 for task in paired.sequence),
                reference,
                f"{ratios[-1]:.3f}" if reference else None,
                f"{paired.solve_seconds:.1f}",
            ]
        )
    table(
        ["wave", "single", "paired", "half the bound", "saved", "alone", "reference", "ratio", "s"],
        rows,
    )
    if ratios:
        verdict(
            f"on {len(ratios)} waves, pairing averages {mean(ratios):.3f} of the reference, and "
            f"at worst {max(ratios):.3f} (target: {TARGET} on average).",
            mean(ratios) <= TARGET,
        )


def _simulated_time(plans: dict[Wave, tuple[Plan, Plan]]) -> None:
    rows, times = [], Times()
    for wave, (single, paired) in plans.items():
        if single.wave.picks >= DENSE_PICKS_PER_ORDER * single.wave.orders:
            scenarios = {"single": single, "paired": paired}
            found = simulate(wave.problem.demand, scenarios, replications=REPLICATIONS).scenarios
            minutes = [found[name]["minutes"]["mean"] for name in (FIXED_LIST, *scenarios)]
            saved = [f"{found[name]['saving']['share']:.1%}" for name in scenarios]
            rows.append([wave.name, *minutes, *saved])
    if not rows:
        return
    say("### Simulated time on dense waves")
    say(
        f"Simulated minutes for {DEFAULT_PICKERS} pickers, mean of {REPLICATIONS} replications: "
        f"{times.walk_seconds:g} s a position, {times.pick_seconds:g} s an order line and "
        f"{times.carton_seconds:g} s a carton handling. Pairs save walking only: every line and "
        "both cartons take their usual time. A second carton is assumed to slow nobody and to "
        "cause no mistakes."
    )
    table(["wave", "fixed list", "single", "paired", "single saves", "paired saves"], rows)
