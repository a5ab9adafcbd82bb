"""Which simple cut to start from, and how many more pickers would let one be in time."""

from dataclasses import replace

from optimisation.scheduling.drafting.bundles import Pending
from optimisation.scheduling.drafting.cutting import Cut, Policy, cut
from optimisation.scheduling.drafting.review import Timing, timing
from optimisation.scheduling.results import Recut
from optimisation.scheduling.shifts import MAX_SHIFT_PICKERS
from optimisation.scheduling.timing.site import Site
from optimisation.stop import Stop

WAITS = (14, 7, 5, 4, 3, 2, 1)  # the days that are tried, where teams may wait for SKUs


def best_cut(pending: Pending) -> tuple[Timing, Cut]:
    """The sort, unless another way to cut is less late. Where teams may wait, the longest wait
    that makes nothing later, as that gives the search most SKUs to choose from."""
    best, chosen = _least_late(pending)
    if pending.options.allow_idle and pending.ready.min() < pending.ready.max():
        longest = int(pending.bundles["arrival"].max() - pending.bundles["arrival"].min())
        for days in dict.fromkeys(min(days, longest) for days in WAITS):
            for urgent in (False, True):
                timed, made = _tried(pending, Policy(urgent, even=chosen.even, wait_days=days))
                if timed.score <= best.score:
                    return timed, made
    return best, chosen


def recuts(pending: Pending, stop: Stop) -> tuple[Recut, ...]:
    """Cut afresh with more pickers: first with all that the lines can use, and then, by
    bisection, with the fewest that do as well."""
    site, shifts = pending.site, pending.site.calendar.shifts
    most = min(site.most_pickers, MAX_SHIFT_PICKERS - max(shift.pickers for shift in shifts))

    def recut(extra: int) -> Recut:
        staffed = tuple(replace(shift, pickers=shift.pickers + extra) for shift in shifts)
        calendar = replace(site.calendar, shifts=staffed)
        timed, _ = _least_late(replace(pending, site=Site(site.lines, calendar, site.start)))
        late = [
            pending.pool.skus[sku].code
            for booking in timed.slow.bookings
            for skus in [pending.pool.members(timed.allocation, booking.job.wave)]
            for sku in skus[pending.sku_dues[skus] < site.end_day(booking.end)]
        ]
        return Recut(extra, tuple(late))

    found, too_few, enough = [recut(most)], 0, most
    while enough - too_few > 1 and not stop():
        found.append(recut(middle := (too_few + enough) // 2))
        if len(found[-1].late) <= len(found[0].late):
            enough = middle
        else:
            too_few = middle
    return tuple(each for each in found if each.extra_pickers)


def _least_late(pending: Pending) -> tuple[Timing, Cut]:
    best, chosen = _tried(pending, Policy())
    lines, shifts = pending.site.lines, pending.site.calendar.shifts
    uneven = any(shift.pickers % line.pickers for shift in shifts for line in lines)
    for even in (True, False)[: 1 + uneven]:
        for short in (False, True):
            if best.score.days_at_risk:
                timed, made = _tried(pending, Policy(urgent=True, short=short, even=even))
                if (timed.score, timed.cost) < (best.score, best.cost):
                    best, chosen = timed, made
    return best, chosen


def _tried(pending: Pending, policy: Policy) -> tuple[Timing, Cut]:
    made = cut(pending, policy)
    waves = pending.pool.waves([pending.terms[line] for line in made.lines])
    return timing(pending, made, waves, made.allocation), made
