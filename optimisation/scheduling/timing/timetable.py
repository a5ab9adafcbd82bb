"""Lines, teams and times for waves: whenever pickers are free, they get the next wave that could
have been built by then. Its building is then dated back to when its line and SKUs were there."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from optimisation.scheduling.timing.site import Site

IN_USE = 2**60  # when a line that holds a wave is free

TeamSize = Callable[[int], int]  # the team that a wave would get now on this line


@dataclass(frozen=True, eq=False)
class Job:
    """A wave, as far as its timing goes."""

    wave: int
    lines: frozenset[int]  # any of these will do
    minutes: Sequence[float]  # for a team of 1, of 2, and so on
    first_arrival: int  # the minute from which some of it is in stock
    ready: int  # and all of it
    not_before: int = 0  # for picking


class Stint(NamedTuple):
    start: int
    end: int
    pickers: int


@dataclass(eq=False)
class Booking:
    job: Job
    line: int
    build_start: int
    team: int
    left: float = 1.0  # the share of its work
    stints: list[Stint] = field(default_factory=list)

    @property
    def start(self) -> int:
        return self.stints[0].start

    @property
    def end(self) -> int:
        return self.stints[-1].end

    def minutes_left(self) -> int:
        return max(1, math.ceil(self.left * self.job.minutes[self.team - 1] - 1e-6))

    def work(self, start: int, end: int) -> None:
        done = end - start >= self.minutes_left()
        self.left = 0 if done else self.left - (end - start) / self.job.minutes[self.team - 1]
        if self.stints and self.stints[-1][1:] == (start, self.team):
            start = self.stints.pop().start
        self.stints.append(Stint(start, end, self.team))


class Lull(NamedTuple):
    """Minutes in which pickers and these lines were free, and no wave could start."""

    start: int
    end: int
    lines: frozenset[int]


class Supply(Protocol):
    """The waves that are still to start."""

    def __bool__(self) -> bool: ...

    def moments(self) -> Iterable[int]:
        """The minutes from which something more can be built, or may be picked."""

    def take(self, now: int, lines: Sequence[int], team: TeamSize) -> tuple[Job, int] | None:
        """A wave that one of these lines could hold by now, and that line."""


class Queue:
    """Waves in order of priority. In a strict queue none overtakes another."""

    def __init__(self, site: Site, jobs: Iterable[Job], strict: bool) -> None:
        self.site, self.jobs, self.strict = site, list(jobs), strict

    def __bool__(self) -> bool:
        return bool(self.jobs)

    def moments(self) -> Iterable[int]:
        return {minute for job in self.jobs for minute in (job.ready, job.not_before)}

    def take(self, now: int, lines: Sequence[int], team: TeamSize) -> tuple[Job, int] | None:
        for job in self.jobs[:1] if self.strict else self.jobs:
            for line in lines if max(job.ready, job.not_before) <= now else ():
                if line in job.lines and job.ready + self.site.lines[line].build_minutes <= now:
                    self.jobs.remove(job)
                    return job, line
        return None


@dataclass(frozen=True)
class Timetable:
    site: Site
    bookings: list[Booking]  # in the order of their starts
    lulls: list[Lull]

    @property
    def end(self) -> int:
        return max(booking.end for booking in self.bookings)

    def idle_minutes(self) -> int:
        """How long pickers stood idle while SKUs in stock waited for the rest of their wave."""
        idle = 0
        for booking in self.bookings:
            job, building = booking.job, self.site.lines[booking.line].build_minutes
            first, end = job.first_arrival + building, booking.start
            for lull in self.lulls:
                if lull.start < end and first < lull.end and booking.line in lull.lines:
                    idle += min(end, lull.end) - max(first, lull.start)
        return idle


def timetable(site: Site, supply: Supply, *, even: bool = True, extra: int = 0) -> Timetable:
    """Book every wave of the supply.

    A team keeps its size while the pickers at hand stay the same. With `even`, they form the
    fewest teams that employ them all, of one size; otherwise each team is as large as it may be.
    `extra` pickers join every shift.
    """
    building = [line.build_minutes for line in site.lines]
    moments = sorted({at + wait for at in supply.moments() for wait in {0, *building}})
    free_from, made = list(site.free_from), Timetable(site, [], [])
    running: list[Booking] = []
    now = at_hand = free = 0

    def team(line: int) -> int:
        most = site.lines[line].pickers
        teams = max(1, min(len(site.lines), math.ceil(at_hand / most)))
        return min(free, most, math.ceil(at_hand / teams) if even else most)

    while supply or running:
        pickers, until = site.pickers(now, extra)
        if pickers != at_hand:
            at_hand = free = pickers
            for booking in running:
                booking.team = 0
        for booking in running:
            if not booking.team:  # it stays paused while older waves take all pickers
                booking.team = team(booking.line)
                free -= booking.team
        lines = [line for line, since in enumerate(free_from) if since + building[line] <= now]
        lines.sort(key=free_from.__getitem__)
        while free and lines and (taken := supply.take(now, lines, team)):
            job, line = taken
            running.append(Booking(job, line, max(free_from[line], job.ready), team(line)))
            made.bookings.append(running[-1])
            free, free_from[line] = free - running[-1].team, IN_USE
            lines.remove(line)

        working = [booking for booking in running if booking.team]
        coming = [since + wait for since, wait in zip(free_from, building, strict=True)]
        coming += moments[(at := bisect_right(moments, now)) : at + 1]
        coming += [now + booking.minutes_left() for booking in working]
        until = min([until, *(minute for minute in coming if minute > now)])
        if free and lines:
            made.lulls.append(Lull(now, until, frozenset(lines)))
        for booking in working:
            booking.work(now, until)
            if not booking.left:
                running.remove(booking)
                free, free_from[booking.line] = free + booking.team, until
        now = until
    return made
