"""All the arrangement methods, compared as in §5.5 of Matthews (2011)."""

from functools import partial
from string import ascii_uppercase

import numpy as np
from scipy import stats

from benchmarks.harness import Bench, say, table
from benchmarks.waves import Wave
from optimisation import Options, plan
from optimisation.arrays import Floats

TIME_FACTOR = 0.1  # of the time limit
SIGNIFICANCE = 0.05

SEARCHES = ("auto", "rsc ad", "rsc sad", "rsc sa", "rsc ma", "tc sad", "acc sad", "asa")
METHODS = (*SEARCHES, "gp", "op", "spread", "random")


def run(bench: Bench) -> None:
    seconds = bench.time_limit * TIME_FACTOR
    say(
        f"Each method arranges for {seconds:g} s. A score is the mean of its cycles over the best "
        "of any method on that wave. `gp` and `op` ignore the colour rule. Methods that share a "
        "letter do not differ at 95% in the thesis's test: Bonferroni's, on the pooled variance. "
        "A star marks those behind the row's best in a paired t-test, corrected likewise."
    )
    cycles = np.array(bench.map(partial(_cycles, seconds), bench.waves))
    groups = bench.grouped(list(cycles / cycles.min(axis=1, keepdims=True)))
    table(["waves", *METHODS], ([name, *_cells(np.array(rows))] for name, rows in groups.items()))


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


def _cycles(seconds: float, wave: Wave) -> list[int]:
    cycles = []
    for method in METHODS:
        name, _, clustering = method.partition(" ")
        options = Options(arrange=name, clustering=clustering or "sad", time_limit=seconds)
        cycles.append(plan(wave.problem, options).cycles)
    return cycles
