"""Which SKU where: the SKU location problem, with and without colour rules (SLP, SLPCF)."""

from collections.abc import Callable

from optimisation import clock
from optimisation.arrangement.spread import spread
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Ints
from optimisation.methods import ARRANGEMENT
from optimisation.options import Options
from optimisation.problem import Layout, Problem
from optimisation.stop import Stop

Arranger = Callable[[Stock, Options, Stop], Ints]  # returns a ring

GUARD_FROM = 0.96  # of the time: what `auto` keeps for comparing its layout with today's


def todays_layout(problem: Problem) -> Layout:
    """The layout given, or else today's practice."""
    return problem.layout or spread(problem)


def arrange(problem: Problem, options: Options, stop: Stop) -> Layout:
    """Lay the SKUs out by the method that `options.arrange` names.

    Args:
        problem: The wave, the line and its rules.
        options: The method, its seed and the duplicates wanted.
        stop: The budget. When it runs out, the best layout so far is returned.

    Returns:
        A SKU code or None for each position.

    Raises:
        InputError: A method that knows the rules cannot keep them, or the duplicates do not fit.
    """
    duplicates = 0 if options.duplicates == "auto" else options.duplicates
    stock = Stock.of(problem, duplicates, relaxed=options.relaxed)
    if options.arrange != "auto":
        return stock.layout(_search(stock, options, stop))
    with clock.paused():
        from optimisation.arrangement.guard import no_worse_than_today
    ring = _search(stock, options, stop.stage(0, GUARD_FROM))
    return stock.layout(no_worse_than_today(stock, ring, options, stop.stage(GUARD_FROM, 1)))


def _search(stock: Stock, options: Options, stop: Stop) -> Ints:
    method: Arranger = ARRANGEMENT[options.arrange].load()
    if options.duplicates != "auto" or not stock.spare:
        return method(stock, options, stop)
    with clock.paused():
        from optimisation.arrangement.duplicates import with_best_duplicates
    return with_best_duplicates(method, stock, options, stop)
