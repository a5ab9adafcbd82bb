"""All the arrangement methods, compared as in §5.5 of Matthews (2011)."""

from dataclasses import replace
from functools import partial
from string import ascii_uppercase

import numpy as np
from scipy import stats

from benchmarks.harness import DUPLICATES, Bench, Wave, say, table
from optimisation import Options, Problem, plan
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Floats

CLASSES = ("large", "medium", "small")
TIME_FACTOR = 0.1  # of the time limit
SIGNIFICANCE = 0.05

SEARCHES = ("auto", "rsc sad", "rsc sa", "rsc ma", "rsc ad", "tc sad", "acc sad", "asa")
SETTINGS = {
    "No rules (SLP)": (Options(no_colour_rule=True), (*SEARCHES, "op", "gp", "spread", "random")),
    f"No rules, the {DUPLICATES} densest SKUs doubled": (
        Options(no_colour_rule=True, duplicates=DUPLICATES),
        (*SEARCHES, "op", "opa", "gpa", "spread", "random"),
    ),
    "The colour rule (SLPCF)": (Options(), (*SEARCHES, "spread", "random")),
}


def run(bench: Bench, waves: list[Wave]) -> None:
    seconds = bench.time_limit * TIME_FACTOR
    say("### All methods")
    say(
        f"Each method gets {seconds:g} s and one seed, and its layout is sequenced by `auto`. A "
        "score is its cycles over the best of any method on that wave, averaged by class: large "
        "waves have an LBC above 800, and small ones below 50. Methods that share a letter do not "
        "differ at 95% in Bonferroni-corrected t-tests on the pooled variance, as in the thesis. "
        "A star marks those that differ from the class's best in a paired t-test, corrected for "
        "the number of rivals."
    )
    classes = np.array([size_class(wave) for wave in waves])
    for title, (options, methods) in SETTINGS.items():
        timed = replace(options, time_limit=seconds)
        cycles = np.array(bench.map(partial(_cycles, timed, methods), waves))
        scores = cycles / cycles.min(axis=1, keepdims=True)
        columns = {
            f"{name} ({np.count_nonzero(classes == name)})": _cells(scores[classes == name])
            for name in CLASSES
            if name in classes
        }
        say(f"{title}:")
        table(
            ["method", *columns],
            (
                [methods[method], *(cells[method] for cells in columns.values())]
                for method in np.argsort(scores.mean(axis=0), kind="stable")
            ),
        )


def size_class(wave: Wave) -> str:
    bound = Stock.of(wave.problem).bound
    return "large" if bound > 800 else "medium" if bound >= 50 else "small"


def lengthened(problem: Problem) -> Problem:
    return replace(problem, locations=Stock.of(problem).size + DUPLICATES)


def bonferroni_groups(scores: Floats) -> list[str]:
    """For each column, the letters of the runs of means that it does not differ from."""
    waves, methods = scores.shape
    means, variance = scores.mean(axis=0), scores.var(axis=0, ddof=1).mean()
    critical = stats.t.isf(SIGNIFICANCE / (methods * (methods - 1)), methods * (waves - 1))
    least_difference = critical * np.sqrt(2 * variance / waves)
    runs: list[set[int]] = []
    for lowest in np.sort(means):
        alike = {m for m in range(methods) if lowest <= means[m] <= lowest + least_difference}
        if not (runs and alike <= runs[-1]):
            runs.append(alike)
    return [
        "".join(ascii_uppercase[number] for number, alike in enumerate(runs) if method in alike)
        for method in range(methods)
    ]


def _cells(scores: Floats) -> list[str]:
    means = scores.mean(axis=0)
    if len(scores) == 1:  # no variance, so no test
        return [f"{score:.3f}" for score in means]
    behind = scores - scores[:, [means.argmin()]]
    critical = stats.t.isf(SIGNIFICANCE / (2 * (len(means) - 1)), len(scores) - 1)
    differs = behind.mean(axis=0) > critical * stats.sem(behind)
    return [
        f"{score:.3f} {letters}" + ("\\*" if star else "")
        for score, letters, star in zip(means, bonferroni_groups(scores), differs, strict=True)
    ]


def _cycles(options: Options, methods: tuple[str, ...], wave: Wave) -> list[int]:
    problem = lengthened(wave.problem) if options.duplicates else wave.problem
    cycles = []
    for method in methods:
        name, _, clustering = method.partition(" ")
        chosen = replace(options, arrange=name, clustering=clustering or options.clustering)
        cycles.append(plan(problem, chosen).cycles)
    return cycles
