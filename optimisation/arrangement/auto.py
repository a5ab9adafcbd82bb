"""The default method: anneal the layout against weights that sequencing keeps correcting.

A layout's cycles are close to the largest, over weights on its positions, of the orders'
cheapest spans. So a round anneals under fixed weights, which is fast, then levels the new
ring's cuts to measure its cycles and to update the weights. An iteration is a round.
"""

from collections.abc import Iterator

import numpy as np

from optimisation.arrangement.annealing import DRAWS, Pieces, anneal
from optimisation.arrangement.direct import kept
from optimisation.arrangement.evaluator import without_progress
from optimisation.arrangement.gaps import RING_WEIGHT, OrderMasks, step_weights, whole_weights
from optimisation.arrangement.repair import clash_range
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Floats, Ints
from optimisation.options import Options
from optimisation.sequencing.sweeps import BOUNDING_SWEEPS, balance
from optimisation.sequencing.tours import walk_length
from optimisation.stop import Stop

STEPS = 300  # in a round
SWEEPS = 12  # after a round
HOTTEST = 0.056  # of the cycles a position
FEWEST_CYCLES = 150  # for the temperature: small waves would otherwise start too cold
COOLING = 60
# The steps soon exploit any weight that is too light, and then undo it when it grows. A long
# memory, a quick part and a floor under every weight damp that swing.
MEMORY_SHARE = 0.01
QUICK_SHARE = 0.1
FLOOR = 0.15
PROMISING = 1.005  # a cut this near the best earns more sweeps


def solve(stock: Stock, options: Options, stop: Stop) -> Ints:
    """The best ring found that keeps the rules."""
    return improve(stock, options.seed, stop)


def improve(stock: Stock, seed: int, stop: Stop, heat: float = 1.0) -> Ints:
    """Anneal from the stock's own ring. A `heat` well under 1 keeps that ring's outline."""
    ring = stock.enforce(kept(stock), seed, without_progress(stop))
    best = BestRing(stock, ring)
    # A SKU keeps its weight when it moves, so an order of one SKU always costs the same.
    orders = OrderMasks.of(stock, min_skus=2)
    rng = np.random.default_rng(seed)
    rules = stock.min_separation, clash_range(stock.min_separation, stock.size)
    hottest = heat * RING_WEIGHT * HOTTEST * max(best.cycles, FEWEST_CYCLES) / stock.size
    weights = latest = best.offer(ring)
    pieces = Pieces.of(stock.space, ring)
    for done, cooled in enumerate(_coolings(stock.size, stop)):
        if best.cycles <= stock.bound or len(pieces.firsts) < 2:
            break
        temperature = hottest / COOLING**cooled
        guide = whole_weights(weights + QUICK_SHARE * (latest - weights) + FLOOR / stock.size)
        if not stock.space.plain:
            pieces = Pieces.of(stock.space, ring)
        draws = rng.random((STEPS, DRAWS))
        sources = anneal(orders, *rules, pieces, ring, guide, temperature, draws)
        ring, weights = ring[sources], weights[sources]
        latest = best.offer(ring)
        weights += max(MEMORY_SHARE, 1 / (done + 2)) * (latest - weights)
    return best.ring


def _coolings(size: int, stop: Stop) -> Iterator[float]:
    """For each round, how far the ring has cooled, from 0 to 1.

    A cooling of size * size rounds is enough to freeze it, so then it is heated again. The
    last is sped up to fit the budget. A short line finishes all its coolings early.
    """
    rounds, done = max(size, 8) ** 2, 0
    for _ in range(max(size, 8)):
        begun = stop.spent(done)
        for step in range(rounds):
            if stop(done):
                return
            yield max(step / rounds, (stop.spent(done) - begun) / (1 - begun))
            done += 1


class BestRing:
    """The ring with the shortest walk known."""

    def __init__(self, stock: Stock, ring: Ints) -> None:
        self.stock = stock
        self.ring = ring
        level = balance(stock.workload(ring), BOUNDING_SWEEPS)
        self.distance = walk_length(level.spans, level.choice)

    @property
    def cycles(self) -> int:
        return -(-self.distance // self.stock.size)

    def offer(self, ring: Ints) -> Floats:
        """Keep the ring if it is the best, and return the weights that limit it."""
        workload = self.stock.workload(ring)
        level = closer = balance(workload, SWEEPS)
        if level.bound < self.cycles and level.bound < level.cut <= self.cycles * PROMISING + 1:
            closer = balance(workload, BOUNDING_SWEEPS, level.weights, beat=self.cycles)
        if closer.cut <= self.cycles:
            distance = walk_length(closer.spans, closer.choice)
            if distance < self.distance:
                self.ring, self.distance = ring, distance
        return step_weights(level.weights, self.stock.relaxed)
