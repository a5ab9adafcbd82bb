"""Order sequencing: the default method's tours and proofs, and the thesis's methods beside it."""

from dataclasses import replace
from functools import partial
from statistics import mean

import numpy as np

from benchmarks import speed
from benchmarks.harness import DUPLICATES, USUAL_POSITIONS, Bench, Wave, say, table, verdict
from optimisation import Options, Plan, plan
from optimisation.arrangement import todays_layout

METHODS = ("random", "g1", "g2", "g3", "g4", "ls", "hm", "maxcut", "auto")


def run(bench: Bench) -> None:
    _quality(bench)
    _variants(bench)
    _methods(bench)
    speed.run(bench)


def _quality(bench: Bench) -> None:
    say("### Cycles and proofs")
    say(
        "`auto` on each wave's own layout under the strict rule, one wave at a time, beside the "
        "fixed list. Every figure is replayed. The reference cut is the best maximal cut in "
        "`reference.csv`; a tour may need one cycle more."
    )
    options = Options(time_limit=bench.time_limit)
    plans = [(wave, plan(wave.problem, options)) for wave in bench.waves]
    table(
        [
            "wave",
            "orders",
            "positions",
            "fixed list",
            "auto",
            "bound",
            "saved",
            "reference cut",
            "ms",
        ],
        (
            [
                wave.name,
                planned.wave.orders,
                planned.wave.locations,
                planned.baseline.cycles,
                planned.cycles,
                planned.lower_bound,
                f"{1 - planned.distance / planned.baseline.distance:.1%}",
                wave.reference.get("best_cut"),
                f"{1000 * planned.solve_seconds:,.1f}",
            ]
            for wave, planned in plans
        ),
    )
    if usual := [(w, p) for w, p in plans if p.wave.locations <= USUAL_POSITIONS]:
        proven = sum(planned.optimal for _, planned in usual)
        verdict(
            f"{proven} of {len(usual)} waves of up to {USUAL_POSITIONS} positions are proven "
            "optimal (target: nine in ten).",
            10 * proven >= 9 * len(usual),
        )
    if over := [p.cycles - w.reference["best_cut"] for w, p in usual if "best_cut" in w.reference]:
        verdict(
            f"cycles exceed the reference cut by at most {max(over):g} (target: 1).", max(over) <= 1
        )
    if gaps := [_gap(p) for _, p in plans if p.wave.locations > USUAL_POSITIONS]:
        verdict(
            f"longer lines end at most {max(gaps):.3%} above their bound (target: 0.1%).",
            max(gaps) <= 0.001,
        )


def _variants(bench: Bench) -> None:
    say("### The relaxed rule and duplicates")
    say(
        f"`auto` on the same waves. Duplicates are second positions for the {DUPLICATES} densest "
        "SKUs, put into the ring at random."
    )
    rows = []
    for name, relaxed, doubled in (
        ("relaxed", True, False),
        ("duplicates", False, True),
        ("both", True, True),
    ):
        options = Options(relaxed=relaxed, time_limit=bench.time_limit)
        plans = bench.map(partial(_plan_variant, options, doubled))
        gap = max(planned.cycles - planned.lower_bound for planned in plans)
        slowest = max(planned.solve_seconds for planned in plans)
        rows.append([name, len(plans), sum(planned.optimal for planned in plans), gap, slowest])
    table(["variant", "waves", "proven optimal", "largest gap, cycles", "slowest, s"], rows)


def _plan_variant(options: Options, doubled: bool, wave: Wave) -> Plan:
    problem, rng = wave.problem, np.random.default_rng(0)
    if doubled:
        layout = list(todays_layout(problem))
        for sku in np.argsort(-problem.demand.density, kind="stable")[:DUPLICATES]:
            layout.insert(rng.integers(len(layout)), problem.demand.skus[sku])
        problem = replace(problem, layout=tuple(layout), locations=None)
    return plan(problem, options)


def _methods(bench: Bench) -> None:
    say("### The thesis's methods")
    say(
        "Cycles by each method within the time limit, seed 0; * marks one that used it all. "
        "The last columns are the figures that Matthews (2011) published for the real data set "
        "that a synthetic twin imitates."
    )
    results = bench.map(partial(_plan_by_each, bench.time_limit))
    rows: list[list[object]] = [
        [
            wave.name,
            *(f"{p.cycles:,}{'*' * (p.solve_seconds >= bench.time_limit)}" for p in plans),
            *(wave.published.get(name) for name in ("g4_cycles", "hm_cycles", "max_cut")),
        ]
        for wave, plans in zip(bench.waves, results, strict=True)
    ]
    ratios = [[planned.cycles / plans[-1].cycles for planned in plans] for plans in results]
    means = [f"{mean(column):.3f}" for column in zip(*ratios, strict=True)]
    rows.append(["mean, over `auto`", *means, None, None, None])
    table(["wave", *METHODS, "thesis G4", "thesis HM", "thesis cut"], rows)


def _plan_by_each(time_limit: float, wave: Wave) -> list[Plan]:
    return [plan(wave.problem, Options(sequence=name, time_limit=time_limit)) for name in METHODS]


def _gap(planned: Plan) -> float:
    return planned.cycles / planned.lower_bound - 1
