"""Keeps the search to the calendar.

The search knows only which arrivals each wave may take, and on which day it ends. Both shift as
work moves between waves. So after each round the waves are timed again, with fast and with slow
pickers. A round that makes SKUs later or a team idler is undone, and the next may move less work.
"""

from typing import NamedTuple

import numpy as np

from optimisation.allocation.search.estimate import estimate
from optimisation.allocation.search.model import UNLIMITED, Waves
from optimisation.arrays import Ints
from optimisation.scheduling.drafting.bundles import Pending
from optimisation.scheduling.drafting.cutting import FAST, FASTEST, SLOW, Cut
from optimisation.scheduling.timing.retiming import days_late
from optimisation.scheduling.timing.timetable import Queue, Timetable, timetable

# The share of its picks that a wave may gain or lose in a round, and how that changes.
FIRST_LEEWAY, LEAST_LEEWAY, MOST_LEEWAY = 0.2, 0.005, 10.0
WIDER, NARROWER = 1.3, 0.5


class Score(NamedTuple):
    """The less the better, in this order."""

    days_late: int
    idle_minutes: int  # if pickers are fast
    days_at_risk: int  # days late if they are slow


class Timing(NamedTuple):
    allocation: Ints
    picks: Ints
    cost: float
    score: Score
    fastest: Timetable
    expected: Timetable
    slow: Timetable


def timing(pending: Pending, start: Cut, waves: Waves, allocation: Ints) -> Timing:
    """Time the waves of a cut, holding the bundles as now allocated."""
    site, options = pending.site, pending.options
    estimates = estimate(pending.pool.goods, waves, allocation)
    held = _by_wave(allocation, len(start.lines))
    sku_waves = allocation[pending.pool.goods.skus["bundle"]]
    dues = [
        sorted(due for due in pending.sku_dues[skus].tolist() if due != UNLIMITED)
        for skus in _by_wave(sku_waves, len(start.lines))
    ]

    minutes = {
        wave: pending.minutes(line, held[wave], figures)
        for wave, (line, *figures) in enumerate(zip(start.lines, *estimates, strict=True))
        if len(held[wave])
    }

    def timed(pace: float) -> Timetable:
        jobs = (
            pending.job(wave, start.lines[wave], held[wave], pace * own, start.not_before[wave])
            for wave, own in minutes.items()
        )
        return timetable(site, Queue(site, jobs, options.oldest_first), even=start.even)

    fastest, expected, slow = timed(FASTEST), timed(1), timed(SLOW)
    idle = 0 if options.allow_idle else timed(FAST).idle_minutes()
    score = Score(days_late(expected, dues), idle, days_late(slow, dues))
    picks = estimates.picks.astype(np.int64)
    return Timing(allocation, picks, estimates.cost(waves), score, fastest, expected, slow)


class Review:
    """Judges each round of the search, and sets the limits in `waves.table` for the next."""

    def __init__(self, pending: Pending, start: Cut, waves: Waves) -> None:
        self.pending, self.start, self.waves = pending, start, waves
        self.latest = timing(pending, start, waves, start.allocation)
        bundles = pending.bundles
        self.days, firsts = np.unique(bundles["arrival"], return_index=True)
        self.day_starts = pending.ready[firsts]
        # With everything in stock and nothing due, no move can upset the timetable.
        self.timeless = not pending.ready.any() and bundles["due"].min() == UNLIMITED
        self.leeway = FIRST_LEEWAY
        if pending.options.oldest_first:
            for wave, held in enumerate(_by_wave(start.allocation, len(start.lines))):
                waves.table["oldest"][wave] = bundles["arrival"][held].min()
                waves.table["newest"][wave] = bundles["arrival"][held].max()
        if not self.timeless:
            self._set_limits()

    def __call__(self, allocation: Ints) -> bool:
        if self.timeless:
            return True
        tried = timing(self.pending, self.start, self.waves, allocation)
        if accepted := tried.score <= self.latest.score:
            self.latest = tried
        self.leeway *= WIDER if accepted else NARROWER
        self.leeway = min(max(self.leeway, LEAST_LEEWAY), MOST_LEEWAY)
        self._set_limits()
        return accepted

    def _set_limits(self) -> None:
        table, latest, site = self.waves.table, self.latest, self.pending.site
        leeway = np.ceil(self.leeway * (latest.picks + latest.picks.mean()) / 2)
        table["fewest"], table["most"] = latest.picks - leeway, latest.picks + leeway
        for booking in latest.slow.bookings:
            table["end_day"][booking.job.wave] = site.end_day(booking.end)
        if self.pending.options.oldest_first:
            return
        table["newest"] = 0  # a wave that has been emptied stays empty
        lulls = [] if self.pending.options.allow_idle else latest.fastest.lulls
        for booking in latest.fastest.bookings:
            job, building = booking.job, site.lines[booking.line].build_minutes
            # It takes what arrives in time for its building, but nothing that an idle team could
            # have picked before.
            idle_until = max((lull.end for lull in lulls if lull.end <= booking.start), default=0)
            oldest = np.searchsorted(self.day_starts, min(idle_until - building, job.first_arrival))
            newest = np.searchsorted(self.day_starts, booking.start - building, side="right") - 1
            table["oldest"][job.wave], table["newest"][job.wave] = self.days[[oldest, newest]]


def _by_wave(allocation: Ints, waves: int) -> list[Ints]:
    in_order = np.argsort(allocation, kind="stable")
    return np.split(in_order, np.searchsorted(allocation[in_order], np.arange(1, waves)))
