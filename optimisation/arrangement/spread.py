"""Today's practice: the densest SKUs evenly spaced round the ring, against congestion."""

import numpy as np

from optimisation.problem import Layout, Problem

GOLDEN_TURN = (5**0.5 - 1) / 2


def spread(problem: Problem) -> Layout:
    """Successive golden-ratio turns keep the k densest SKUs well spaced, for every k."""
    demand = problem.demand
    size = problem.locations or len(demand.skus)
    positions = np.argsort(np.argsort(np.arange(size) * GOLDEN_TURN % 1))
    layout: list[str | None] = [None] * size
    for position, sku in zip(positions, np.argsort(-demand.density, kind="stable"), strict=False):
        layout[position] = demand.skus[sku]
    return tuple(layout)
