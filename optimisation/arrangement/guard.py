"""Keeps `auto` from returning a layout with more walking than today's, if that keeps the rules."""

from functools import partial

from optimisation import sequencing
from optimisation.arrangement.direct import kept
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Ints
from optimisation.batching import batch_orders
from optimisation.options import Options
from optimisation.stop import Stop
from optimisation.walk import Workload, replay


def no_worse_than_today(stock: Stock, ring: Ints, options: Options, stop: Stop) -> Ints:
    """The ring if it beats today's layout when both are planned as the options say.

    Otherwise today's, with the duplicates asked for if they fit in without harm.
    """
    today = kept(Stock.of(stock.problem))
    if len(today) != stock.size or stock.clashes(today):
        return ring
    distance = partial(_planned_distance, stock, options, stop, stop.remaining / 2)
    to_beat = distance(today)
    if distance(ring) < to_beat:
        return ring
    doubled = kept(stock)
    harmless = (doubled != today).any() and not stock.clashes(doubled)
    return doubled if harmless and distance(doubled) <= to_beat else today


def _planned_distance(
    stock: Stock, options: Options, stop: Stop, seconds: float, ring: Ints
) -> int:
    demand, layout, tasks = stock.problem.demand, stock.layout(ring), None
    stop = Stop(seconds, stop.iterations, stop.cancelled)
    if options.mode.batched:
        tasks = batch_orders(
            demand, layout, options.mode, seed=options.seed, stop=stop.stage(0, 0.5)
        )
    workload = Workload.of(demand, layout, relaxed=options.relaxed, tasks=tasks)
    tour = sequencing.sequencer(options.sequence)(workload, options.seed, stop)
    return replay(workload, tour.sequence).distance
