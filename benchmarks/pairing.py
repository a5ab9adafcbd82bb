"""Two orders a walk: what it saves beyond sequencing, beside pairing neighbours in the list."""

from dataclasses import replace
from functools import partial

from benchmarks.harness import Bench, saving, say, simulated_minutes, table, total
from benchmarks.waves import Wave
from optimisation import Demand, Options, Plan, Problem, plan

PLANS = ("single", "neighbours", "pairs")


def run(bench: Bench) -> None:
    say(
        "Total cycles on each wave's own layout, with no cap on a pair's units. `neighbours` "
        "pairs each order with the next in the list. All three plans are sequenced by `auto`, so "
        "the savings, in simulated time on single orders, are pairing's alone."
    )
    results = bench.map(partial(_measure, bench.time_limit), bench.waves)
    table(
        ["waves", "single", "neighbours", "`--pairs`", "neighbours save", "`--pairs` saves"],
        (
            [
                name,
                *(total(group, key) for key in PLANS),
                saving(group, "single minutes", "neighbours minutes"),
                saving(group, "single minutes", "pairs minutes"),
            ]
            for name, group in bench.grouped(results).items()
        ),
    )


def paired_neighbours(problem: Problem, single: Plan) -> Plan:
    """The first order walked with the second, the third with the fourth, and so on.

    Each pair is sequenced as one merged order, and then gets its two orders back, so that a
    simulation picks every line and handles both cartons.
    """
    orders = problem.demand.orders
    pairs = {orders[first]: orders[first : first + 2] for first in range(0, len(orders), 2)}
    firsts = {order: first for first, pair in pairs.items() for order in pair}
    merged = Demand.from_lines((firsts[order], sku, 1) for order, sku, _ in problem.demand.lines())
    planned = plan(replace(problem, demand=merged), single.options, layout=single.layout)
    sequence = tuple(replace(task, orders=pairs[task.orders[0]]) for task in planned.sequence)
    return replace(planned, wave=single.wave, baseline=single.baseline, sequence=sequence)


def _measure(time_limit: float, wave: Wave) -> dict[str, float]:
    single = plan(wave.problem, Options(time_limit=time_limit))
    plans = {
        "single": single,
        "neighbours": paired_neighbours(wave.problem, single),
        "pairs": plan(wave.problem, Options(pairs=True, time_limit=time_limit)),
    }
    minutes = simulated_minutes(wave, plans)
    return {
        **{name: planned.cycles for name, planned in plans.items()},
        **{f"{name} minutes": minutes[name] for name in PLANS},
    }
