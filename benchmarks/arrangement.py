"""SKU arrangement: the default method against RSC and the reference, and what rules cost."""

import json
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import mean

from benchmarks import methods
from benchmarks.harness import (
    DUPLICATES,
    USUAL_POSITIONS,
    Bench,
    Wave,
    measure,
    say,
    table,
    verdict,
)
from benchmarks.methods import CLASSES, lengthened, size_class
from optimisation import Options, Plan, plan
from optimisation.arrangement.stock import Stock

REFERENCE_WAVES = 30
LONG_LINE_FACTOR = 6  # of the time limit
VARIANT_FACTOR = 0.2
VARIANTS = ("no colour rule", "relaxed", f"{DUPLICATES} densest doubled", "duplicates auto")


def run(bench: Bench) -> None:
    usual = [wave for wave in bench.waves if Stock.of(wave.problem).size <= USUAL_POSITIONS]
    if usual:
        _quality(bench, usual)
        methods.run(bench, usual)
        _variants(bench, usual)
    if long := [wave for wave in bench.waves if wave not in usual]:
        _long_lines(bench, long)


def _quality(bench: Bench, waves: list[Wave]) -> None:
    say("### `auto` against RSC")
    say(
        f"Cycles under the colour rule and the strict rule, each method given {bench.time_limit:g} "
        "s and sequenced by `auto`. RSC clusters by SAD. No layout beats the bound LBC. The "
        "reference is a maximal cut from `reference.csv`; its tour may need one cycle more."
    )
    results = bench.map(partial(_rivals, bench.time_limit), waves)
    rows, ratios, at_bound = [], {}, set()
    for wave, (spread, rsc, auto) in zip(waves, results, strict=True):
        bound, reference = Stock.of(wave.problem).bound, wave.reference.get("best_arranged_cycles")
        if reference:
            ratios[wave.name] = auto.cycles / reference
        if reference == bound:
            at_bound.add(wave.name)
        ratio = f"{ratios[wave.name]:.3f}" if reference else None
        cycles = [bound, spread.cycles, rsc.cycles, auto.cycles, reference]
        rows.append([wave.name, *cycles, ratio, f"{auto.solve_seconds:.2f}"])
    table(["wave", "LBC", "spread", "rsc", "auto", "reference", "ratio", "seconds"], rows)

    broken = sum(len(auto.violations) for *_, auto in results)
    verdict(f"`auto` breaks no rule: {broken} violations", not broken)
    worse = sum(auto.cycles > rsc.cycles for _, rsc, auto in results)
    gain = mean(1 - auto.cycles / rsc.cycles for _, rsc, auto in results)
    verdict(
        f"`auto` is never worse than RSC: worse on {worse} of {len(waves)}, and {gain:.1%} "
        "fewer cycles on average",
        not worse,
    )
    if ratios:
        _against_reference(ratios, at_bound)


def _against_reference(ratios: dict[str, float], at_bound: set[str]) -> None:
    overall = mean(ratios.values())
    verdict(f"`auto` averages at most 1.00 of the reference: {overall:.4f}", overall <= 1)
    verdict(f"The aim of 0.98: {overall:.4f}", overall <= 0.98)
    if others := [ratio for name, ratio in ratios.items() if name not in at_bound]:
        say(
            f"On {len(at_bound)} waves the reference is at the bound and cannot be beaten. "
            f"The other {len(others)} average {mean(others):.4f}."
        )
    if len(ratios) == REFERENCE_WAVES:
        tuned, held_out = list(ratios.values())[::2], list(ratios.values())[1::2]
        say(
            f"The parameters were tuned on every second wave, from the first: {mean(tuned):.4f}. "
            f"The others: {mean(held_out):.4f}. Of those, iowa-sparse also informed the reheating."
        )


def _rivals(seconds: float, wave: Wave) -> list[Plan]:
    return [
        plan(wave.problem, Options(arrange=method, time_limit=seconds))
        for method in ("spread", "rsc", "auto")
    ]


def _variants(bench: Bench, waves: list[Wave]) -> None:
    seconds = bench.time_limit * VARIANT_FACTOR
    say("### What rules and duplicates cost or save")
    say(
        f"The mean change in distance when `auto`, given {seconds:g} s, plans with one thing "
        f"changed; minus is less walking. Duplicates lengthen the ring by {DUPLICATES} positions, "
        "so a last column gives the change in cycles that they seem to bring."
    )
    changes = dict(zip(waves, bench.map(partial(_changes, seconds), waves), strict=True))
    groups = {name: [wave for wave in waves if size_class(wave) == name] for name in CLASSES}
    table(
        ["class", "waves", *VARIANTS, f"{DUPLICATES} densest doubled, in cycles"],
        (
            [name, len(group)]
            + [f"{mean(column):+.1%}" for column in zip(*map(changes.get, group), strict=True)]
            for name, group in {**groups, "all": waves}.items()
            if group
        ),
    )


def _changes(seconds: float, wave: Wave) -> list[float]:
    options, longer = Options(arrange="auto", time_limit=seconds), lengthened(wave.problem)
    usual = plan(wave.problem, options)
    doubled = plan(longer, replace(options, duplicates=DUPLICATES))
    variants = [
        plan(wave.problem, replace(options, no_colour_rule=True)),
        plan(wave.problem, replace(options, relaxed=True)),
        doubled,
        plan(longer, replace(options, duplicates="auto")),
    ]
    distances = [variant.distance / usual.distance - 1 for variant in variants]
    return [*distances, doubled.cycles / usual.cycles - 1]


def _long_lines(bench: Bench, waves: list[Wave]) -> None:
    seconds = bench.time_limit * LONG_LINE_FACTOR
    say("### Long lines")
    say(
        f"The `plan` command with `--arrange auto --time-limit {seconds:g}`, alone, from start "
        "to exit, beside `spread`. Memory is the process's peak."
    )
    rows, verdicts = [], []
    for wave in waves:
        spread = plan(wave.problem, Options(arrange="spread"))
        with tempfile.TemporaryDirectory() as scratch:
            command = [sys.executable, "manage.py", "plan", *wave.files(Path(scratch)), "--json"]
            usage = measure([*command, "--arrange", "auto", "--time-limit", str(seconds)])
        auto = json.loads(usage.output)
        saved = 1 - auto["distance"] / spread.distance
        cycles = [spread.cycles, auto["cycles"], f"{saved:.1%}", len(auto["violations"])]
        rows.append([wave.name, spread.wave.orders, *cycles, usage.seconds, usage.megabytes])
        verdicts.append(
            (
                f"{wave.name} beats `spread` by at least 5% under 1 GB: {saved:.1%}, "
                f"{usage.megabytes:.0f} MB",
                saved >= 0.05 and usage.megabytes < 1000,
            )
        )
    table(["wave", "orders", "spread", "auto", "saved", "violations", "seconds", "MB"], rows)
    for claim, met in verdicts:
        verdict(claim, met)
