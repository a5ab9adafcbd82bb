"""How a ring is scored: by G4 for the thesis's searches, and by the default sequencing."""

from dataclasses import replace

import numpy as np

from optimisation.arrangement.direct import kept
from optimisation.arrangement.repair import keeps_rules, repair
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Ints
from optimisation.sequencing import auto
from optimisation.sequencing.greedy import g4_distance
from optimisation.sequencing.sweeps import BOUNDING_SWEEPS, balance
from optimisation.sequencing.tours import walk_length
from optimisation.stop import Stop, unreported
from optimisation.walk import replay


class Evaluator:
    """Scores a search's rings, keeps the best that obeys the rules, and says when to stop.

    An iteration is one ring scored. At least one is, however little time there is.
    """

    def __init__(self, stock: Stock, seed: int, stop: Stop) -> None:
        self.stock = stock
        self.rng = np.random.default_rng(seed)
        # The answer until a ring is scored. This raises if the rules cannot be kept.
        self.best = stock.enforce(kept(stock), seed, without_progress(stop))
        self._stop = stop
        self._distance = np.inf
        self._scored = 0
        self._at_bound = False

    def finished(self) -> bool:
        return self._scored > 0 and (self._at_bound or self._stop(self._scored))

    def score(self, skus: Ints) -> float:
        """G4's cycles with the stock in this order, repaired where it breaks a rule.

        A ring beyond quick repair scores one cycle an order, the most there can be (§6.1).
        """
        stock = self.stock
        self._scored += 1
        ring = repair(stock.padded(skus), stock.min_separation, stock.size, self.rng)
        if not keeps_rules(ring, stock.min_separation):
            return len(stock.problem.demand.orders)
        workload = stock.workload(ring)
        distance = g4_distance(workload, without_progress(self._stop))
        if distance < self._distance:
            self.best, self._distance = ring, distance
            # G4 seldom meets the bound even where the best sequence does.
            level = balance(workload, BOUNDING_SWEEPS, beat=stock.bound + 1)
            self._at_bound = walk_length(level.spans, level.choice) <= stock.bound * stock.size
        return distance / stock.size


def sequenced_distance(stock: Stock, ring: Ints, seed: int, stop: Stop) -> int:
    """The ring's distance, replayed after one iteration of the default sequencing."""
    workload = stock.workload(ring)
    tour = auto.solve(workload, seed, replace(without_progress(stop), iterations=1))
    return replay(workload, tour.sequence).distance


def without_progress(stop: Stop) -> Stop:
    """The same budget for a step inside a search, which reports the progress itself."""
    return replace(stop, progress=unreported)
