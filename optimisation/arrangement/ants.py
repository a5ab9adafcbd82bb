"""The ant system of Matthews (2011), §5.3: pheromone says what should follow what."""

import numpy as np

from optimisation.arrangement.clustering import adjacencies
from optimisation.arrangement.evaluator import Evaluator
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Floats, Ints, ints
from optimisation.options import Options
from optimisation.stop import Stop

BETA, MEDIUM_BETA = 5, 3  # appendix C.1, with alpha at 1
MEDIUM_BOUNDS = range(50, 801)  # §5.5
EVAPORATION = 0.5
MIN_ATTRACTION = 1e-9  # keeps every choice possible, however weak its pheromone
BARRED = 1e6  # as a logarithm: taken only when nothing else is left


def asa(stock: Stock, options: Options, stop: Stop) -> Ints:
    """Algorithm 7 with (6.2): ants place single SKUs, drawn to those ordered together."""
    skus = stock.listed
    pairs = np.ix_(skus, skus)
    visibility = adjacencies(stock)[pairs] / len(stock.problem.demand.orders)
    beta = MEDIUM_BETA if stock.bound in MEDIUM_BOUNDS else BETA
    return run_colony(
        Evaluator(stock, options.seed, stop),
        list(skus[:, None]),
        log_visibility=beta * np.log(visibility + MIN_ATTRACTION),
        min_separation=stock.min_separation[pairs],
    )


def run_colony(
    evaluator: Evaluator, parts: list[Ints], log_visibility: Floats, min_separation: Ints
) -> Ints:
    """Lay the parts out in generations of one ant a part, by (5.13) to (5.15).

    `log_visibility[a, b]` is the logarithm of b's visibility from a, and `min_separation[a, b]`
    the fewest places between them.
    """
    pheromone = np.ones((len(parts), len(parts)))
    while True:
        attraction = np.log(pheromone + MIN_ATTRACTION) + log_visibility
        pheromone *= 1 - EVAPORATION
        for _ in parts:
            if evaluator.finished():
                return evaluator.best
            trail = lay_trail(attraction, min_separation, evaluator.rng)
            cycles = evaluator.score(np.concatenate([parts[part] for part in trail]))
            pheromone[trail, np.roll(trail, -1)] += evaluator.stock.bound / cycles


def lay_trail(attraction: Floats, min_separation: Ints, rng: np.random.Generator) -> Ints:
    """One ant's order of the parts, each drawn in proportion to exp(attraction)."""
    count = len(attraction)
    # The largest logarithm under Gumbel noise is such a draw.
    chances = attraction + rng.gumbel(size=(count, count))
    free_from = np.zeros(count, dtype=np.int64)
    trail = [int(rng.integers(count))]
    for place in range(1, count):
        last = trail[-1]
        chances[:, last] = -np.inf
        np.maximum(free_from, place - 1 + min_separation[last], out=free_from)
        trail.append(int((chances[last] - BARRED * (free_from > place)).argmax()))
    return ints(trail)
