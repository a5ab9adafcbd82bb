"""The best layout of a tiny line, by trying every one.

This stands in for the model (5.1) to (5.12) of Matthews (2011), which is far too large.
"""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from optimisation.arrangement import auto
from optimisation.arrangement.evaluator import without_progress
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Ints, ints
from optimisation.errors import InputError
from optimisation.options import Options
from optimisation.sequencing.auto import solve as sequence
from optimisation.stop import Stop
from optimisation.walk import replay

MAX_POSITIONS = 8


def solve(stock: Stock, options: Options, stop: Stop) -> Ints:
    """The ring of least distance. Only the time limit or a cancellation cuts it short."""
    if stock.size > MAX_POSITIONS:
        raise InputError(
            f"The exact method arranges lines of at most {MAX_POSITIONS} positions, and this one "
            f"has {stock.size}. Use the method auto.",
            field="arrange",
        )
    # A good ring first: it rules out more turns, and is the answer if time runs out.
    best, least = auto.solve(stock, options, without_progress(stop.stage(0, 0.1))), np.inf
    rings = [best, *_rings(stock)]
    unlimited = Stop(stop.remaining, cancelled=stop.cancelled)
    turns = 1 if stock.space.fixed.any() else stock.size
    for done, ring in enumerate(rings):
        for turn in range(turns):
            workload = stock.workload(turned := np.roll(ring, turn))
            tour = sequence(workload, options.seed, unlimited)
            distance = replay(workload, tour.sequence).distance
            if distance < least:
                best, least = turned, distance
            # Turning the ring only moves the entry, which saves less than a lap.
            if distance - stock.size + 1 >= least:
                break
        stop.progress(done / len(rings))
        if unlimited():
            break
    return best


def _rings(stock: Stock) -> Iterator[Ints]:
    """Every ring that keeps the rules; if it can be turned, those that begin with the densest."""
    pieces = stock.space.loose(stock.listed).tolist()
    held = 0 if stock.space.fixed.any() else 1
    for rest in dict.fromkeys(permutations(pieces[held:])):
        ring = stock.space.laid(ints([*pieces[:held], *rest]))
        if ring is not None and not stock.clashes(ring):
            yield ring
