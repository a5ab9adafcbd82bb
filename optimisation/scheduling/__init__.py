"""The schedule: which SKUs, on which line, when, and with how many pickers.

`schedule` does it all. Its three stages can also run apart, with documents between them:
`draft_schedule`, then `arrange_wave` for each wave in any order, then `finish_schedule`.
Compiled code loads when a stage starts, not on import.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from optimisation import clock
from optimisation.allocation import MAX_LINES
from optimisation.allocation.seating import checked_lines
from optimisation.allocation.waves import shares
from optimisation.errors import InputError
from optimisation.options import check_search, check_whole, start_search
from optimisation.problem import Demand
from optimisation.rules import COLOUR_RULE, Rule
from optimisation.scheduling.calendar import Calendar
from optimisation.scheduling.finishing import finish
from optimisation.scheduling.inputs import Backlog, Busy, PickingLine, ScheduleOptions
from optimisation.scheduling.results import ArrangedWave, Draft, Schedule
from optimisation.scheduling.shifts import Shift
from optimisation.stop import Cancelled, Progress, Stop, never, unreported

__all__ = [
    "ArrangedWave",
    "Backlog",
    "Busy",
    "Calendar",
    "Draft",
    "PickingLine",
    "Schedule",
    "ScheduleOptions",
    "Shift",
    "arrange_wave",
    "draft_schedule",
    "finish_schedule",
    "schedule",
]

DRAFTING_SHARE = 0.7  # of the progress bar
FINISHING_SHARE = 0.08  # of the time that drafting leaves


def schedule(
    backlog: Backlog,
    lines: Sequence[int | PickingLine],
    calendar: Calendar,
    options: ScheduleOptions,
    *,
    rules: Iterable[Rule] = (COLOUR_RULE,),
    cancelled: Cancelled = never,
    progress: Progress = unreported,
) -> Schedule:
    """Cut a backlog into waves, and give each a line, a team and a time, in few picker-hours.

    Args:
        backlog: The pending orders, and their SKUs' dates.
        lines: The centre's lines, as sizes or in full.
        calendar: Its shifts.
        options: The start, the planner's wishes and the search's budget.
        rules: Those that hold on every line.
        cancelled: When it turns true, the search ends as if its time had run out.
        progress: Hears the share of the work done.

    Returns:
        The best schedule found. Its `unmet` tells what could not be kept, which is no error.

    Raises:
        InputError: There are no lines or too many, one is wrong, no SKU fits any of them, or
            the schedule would run for more than ten years.
    """
    stop = start_search(options.time_limit, options.iterations, cancelled, progress)
    draft = draft_schedule(
        backlog,
        lines,
        calendar,
        options,
        rules=rules,
        cancelled=cancelled,
        progress=lambda share: progress(share * DRAFTING_SHARE),
    )
    with clock.paused():
        from optimisation.scheduling.arranging import arrange

    arranging = stop.stage(DRAFTING_SHARE, 1)
    arranging = replace(arranging, seconds=arranging.seconds * (1 - FINISHING_SHARE))
    budgets = shares(arranging, [wave.picks for wave in draft.waves])
    arranged = [arrange(draft, at, backlog.demand, budget) for at, budget in enumerate(budgets)]
    finished = finish(draft, arranged)
    progress(1.0)
    return replace(finished, solve_seconds=round(stop.elapsed, 3))


def draft_schedule(
    backlog: Backlog,
    lines: Sequence[int | PickingLine],
    calendar: Calendar,
    options: ScheduleOptions,
    *,
    rules: Iterable[Rule] = (COLOUR_RULE,),
    cancelled: Cancelled = never,
    progress: Progress = unreported,
) -> Draft:
    """The first stage. The arguments and errors are those of `schedule`.

    Returns:
        The waves, with lines, teams and times on estimates, and each with its share of what is
        left of the time limit.
    """
    given = [line if isinstance(line, PickingLine) else PickingLine(line) for line in lines]
    checked = checked_lines(given, tuple(rules), MAX_LINES)
    with clock.paused():
        from optimisation.scheduling.drafting.draft import draft

    stop = start_search(options.time_limit, options.iterations, cancelled, progress)
    made = draft(backlog, checked, calendar, options, stop)
    progress(1.0)
    return made


def arrange_wave(
    draft: Draft,
    index: int,
    demand: Demand,
    *,
    time_limit: float | None = None,
    cancelled: Cancelled = never,
    progress: Progress = unreported,
) -> ArrangedWave:
    """The second stage: arrange, sequence and simulate one wave, whatever becomes of the others.

    Args:
        draft: What `draft_schedule` gave.
        index: Into `draft.waves`.
        demand: The backlog's order lines, or just those of this wave's SKUs.
        time_limit: In seconds; by default, the wave's own `seconds`.
        cancelled: When it turns true, the search ends as if its time had run out.
        progress: Hears the share of the work done.

    Returns:
        The wave's layout and distance, and how long each size of team takes.

    Raises:
        InputError: There is no such wave, or its order lines are not those that were drafted.
    """
    check_whole("index", index, 0, len(draft.waves) - 1)
    check_search(time_limit, None, 0)
    with clock.paused():
        from optimisation.scheduling.arranging import arrange

    seconds = time_limit or draft.waves[index].seconds
    stop = Stop(seconds, draft.options.iterations, cancelled, progress)
    arranged = arrange(draft, index, demand, stop)
    progress(1.0)
    return arranged


def finish_schedule(draft: Draft, arranged: Iterable[ArrangedWave]) -> Schedule:
    """The third stage: time the waves on their simulated durations. It loads no compiled code.

    Args:
        draft: What `draft_schedule` gave.
        arranged: What `arrange_wave` gave for each of its waves, in any order.

    Returns:
        The schedule. Its `solve_seconds` add up those of the stages.

    Raises:
        InputError: A wave is missing or given twice.
    """
    in_order = sorted(arranged, key=lambda wave: wave.index)
    if [wave.index for wave in in_order] != list(range(len(draft.waves))):
        raise InputError("Give each of the draft's waves once, arranged.", field="arranged")
    return finish(draft, in_order)
