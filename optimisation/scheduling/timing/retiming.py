"""The best timetable found for waves whose durations are known, and what would cure lateness."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

from optimisation.scheduling.timing.site import Site
from optimisation.scheduling.timing.timetable import Job, Queue, Timetable, timetable

MOST_BOOKINGS = 20_000  # that are tried in reordering, which bounds its time
EXACT_EXTRA = 32  # beyond so many more pickers, their number is found to within a tenth

Dues = Sequence[Sequence[int]]  # for each wave, its SKUs' due days in order


def days_late(made: Timetable, dues: Dues) -> int:
    """Summed over the SKUs."""
    total = 0
    for booking in made.bookings:
        if due := dues[booking.job.wave]:
            day = made.site.end_day(booking.end)
            late = bisect_left(due, day)
            total += late * day - sum(due[:late])
    return total


@dataclass(frozen=True, eq=False)
class Trial:
    """One order of the waves, with one way to form teams."""

    site: Site
    jobs: Sequence[Job]
    dues: Dues
    strict: bool
    even: bool = True
    extra: int = 0

    @cached_property
    def made(self) -> Timetable:
        queue = Queue(self.site, self.jobs, self.strict)
        return timetable(self.site, queue, even=self.even, extra=self.extra)

    @cached_property
    def score(self) -> tuple[int, int]:
        return days_late(self.made, self.dues), self.made.end

    def end_days(self) -> dict[int, int]:
        return {each.job.wave: self.site.end_day(each.end) for each in self.made.bookings}


def best_trial(given: Trial, *, reorder: bool = True) -> Trial:
    """The least late, and then the first to end. The given order stands unless it is late."""
    eager = [replace(job, not_before=0) for job in given.jobs]
    best = _best_of(given, [eager])
    if not best.score[0]:
        return best
    urgent = sorted(eager, key=lambda job: min(given.dues[job.wave], default=float("inf")))
    best = _best_of(given, [eager, given.jobs] + [urgent] * (not given.strict))
    return _reordered(best) if reorder and not given.strict else best


def cures(late: Trial) -> tuple[dict[tuple[int, int], int], int | None]:
    """How many more pickers on each shift get these same waves done in time.

    Returns:
        The least number for each wave and due day that is missed, where one was found; and the
        least that leaves nothing late.
    """
    missed = {
        (wave, due) for wave, day in late.end_days().items() for due in late.dues[wave] if due < day
    }
    found: dict[tuple[int, int], int] = {}
    extra, most = 0, late.site.most_pickers
    while missed and extra < most:
        extra = min(most, extra + (1 if extra < EXACT_EXTRA else extra // 10))
        trial = best_trial(replace(late, extra=extra), reorder=False)
        days = trial.end_days()
        found |= {key: extra for key in missed - found.keys() if days[key[0]] <= key[1]}
        if not trial.score[0]:
            return found, extra
    return found, None if missed else 0


def _best_of(given: Trial, orders: Sequence[Sequence[Job]]) -> Trial:
    trials = (replace(given, jobs=jobs, even=even) for jobs, even in product(orders, (True, False)))
    return min(trials, key=lambda trial: trial.score)


def _reordered(best: Trial) -> Trial:
    """Move a late wave forward, or one before it back, for as long as that helps."""
    tries, improved = MOST_BOOKINGS // len(best.jobs), True
    while improved and best.score[0]:
        days, improved = best.end_days(), False
        late = [
            at
            for at, job in enumerate(best.jobs)
            if any(due < days[job.wave] for due in best.dues[job.wave][:1])
        ]
        pairs = ((at, at - back) for back in range(1, late[-1] + 1) for at in late if at >= back)
        for source, target in (move for pair in pairs for move in (pair, pair[::-1])):
            if (tries := tries - 1) < 0:
                break
            jobs = list(best.jobs)
            jobs.insert(target, jobs.pop(source))
            if (trial := replace(best, jobs=jobs)).score[0] < best.score[0]:
                best, improved = trial, True
                break
    return best
