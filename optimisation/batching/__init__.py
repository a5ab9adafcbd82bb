"""Which orders share a walk."""

import numpy as np

from optimisation import clock
from optimisation.modes import PickingMode
from optimisation.problem import Demand, Layout
from optimisation.stop import Stop
from optimisation.walk import Grouping, Workload


def batch_orders(
    demand: Demand, layout: Layout, mode: PickingMode, *, seed: int, stop: Stop
) -> Grouping:
    """Group the orders into tasks, for the least maximal cut.

    A batch stays short, or an order walks alone, when no other order fits under the cap, or
    when none is found that saves walking.

    Args:
        demand: The wave's orders.
        layout: The layout that they are picked on.
        mode: The most orders and units in a batch, and the strict or relaxed rule.
        seed: The seed of the search.
        stop: The budget. The greedy start runs even when it is spent.

    Returns:
        For each task, its orders as indices into the demand. Both are in the order of the list.
    """
    if not mode.batched:
        return [[order] for order in range(len(demand.orders))]
    with clock.paused():
        from optimisation.batching.search import search

    workload = Workload.of(demand, layout, relaxed=mode.relaxed)
    units = np.add.reduceat(demand.quantities, demand.offsets[:-1])
    most_units = int(mode.batch_units or demand.units)
    leaders = search(workload, units, int(mode.batch), most_units, seed, stop)
    tasks: dict[int, list[int]] = {}
    for order, leader in enumerate(leaders.tolist()):
        tasks.setdefault(leader, []).append(order)
    return list(tasks.values())
