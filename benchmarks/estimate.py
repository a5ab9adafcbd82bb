"""How well the search's estimate ranks ways to split a day, judged by arranging every wave."""

from statistics import correlation

import numpy as np
import numpy.typing as npt

from benchmarks.allocation import LINE
from benchmarks.harness import Bench, say, table
from benchmarks.scheduling import days_of
from optimisation import Options, Sku, plan
from optimisation.allocation import Line
from optimisation.allocation.search.estimate import estimate
from optimisation.allocation.search.gather import gather
from optimisation.allocation.search.model import Pool, WaveTerms
from optimisation.allocation.search.run import Search
from optimisation.arrays import ints
from optimisation.problem import Demand

BLURS = (0, 0.1, 0.2, 0.3, 0.5, 0.8, 1.5, 10)  # the spread of the noise on the log of a density
HEATS = (3, 10, 30, 100)  # in steps
STEPS = 20_000
ARRANGING_FACTOR = 0.03  # of the time limit, for each wave


def run(bench: Bench) -> None:
    seconds = ARRANGING_FACTOR * bench.time_limit
    say(
        f"Spearman's correlation with the distance after arranging a wave for {seconds:g} s. "
        f"The last day is split in {len(BLURS) + len(HEATS)} ways: by sorting on ever more blurred "
        "densities, and by annealing on the estimate. The rival is the sum of the orders' expected "
        "spans on a random layout."
    )
    table(
        ["week", "splits", "the rival", "waves", "the rival", "a wave's mean error"],
        ([name, *_row(days_of(week)[-1].demand, seconds)] for name, week in bench.weeks.items()),
    )


def rank_correlation(one: npt.ArrayLike, other: npt.ArrayLike) -> float | None:
    """Spearman's, where ties share their mean rank. None if one side does not vary."""
    ranks = []
    for values in (np.ravel(one), np.ravel(other)):
        ordered = np.sort(values)
        ranks.append(
            (ordered.searchsorted(values) + ordered.searchsorted(values, "right")).tolist()
        )
    return correlation(*ranks) if all(len(set(side)) > 1 for side in ranks) else None


def _row(demand: Demand, seconds: float) -> list[object]:
    line, count, rng = Line(LINE), -(-len(demand.skus) // LINE), np.random.default_rng(0)
    pool = Pool.of(demand, list(map(Sku, demand.skus)), [line])
    search = Search(pool, [WaveTerms(line)] * count, 0)
    keys = (-demand.density * rng.lognormal(0, blur, len(demand.skus)) for blur in BLURS)
    splits = [ints(np.argsort(np.argsort(key)) // LINE) for key in keys]
    for heat in HEATS:
        splits.append(splits[0].copy())
        gather(pool.goods, search.waves, ints(range(count)), splits[-1], STEPS, float(heat), rng)

    real, spans = np.zeros((2, len(splits), count))
    for at, wave in np.ndindex(real.shape):
        if problem := search.problem(splits[at], wave):
            real[at, wave] = plan(problem, Options(arrange="auto", time_limit=seconds)).distance
            picks = np.diff(problem.demand.offsets)
            harmonic = np.cumsum(1 / np.arange(1, LINE + 1))[picks - 1]
            spans[at, wave] = np.sum(LINE - (LINE - picks) * harmonic / picks)
    ours = np.array([estimate(pool.goods, search.waves, split).distance for split in splits])
    return [
        *(rank_correlation(side.sum(axis=1), real.sum(axis=1)) for side in (ours, spans)),
        *(rank_correlation(side, real) for side in (ours, spans)),
        f"{np.abs(ours - real).sum() / real.sum():.1%}",
    ]
