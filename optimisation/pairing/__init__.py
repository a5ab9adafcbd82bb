"""Which two orders share a walk."""

import numpy as np

from optimisation import clock
from optimisation.problem import Demand, Layout
from optimisation.stop import Stop
from optimisation.walk import Grouping, Workload


def pair_orders(
    demand: Demand, layout: Layout, *, relaxed: bool, most_units: int | None, seed: int, stop: Stop
) -> Grouping:
    """Tasks of one or two orders, in the order of the list, chosen for the least maximal cut.

    No pair has more than `most_units`. An order walks alone when no partner fits under
    that cap, or when none is found that saves walking.

    Args:
        demand: The wave's orders.
        layout: The layout that they are picked on.
        relaxed: Whether a picker may pick twice in a row at one position.
        most_units: The cap on a pair's units, or None for no cap.
        seed: The seed of the search.
        stop: The budget. The greedy start runs even when it is spent.

    Returns:
        For each task, its orders as indices into the demand.
    """
    with clock.paused():
        from optimisation.pairing.search import search

    workload = Workload.of(demand, layout, relaxed=relaxed)
    units = np.add.reduceat(demand.quantities, demand.offsets[:-1])
    partners = search(workload, units, int(most_units or demand.units), seed, stop).tolist()
    alone = len(partners)
    return [
        [order] if partner == alone else [order, partner]
        for order, partner in enumerate(partners)
        if order < partner
    ]
