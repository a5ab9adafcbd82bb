"""One wave of a split: its problem, its share of the time, and its layout."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from optimisation import clock
from optimisation.allocation.seating import Line
from optimisation.arrangement.spread import spread
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Floats, Ints, ints
from optimisation.errors import InputError
from optimisation.modes import PickingMode
from optimisation.problem import Demand, Layout, Problem
from optimisation.rules import Sku
from optimisation.stop import Stop

EFFORT_POWER = 0.65  # the time to plan a wave grows with this power of its picks
WARM = 0.2  # of the usual heat, for a layout that the search has already shaped


def wave_problem(
    demand: Demand,
    skus: Sequence[Sku] | Mapping[int, Sku],
    chosen: Sequence[int] | Ints,
    line: Line,
) -> Problem | None:
    """The chosen SKUs as a wave on this line, or None for none. `skus` follows `demand.skus`."""
    if not len(chosen):
        return None
    return Problem(
        part_of(demand, chosen),
        locations=line.locations,
        skus=tuple(skus[sku] for sku in chosen),
        rules=line.rules,
        blocked=line.blocked,
    )


def arranged_layout(
    problem: Problem, mode: PickingMode, seed: int, stop: Stop, start: Layout | None = None
) -> Layout:
    """The wave as `auto` arranges it, from `start` if given. Where no layout is found that keeps
    the rules, the answer is one that breaks few."""
    with clock.paused():
        from optimisation.arrangement.auto import improve

    stock = Stock.of(replace(problem, layout=start) if start else problem, relaxed=mode.relaxed)
    try:
        return stock.layout(improve(stock, seed, stop, WARM if start else 1.0))
    except InputError:
        layouts = filter(None, [spread(problem), start])
        return min(layouts, key=lambda layout: len(problem.violations(layout)))


def arranging_time(stop: Stop, *, planning: float, reserve: float) -> Stop:
    """What is left of a wave's budget but the reserve. The first moments of arranging gain most,
    so it is never less than the seconds that planning the wave took."""
    return replace(stop.stage(0, 1), seconds=max(planning, stop.remaining - reserve))


def weights_of(picks: Sequence[float]) -> Floats:
    """Each wave's share of the time. Larger waves get more, and none gets nothing."""
    weights = np.add(picks, 1.0) ** EFFORT_POWER
    return weights / weights.sum()


def shares(stop: Stop, picks: Sequence[float]) -> Iterator[Stop]:
    """A budget for each wave in turn."""
    bounds = np.append(0, np.cumsum(weights_of(picks)))
    for first, end in zip(bounds[:-1].tolist(), bounds[1:].tolist(), strict=True):
        yield stop.stage(first, min(end, 1.0))


def part_of(demand: Demand, skus: Sequence[int] | Ints) -> Demand:
    """The order lines for these SKUs, exactly as `Demand.from_lines` would gather them."""
    wanted = np.zeros(len(demand.skus), dtype=bool)
    wanted[skus] = True
    kept = np.flatnonzero(wanted[demand.line_skus])
    line_skus, line_orders = demand.line_skus[kept], demand.line_orders[kept]
    first_mention = np.full(len(wanted), len(kept))
    np.minimum.at(first_mention, line_skus, np.arange(len(kept)))
    in_order = np.argsort(first_mention)
    firsts = np.flatnonzero(np.diff(line_orders, prepend=-1))
    return Demand(
        orders=tuple(demand.orders[order] for order in line_orders[firsts].tolist()),
        skus=tuple(demand.skus[sku] for sku in in_order[: wanted.sum()].tolist()),
        offsets=ints(np.append(firsts, len(kept))),
        line_skus=ints(np.argsort(in_order)[line_skus]),
        quantities=demand.quantities[kept],
    )
