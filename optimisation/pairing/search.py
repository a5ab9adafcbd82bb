"""Pair greedily, then anneal the pairs on the potentials that the sequencing sweeps use."""

import numpy as np

from optimisation.arrays import Floats, Ints, ints
from optimisation.pairing.moves import OrderSpans, Pairs, pair_greedily, try_pairs
from optimisation.sequencing.greedy import task_lengths
from optimisation.sequencing.spans import Spans, accumulate
from optimisation.sequencing.sweeps import BOUNDING_SWEEPS, balance, find_potentials, learn
from optimisation.sequencing.tours import reach
from optimisation.stop import Stop
from optimisation.walk import Workload

GREEDY_CANDIDATES = 2_000_000  # partners weighed in all, since the greedy start cannot be stopped
MIN_CANDIDATES = 50  # for each order
MOVES_PER_ORDER = 6  # in one iteration
MOST_ITERATIONS = 1000  # longer searches rarely save another cycle
TEMPERATURES = (0.3, 0.03)  # first and last, in positions of mean weight
STIFFNESSES = (20, 120)  # first and last, times the orders
STIFFEST = 0.3


def search(workload: Workload, units: Ints, most_units: int, seed: int, stop: Stop) -> Ints:
    """Each order's partner, or the number of orders for one that walks alone."""
    alone = balance(workload, BOUNDING_SWEEPS)
    spans, count = alone.spans, workload.tasks
    orders = _orders(spans, units, most_units)
    # The weights that limit single orders are only a hint of those that will limit pairs.
    weights = alone.weights + 1 / spans.size
    pairs, cuts = _greedy_pairs(spans, orders, weights)
    best, record = ints(np.full(count, count)), reach(spans.cuts(alone.choice))
    if reach(cuts) <= record:
        best, record = pairs.partners[:count].copy(), reach(cuts)

    # Splitting every pair at most doubles each cut, so half the singles' bound is a bound.
    bound = -(-alone.bound // 2)
    rng, bias = np.random.default_rng(seed), np.log(weights)
    for iteration in range(MOST_ITERATIONS):
        if spans.cycles(record) <= bound or stop(iteration):
            break
        spent = max(stop.spent(iteration), iteration / MOST_ITERATIONS)
        stiffness = min(_between(*STIFFNESSES, spent) / count, STIFFEST)
        potentials = find_potentials(cuts, bias, stiffness)
        potentials /= potentials.mean()
        matches = _matches(pairs, rng)
        allowances = rng.exponential(_between(*TEMPERATURES, spent) * stiffness, len(matches))
        record = try_pairs(
            orders, pairs, matches, allowances, cuts, potentials, stiffness, record, best
        )
        learn(cuts, potentials, bias, weights, stiffness, 0)
    return best


def _orders(spans: Spans, units: Ints, most_units: int) -> OrderSpans:
    lengths = np.zeros((spans.tasks + 1, spans.size), dtype=np.int16)
    lengths[:-1] = task_lengths(spans).T
    offsets = np.append(spans.offsets, spans.offsets[-1])
    return OrderSpans(offsets, spans.firsts, lengths, np.append(units, 0), most_units)


def _greedy_pairs(spans: Spans, orders: OrderSpans, weights: Floats) -> tuple[Pairs, Ints]:
    """Pairs made heaviest order first, and their cuts."""
    count, choice = spans.tasks, spans.cheapest(weights)
    firsts, ends = np.append(spans.firsts[choice], 0), np.append(spans.ends[choice], 0)
    pairs = Pairs(ints(np.full(count + 1, count)), firsts, ends)
    prefix = np.empty(2 * spans.size)
    accumulate(weights, prefix)
    queue = ints(np.argsort(-spans.weigh(weights)[choice], kind="stable"))
    pair_greedily(orders, pairs, queue, prefix, max(MIN_CANDIDATES, GREEDY_CANDIDATES // count))
    leaders = np.flatnonzero(np.arange(count + 1) < pairs.partners)
    return pairs, spans._replace(firsts=firsts, ends=ends).cuts(leaders)


def _matches(pairs: Pairs, rng: np.random.Generator) -> Ints:
    """Random couples of orders, most often ones whose tasks begin close together."""
    count = len(pairs.partners) - 1
    round_the_ring = np.argsort(pairs.firsts[:count] + rng.random(count))
    places = rng.integers(count, size=MOVES_PER_ORDER * count)
    apart = ints((count + 1) ** rng.random(len(places))) - 1
    return ints(round_the_ring[np.column_stack([places, (places + apart) % count])])


def _between(first: float, last: float, share: float) -> float:
    return first * (last / first) ** share
