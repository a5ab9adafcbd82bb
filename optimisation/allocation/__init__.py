"""Which SKU on which line: the picking line allocation problem (PLAP).

Compiled code loads when an allocation starts, not on import.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from numbers import Real

import numpy as np

from optimisation import clock
from optimisation.allocation.day import Day, oldest_first, part_of
from optimisation.allocation.results import Allocation, LineWave, Split
from optimisation.allocation.seating import Line
from optimisation.allocation.unmet import unmet, why_unplaceable
from optimisation.arrays import Ints
from optimisation.errors import InputError
from optimisation.options import Options, check_search, check_whole, start_search
from optimisation.planning import plan
from optimisation.problem import MAX_POSITIONS, Demand, blocked_positions
from optimisation.rules import COLOUR_RULE, Rule, Sku
from optimisation.stop import Cancelled, Progress, Stop, never, unreported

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
MAX_LINES = 100

SEQUENCING_SHARE = 0.08  # of the time, for each of the two splits that are sequenced
RESERVE = 2  # the last sequencing gets this many times what the first took, up to half the time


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
    """Split pending SKUs over the free lines, so that the waves walk least in all.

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
        time_limit: In seconds, as in `Options`. It covers sequencing the waves.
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
    free = _free_lines(lines, tuple(rules))
    with clock.paused():
        from optimisation.allocation.search import Search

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

    dealt = day.dealt()
    best = baseline = _sequenced(day, dealt, seed, stop.stage(0, SEQUENCING_SHARE))
    reserve = min(RESERVE * stop.elapsed, stop.seconds / 2)
    reserve = max(reserve, SEQUENCING_SHARE / 2 * stop.seconds)
    searching = stop.stage(SEQUENCING_SHARE, 1 - SEQUENCING_SHARE)
    if len(free) > 1:
        found = Search(day, seed).run(replace(searching, seconds=stop.remaining - reserve))
        if not np.array_equal(found, dealt):
            last = stop.stage(1 - SEQUENCING_SHARE, 1)
            split = _sequenced(day, found, seed, replace(last, seconds=last.seconds / RESERVE))
            best = min(baseline, split, key=lambda split: _rank(day, split))
    progress(1.0)
    return Allocation(
        best.waves,
        best.empty_lines,
        baseline=baseline,
        left_over=left_over,
        unmet=unmet(day, best, left_over, age_limit, pending),
        balance=float(balance),
        solve_seconds=round(stop.elapsed, 3),
    )


def _free_lines(lines: Sequence[int | Line], rules: tuple[Rule, ...]) -> tuple[Line, ...]:
    if not 1 <= len(lines) <= MAX_LINES:
        raise InputError(f"Give 1 to {MAX_LINES} free lines, not {len(lines):,}.", field="lines")
    free = []
    for number, given in enumerate(lines, start=1):
        line = given if isinstance(given, Line) else Line(given)
        name = line.name or str(number)
        try:
            check_whole(f"The size of line {name}", line.locations, 1, MAX_POSITIONS)
        except InputError as error:
            raise InputError(str(error), field="lines") from None
        try:
            blocked = blocked_positions(line.blocked, line.locations)
        except InputError as error:
            raise InputError(f"Line {name}: {error}", field="blocked") from None
        if len(blocked) == line.locations:
            raise InputError(
                f"Every position of line {name} is blocked. Leave the line out.", field="blocked"
            )
        all_rules = tuple(dict.fromkeys([*rules, *line.rules]))
        free.append(Line(int(line.locations), all_rules, name, blocked))
    return tuple(free)


def _sequenced(day: Day, allocation: Ints, seed: int, stop: Stop) -> Split:
    """Each line's wave, planned with the default options in an even share of the time left."""
    waves, empty = [], []
    for line in range(len(day.lines)):
        if problem := day.problem(line, allocation):
            seconds = max(stop.remaining / (len(day.lines) - line), 1e-6)
            options = Options(time_limit=seconds, iterations=stop.iterations, seed=seed)
            planned = plan(problem, options, cancelled=stop.cancelled)
            waves.append(LineWave(line + 1, problem.demand, planned, float(day.fair_picks[line])))
        else:
            empty.append(line + 1)
        stop.progress((line + 1) / len(day.lines))
    return Split(tuple(waves), tuple(empty))


def _rank(day: Day, split: Split) -> tuple[int, int, int]:
    picks = {wave.line - 1: wave.demand.picks for wave in split.waves}
    excess = sum(day.excess(line, picks.get(line, 0)) for line in range(len(day.lines)))
    return sum(len(wave.plan.violations) for wave in split.waves), excess, split.distance
