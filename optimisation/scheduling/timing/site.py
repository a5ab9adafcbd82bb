"""The lines and pickers on an axis of working minutes, from which nights and breaks are cut out."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from optimisation.errors import InputError
from optimisation.scheduling.calendar import MINUTE, Calendar, Stretch
from optimisation.scheduling.inputs import PickingLine

HORIZON = timedelta(days=3653)


class Site:
    """Minute 0 is the first working minute from the start. Days are ordinals."""

    def __init__(self, lines: Sequence[PickingLine], calendar: Calendar, start: datetime) -> None:
        self.lines, self.calendar = lines, calendar
        self.start = _whole_minute(calendar.local(start))
        self._coming = calendar.stretches(self.start)
        self._stretches: list[Stretch] = []
        self._firsts = [0]  # each stretch's first minute, and lastly the end of them all
        self._day_starts: dict[int, int] = {}
        self._extend()
        self.free_from = [
            max((self.minute(work.until) for work in line.busy), default=0) for line in lines
        ]
        self._taken = [
            (self.minute(work.since or start), self.minute(work.until), work.pickers)
            for line in lines
            for work in line.busy
        ]
        # No more than these can be of use, even where work that stays takes some.
        self.most_pickers = sum(line.pickers for line in lines) + sum(n for *_, n in self._taken)
        kinds = [replace(line, name="", busy=()) for line in lines]
        # For each line, those on which its waves would be just the same.
        self.alike = [frozenset(n for n, other in enumerate(kinds) if other == k) for k in kinds]

    def pickers(self, minute: int, extra: int = 0) -> tuple[int, int]:
        """The pickers at hand in this minute, and the next minute in which that may change."""
        index = self._index(minute)
        pickers, until = self._stretches[index].pickers + extra, self._firsts[index + 1]
        for first, end, taken in self._taken:
            if minute < end:
                pickers -= taken * (first <= minute)
                until = min(until, first if minute < first else end)
        return max(0, pickers), until

    def minute(self, moment: datetime) -> int:
        """The first working minute that begins no earlier than this moment."""
        moment = _whole_minute(self.calendar.local(moment))
        while self._stretches[-1].end <= moment:
            self._extend()
        index = bisect_right(self._stretches, moment, key=lambda stretch: stretch.end)
        return self._firsts[index] + max(0, (moment - self._stretches[index].start) // MINUTE)

    def day_start(self, day: int) -> int:
        if day <= self.start.toordinal():
            return 0
        if day not in self._day_starts:
            self._day_starts[day] = self.minute(datetime.combine(date.fromordinal(day), time()))
        return self._day_starts[day]

    def opening(self, minute: int) -> datetime:
        """When work that starts at this minute starts: after a break, not before it."""
        return self._moment(self._index(minute), minute)

    def closing(self, minute: int) -> datetime:
        """When work that ends at this minute ends: before a break, not after it."""
        self._index(minute)
        return self._moment(max(0, bisect_left(self._firsts, minute) - 1), minute)

    def end_day(self, minute: int) -> int:
        """The day of the last minute's work, for work that ends at this minute."""
        return self.opening(minute - 1).toordinal()

    def _moment(self, index: int, minute: int) -> datetime:
        into = (minute - self._firsts[index]) * MINUTE
        return self.calendar.local(self._stretches[index].start + into)

    def _index(self, minute: int) -> int:
        while self._firsts[-1] <= minute:
            self._extend()
        return bisect_right(self._firsts, minute) - 1

    def _extend(self) -> None:
        stretch = next(self._coming)
        if stretch.start > self.start + HORIZON:
            raise InputError(
                "The schedule would run for more than ten years. Check the start and the dates, "
                "or give longer shifts.",
                field="start",
            )
        self._stretches.append(stretch)
        self._firsts.append(self._firsts[-1] + (stretch.end - stretch.start) // MINUTE)


def _whole_minute(moment: datetime) -> datetime:
    whole = moment.replace(second=0, microsecond=0)
    return whole if whole == moment else whole + MINUTE
