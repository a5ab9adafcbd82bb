"""Which SKU on which line: the picking line allocation problem (PLAP).

Compiled code loads when an allocation starts, not on import.
"""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from numbers import Real

from optimisation import clock
from optimisation.allocation.day import Day, oldest_first
from optimisation.allocation.results import Allocation
from optimisation.allocation.seating import Line, checked_lines
from optimisation.allocation.unmet import unmet, why_unplaceable
from optimisation.allocation.waves import part_of
from optimisation.errors import InputError
from optimisation.limits import setting
from optimisation.options import check_search, check_whole, start_search
from optimisation.problem import Demand
from optimisation.rules import COLOUR_RULE, Rule, Sku
from optimisation.stop import Cancelled, Progress, never, unreported

__all__ = [
    "DEFAULT_AGE_LIMIT",
    "DEFAULT_BALANCE",
    "MAX_AGE_LIMIT",
    "MAX_LINES",
    "Allocation",
    "Line",
    "allocate",
]

DEFAULT_BALANCE = 0.1
DEFAULT_AGE_LIMIT = 5
MAX_AGE_LIMIT = 3650
MAX_LINES = setting("PICKWEB_MAX_LINES", 100)


def allocate(
    demand: Demand,
    lines: Sequence[int | Line],
    *,
    skus: Iterable[Sku] = (),
    rules: Iterable[Rule] = (COLOUR_RULE,),
    received: Mapping[str, date] | None = None,
    today: date | None = None,
    age_limit: int = DEFAULT_AGE_LIMIT,
    balance: float = DEFAULT_BALANCE,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    cancelled: Cancelled = never,
    progress: Progress = unreported,
) -> Allocation:
    """Split pending SKUs over the free lines, so that the waves walk least once arranged.

    The rules come before the balance, and the balance before distance.

    Args:
        demand: All pending orders.
        lines: The free lines, as sizes or as `Line`s with blocked positions or rules of their own.
        skus: The attributes that rules go by, widths and pins. A pin holds on whichever line
            gets the SKU.
        rules: Those that hold on every line.
        received: The day each SKU came in. If not all SKUs fit, the oldest go first.
        today: By default, this computer's date.
        age_limit: A SKU left over is overdue if tomorrow it will be more days old than this.
        balance: How far a line's picks may be from its fair share, which is in proportion to
            its positions that are not blocked; 0.1 is 10%.
        time_limit: In seconds, as in `Options`. It covers arranging and sequencing the waves.
        iterations: As in `Options`.
        seed: As in `Options`.
        cancelled: When it turns true, the search ends as if its time had run out.
        progress: Hears the share of the work done.

    Returns:
        The best split found. Its `unmet` tells what could not be kept, which is no error.

    Raises:
        InputError: There are no lines or too many, a number is out of range, or no SKU fits
            any line.
    """
    check_search(time_limit, iterations, seed)
    check_whole("age_limit", age_limit, 0, MAX_AGE_LIMIT)
    if not (isinstance(balance, Real) and 0 <= float(balance) <= 1):
        raise InputError(
            f"balance must be a share from 0 to 1, such as 0.1 for 10%, not {balance!r}.",
            field="balance",
        )
    given = [line if isinstance(line, Line) else Line(line) for line in lines]
    free = checked_lines(given, tuple(rules), MAX_LINES)
    with clock.paused():
        from optimisation.allocation.splitting import best_split

    stop = start_search(time_limit, iterations, cancelled, progress)
    known = {sku.code: sku for sku in skus}
    pending = [known.setdefault(code, Sku(code)) for code in demand.skus]
    chosen, seats, left_over = oldest_first(
        demand, pending, free, received or {}, today or date.today(), age_limit
    )
    if not chosen:
        raise InputError(why_unplaceable(pending, free) or "No SKU fits.", field="lines")
    placed = part_of(demand, chosen)
    day = Day(placed, free, tuple(known[code] for code in placed.skus), balance, seats)

    best, baseline, unbalanced = best_split(day, seed, stop)
    progress(1.0)
    return Allocation(
        best.waves,
        best.empty_lines,
        baseline=baseline,
        left_over=left_over,
        unmet=unmet(day, best, left_over, age_limit, pending),
        balance=float(balance),
        solve_seconds=round(stop.elapsed, 3),
        balance_cost=best.arranged_distance - unbalanced,
    )
