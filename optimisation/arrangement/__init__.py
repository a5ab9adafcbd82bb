"""Which SKU where: the SKU location problem, with and without colour rules (SLP, SLPCF)."""

from collections.abc import Callable

from optimisation import clock
from optimisation.arrangement.direct import kept
from optimisation.arrangement.spread import spread
from optimisation.arrangement.stock import Stock
from optimisation.arrays import Ints
from optimisation.errors import InputError
from optimisation.layouts import buildable
from optimisation.methods import ARRANGEMENT, PHYSICAL_ARRANGEMENT
from optimisation.options import Options
from optimisation.problem import Layout, Problem
from optimisation.stop import Stop
from optimisation.wording import listed, skus_named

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
        InputError: A method that knows the rules cannot keep them, the SKUs or duplicates do not
            fit, the method cannot honour the line's blocks, pins and widths, or it is to keep a
            layout that cannot be built.
    """
    if options.arrange not in PHYSICAL_ARRANGEMENT:
        _check_plain(problem, options.arrange)
    if options.arrange == "keep" and problem.layout is not None:
        buildable(problem, problem.layout)
    duplicates = 0 if options.duplicates == "auto" else options.duplicates
    stock = Stock.of(problem, duplicates, relaxed=options.relaxed)
    if options.arrange != "auto":
        return stock.layout(_search(stock, options, stop))
    with clock.paused():
        from optimisation.arrangement.guard import no_worse_than_today
    ring = _search(stock, options, stop.stage(0, GUARD_FROM))
    return stock.layout(no_worse_than_today(stock, ring, options, stop.stage(GUARD_FROM, 1)))


def mended(problem: Problem) -> Layout:
    """Today's layout, with SKUs shifted only where it could not be built otherwise.

    Raises:
        InputError: The line has no room for the pinned and wide SKUs.
    """
    stock = Stock.of(problem)
    return stock.layout(kept(stock))


def _check_plain(problem: Problem, method: str) -> None:
    pinned = [sku.code for sku in problem.line_stock if sku.pinned_position]
    wide = [sku.code for sku in problem.line_stock if sku.positions_needed > 1]
    found = ["blocked positions"] if problem.blocked else []
    found += [f"pins ({skus_named(pinned)})"] if pinned else []
    found += [f"SKUs that need several positions ({skus_named(wide)})"] if wide else []
    if found:
        raise InputError(
            f"The method {method} cannot honour {listed(found, word='or')}. Use the method auto "
            "or spread.",
            field="arrange",
        )


def _search(stock: Stock, options: Options, stop: Stop) -> Ints:
    method: Arranger = ARRANGEMENT[options.arrange].load()
    if options.duplicates != "auto" or not stock.spare:
        return method(stock, options, stop)
    with clock.paused():
        from optimisation.arrangement.duplicates import with_best_duplicates
    return with_best_duplicates(method, stock, options, stop)
