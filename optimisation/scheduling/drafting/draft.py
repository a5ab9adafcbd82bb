"""Cut the backlog by the best simple rule, and search on from there."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from optimisation.allocation.search.run import Search
from optimisation.allocation.waves import part_of, weights_of
from optimisation.arrays import Ints
from optimisation.errors import InputError
from optimisation.problem import Layout
from optimisation.rules import Sku, find_violations
from optimisation.scheduling.calendar import Calendar
from optimisation.scheduling.drafting.baseline import practice
from optimisation.scheduling.drafting.bundles import Pending, clashing
from optimisation.scheduling.drafting.choosing import best_cut, recuts
from optimisation.scheduling.drafting.cutting import Cut
from optimisation.scheduling.drafting.review import Review, Timing, timing
from optimisation.scheduling.inputs import Backlog, PickingLine, ScheduleOptions
from optimisation.scheduling.results import Draft, DraftWave, Unplaced
from optimisation.scheduling.timing.site import HORIZON, Site
from optimisation.stop import Stop
from optimisation.wording import skus_named

SEARCH_SHARE = 0.8  # of the time that the later stages' fixed work leaves
BATCHED_SEARCH_SHARE = 0.5  # making batches is a search too
# The later stages' fixed work takes about this many times as long as the baseline.
LATER_WORK = 13
LEAST_ARRANGING = 0.06  # seconds for each wave, which gain more than any search
RECUTTING_SHARE = 0.15  # of the time, at most


def draft(
    backlog: Backlog,
    lines: tuple[PickingLine, ...],
    calendar: Calendar,
    options: ScheduleOptions,
    stop: Stop,
) -> Draft:
    """`stop` is the budget of all three stages. What this one leaves is shared among the waves."""
    site = Site(lines, calendar, options.start)
    known = {sku.code: sku for sku in backlog.skus}
    demand = backlog.demand
    unplaced = tuple(
        Unplaced(code, picks, reason)
        for code, picks in zip(demand.skus, demand.density.tolist(), strict=True)
        if (reason := _why_unplaced(known.setdefault(code, Sku(code)), lines))
    )
    if left_out := {each.sku for each in unplaced}:
        if len(left_out) == len(demand.skus):
            raise InputError(f"No SKU fits a line. {unplaced[0].reason}", field="lines")
        demand = part_of(demand, [at for at, c in enumerate(demand.skus) if c not in left_out])
    received, due = _dates(backlog, demand.skus, site, options.age_limit)

    begun, placed = stop.elapsed, set(demand.skus)
    queue = [sku for sku in known.values() if sku.code in placed]
    queue.sort(key=lambda sku: received.get(sku.code, site.start.date()))
    pickers = max(shift.pickers for shift in calendar.shifts)
    baseline = practice(demand, queue, lines, pickers, options.seed)
    reserve = LATER_WORK * (stop.elapsed - begun) + LEAST_ARRANGING * baseline.waves

    pending = Pending.of(demand, [known[c] for c in demand.skus], (received, due), site, options)
    first, start = best_cut(pending)
    recutting = Stop(RECUTTING_SHARE * stop.remaining, cancelled=stop.cancelled)
    cures = recuts(pending, recutting) if first.score.days_at_risk else ()
    search = Search(pending.pool, [pending.terms[line] for line in start.lines], options.seed)
    # The review's leeway is no wish but a limit, which not even lateness outweighs.
    search.waves = search.waves._replace(excess_price=search.waves.clash_price)
    share = BATCHED_SEARCH_SHARE if any(line.mode.batched for line in lines) else SEARCH_SHARE
    searching = replace(stop.stage(0, 1), seconds=share * max(0.0, stop.remaining - reserve))
    allocation, layouts = search.run(
        [start.allocation], searching, Review(pending, start, search.waves)
    )
    if not _keeps_rules(pending, start, allocation, layouts):
        allocation, layouts = start.allocation, [None] * len(layouts)
    timed = timing(pending, start, search.waves, allocation)
    return Draft(
        waves=tuple(_waves(pending, timed, layouts, stop.remaining)),
        lines=lines,
        calendar=calendar,
        options=replace(options, start=site.start),
        received=received,
        due=due,
        baseline=baseline,
        unplaced=unplaced,
        recuts=cures,
        solve_seconds=round(stop.elapsed, 3),
    )


def _why_unplaced(sku: Sku, lines: Sequence[PickingLine]) -> str | None:
    if any(line.holds([sku]) for line in lines):
        return None
    width, pin = sku.positions_needed, sku.pinned_position
    if pin is None:
        return (
            f"SKU {sku.code} needs {width} adjacent positions, and no line has so many. Unblock "
            "a position, or add a longer line."
        )
    needs = f" and needs {width} positions" if width > 1 else ""
    return (
        f"SKU {sku.code} is pinned to position {pin}{needs}, which no line has free. Move the "
        "pin, or unblock a position."
    )


def _dates(
    backlog: Backlog, codes: Sequence[str], site: Site, age_limit: int | None
) -> tuple[dict[str, date], dict[str, date]]:
    """When each SKU is received, and when it is due by its own date or the age limit."""
    received = {code: backlog.received[code] for code in codes if code in backlog.received}
    if far := [code for code, day in received.items() if day - site.start.date() > HORIZON]:
        raise InputError(
            f"The received date of {skus_named(far)} lies more than ten years after the start. "
            "Correct one of the two.",
            field="received",
        )
    due = {code: backlog.due[code] for code in codes if code in backlog.due}
    if age_limit is not None:
        for code, day in received.items():
            due[code] = min(date.fromordinal(day.toordinal() + age_limit), due.get(code, date.max))
    return received, due


def _keeps_rules(
    pending: Pending, start: Cut, allocation: Ints, layouts: Sequence[Layout | None]
) -> bool:
    """The first cut keeps the rules. The search may have met a clash that counting cannot see."""
    for wave, (number, layout) in enumerate(zip(start.lines, layouts, strict=True)):
        line, pool = pending.site.lines[number], pending.pool
        skus = [pool.skus[sku] for sku in pool.members(allocation, wave)]
        if (layout is None or find_violations(layout, skus, line.rules)) and clashing(line, skus):
            return False
    return True


def _waves(
    pending: Pending, timed: Timing, layouts: Sequence[Layout | None], seconds: float
) -> Iterator[DraftWave]:
    site, pool, bookings = pending.site, pending.pool, timed.expected.bookings
    shares = weights_of([timed.picks[booking.job.wave] for booking in bookings])
    for booking, share in zip(bookings, shares.tolist(), strict=True):
        job = booking.job
        members = pool.members(timed.allocation, job.wave)
        densest_first = members[np.argsort(-pool.demand.density[members], kind="stable")]
        yield DraftWave(
            line=booking.line + 1,
            skus=tuple(pool.skus[sku] for sku in densest_first),
            layout=layouts[job.wave],
            picks=int(timed.picks[job.wave]),
            pickers=max(stint.pickers for stint in booking.stints),
            build_start=site.opening(booking.build_start),
            start=site.opening(booking.start),
            end=site.closing(booking.end),
            not_before=site.opening(job.not_before) if job.not_before else None,
            seconds=round(seconds * share, 4),
        )
