"""Batch greedily, then anneal the batches on the potentials that the sequencing sweeps use."""

from typing import NamedTuple

import numpy as np

from optimisation.arrays import Floats, Ints, ints
from optimisation.batching.groups import NOBODY, Batches, OrderSpans
from optimisation.batching.moves import batch_greedily, try_matches
from optimisation.sequencing.greedy import task_lengths
from optimisation.sequencing.spans import Spans, accumulate
from optimisation.sequencing.sweeps import BOUNDING_SWEEPS, balance, find_potentials, learn
from optimisation.sequencing.tours import reach
from optimisation.stop import Stop
from optimisation.walk import Workload

GREEDY_CANDIDATES = 2_000_000  # mates weighed in all, since the greedy start cannot be stopped
MIN_CANDIDATES = 50  # for each order
MOVES_PER_ORDER = 6  # in one iteration
STIFFEST = 0.3


class Cooling(NamedTuple):
    most_iterations: int  # longer searches rarely save another cycle
    temperatures: tuple[float, float]  # first and last, in positions of mean weight
    stiffnesses: tuple[float, float]  # first and last, times the orders


FOR_PAIRS = Cooling(1000, (0.3, 0.03), (20, 120))
FOR_CARTS = Cooling(2500, (0.1, 0.015), (8, 40))


def search(
    workload: Workload, units: Ints, most_orders: int, most_units: int, seed: int, stop: Stop
) -> Ints:
    """For each order, the first order of its batch."""
    alone = balance(workload, BOUNDING_SWEEPS)
    spans, count = alone.spans, workload.tasks
    # A last order that needs nothing stands for `NOBODY`.
    lengths = np.zeros((count + 1, spans.size), dtype=np.int16)
    lengths[:-1] = task_lengths(spans).T
    orders = OrderSpans(spans.offsets, spans.firsts, lengths, np.append(units, 0), most_units)
    # The weights that limit single orders are only a hint of those that will limit batches.
    weights = alone.weights + 1 / spans.size
    batches, cuts = _greedy_batches(spans, orders, most_orders, weights)
    best, record = np.full_like(batches.mates, NOBODY), reach(spans.cuts(alone.choice))
    if reach(cuts) <= record:
        best, record = batches.mates.copy(), reach(cuts)

    # Splitting the batches multiplies each cut by their size at most, which gives a bound.
    bound = -(-alone.bound // most_orders)
    rng, bias = np.random.default_rng(seed), np.log(weights)
    cooling = FOR_PAIRS if most_orders == 2 else FOR_CARTS
    for iteration in range(cooling.most_iterations):
        if spans.cycles(record) <= bound or stop(iteration):
            break
        spent = max(stop.spent(iteration), iteration / cooling.most_iterations)
        stiffness = min(_between(*cooling.stiffnesses, spent) / count, STIFFEST)
        potentials = find_potentials(cuts, bias, stiffness)
        potentials /= potentials.mean()
        matches = _matches(batches, rng)
        temperature = _between(*cooling.temperatures, spent)
        allowances = rng.exponential(temperature * stiffness, len(matches))
        record = try_matches(
            orders, batches, matches, allowances, cuts, potentials, stiffness, record, best
        )
        learn(cuts, potentials, bias, weights, stiffness, 0)
    return _leaders(best)


def _greedy_batches(
    spans: Spans, orders: OrderSpans, most_orders: int, weights: Floats
) -> tuple[Batches, Ints]:
    """Batches made heaviest order first, and their cuts."""
    count, choice = spans.tasks, spans.cheapest(weights)
    firsts, ends = spans.firsts[choice], spans.ends[choice]
    batches = Batches(ints(np.full((count, most_orders - 1), NOBODY)), firsts, ends)
    prefix = np.empty(2 * spans.size)
    accumulate(weights, prefix)
    queue = ints(np.argsort(-spans.weigh(weights)[choice], kind="stable"))
    batch_greedily(orders, batches, queue, prefix, max(MIN_CANDIDATES, GREEDY_CANDIDATES // count))
    leaders = np.unique(_leaders(batches.mates))
    return batches, spans._replace(firsts=firsts, ends=ends).cuts(leaders)


def _leaders(mates: Ints) -> Ints:
    own = np.arange(len(mates))
    return ints(np.minimum(own, mates.min(axis=1, where=mates != NOBODY, initial=len(mates))))


def _matches(batches: Batches, rng: np.random.Generator) -> Ints:
    """Random couples of orders, most often ones whose batches begin close together."""
    count = len(batches.firsts)
    round_the_ring = np.argsort(batches.firsts + rng.random(count))
    places = rng.integers(count, size=MOVES_PER_ORDER * count)
    apart = ints((count + 1) ** rng.random(len(places))) - 1
    return ints(round_the_ring[np.column_stack([places, (places + apart) % count])])


def _between(first: float, last: float, share: float) -> float:
    return first * (last / first) ** share
