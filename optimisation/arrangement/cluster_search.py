"""Putting clusters of SKUs in order: Algorithms 9 to 11 of Matthews (2011), §5.4."""

from itertools import combinations

import numpy as np

from optimisation.arrangement.ants import run_colony
from optimisation.arrangement.clustering import cluster
from optimisation.arrangement.evaluator import Evaluator
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Ints
from optimisation.options import Options
from optimisation.stop import Stop

CLUSTERS = 10
TABU_CLUSTERS = 6  # fewer, since every swap of two is scored at every move (§5.6.3)
LARGEST_CLUSTER = 10


def rsc(stock: Stock, options: Options, stop: Stop) -> Ints:
    """Random search."""
    evaluator = Evaluator(stock, options.seed, stop)
    clusters = _clusters(stock, options.clustering, CLUSTERS, stop)
    while not evaluator.finished():
        evaluator.score(_joined(clusters, evaluator.rng.permutation(len(clusters))))
    return evaluator.best


def tc(stock: Stock, options: Options, stop: Stop) -> Ints:
    """Tabu search: make the best swap of two clusters, and bar its undoing for a while."""
    evaluator = Evaluator(stock, options.seed, stop)
    clusters = _clusters(stock, options.clustering, TABU_CLUSTERS, stop)
    order = evaluator.rng.permutation(len(clusters))
    evaluator.score(_joined(clusters, order))
    swaps = list(combinations(range(len(clusters)), 2))
    tabu: list[tuple[int, int]] = []
    while swaps:
        scores = {}
        for swap in swaps:
            if evaluator.finished():
                return evaluator.best
            if swap not in tabu:
                scores[swap] = evaluator.score(_joined(clusters, _swapped(order, *swap)))
        best = min(scores, key=scores.__getitem__)
        order = _swapped(order, *best)
        tenure = min(len(clusters), len(swaps) - 1)
        tabu = [best, *tabu][:tenure]
    return evaluator.best


def acc(stock: Stock, options: Options, stop: Stop) -> Ints:
    """Ants that follow pheromone alone (5.20)."""
    evaluator = Evaluator(stock, options.seed, stop)
    clusters = _clusters(stock, options.clustering, CLUSTERS, stop)
    zeros = np.zeros((len(clusters), len(clusters)))
    return run_colony(
        evaluator, clusters, log_visibility=zeros, min_separation=zeros.astype(np.int64)
    )


def _clusters(stock: Stock, measure: str, count: int, stop: Stop) -> list[Ints]:
    # The thesis's lines have about 56 positions; longer ones need larger clusters.
    largest = max(LARGEST_CLUSTER, 3 * len(stock.listed) // (2 * count))
    return cluster(stock, measure, count, largest, stop)


def _joined(clusters: list[Ints], order: Ints) -> Ints:
    return np.concatenate([clusters[number] for number in order])


def _swapped(order: Ints, one: int, other: int) -> Ints:
    """The order with these two clusters in each other's places."""
    return np.where(order == one, other, np.where(order == other, one, order))
