"""When a centre works. All arithmetic is in UTC, so a change of clocks cannot upset it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from itertools import count
from typing import NamedTuple
from zoneinfo import ZoneInfo

from optimisation.errors import InputError
from optimisation.scheduling.shifts import DAY_MINUTES, Shift

MINUTE = timedelta(minutes=1)


class Stretch(NamedTuple):
    """Working time with one number of pickers."""

    start: datetime
    end: datetime
    pickers: int


@dataclass(frozen=True)
class Calendar:
    """A centre's shifts in its time zone. Where shifts overlap, their pickers add up.

    Shifts follow the clock on the wall. A time that a change of clocks skips means the moment of
    the change, and one that it repeats means the first of the two. Methods take a naive datetime
    as local, and return local ones with a fixed offset, which subtract correctly.

    Args:
        shifts: At least one.
        zone: An IANA name, such as "Africa/Johannesburg".

    Raises:
        InputError: There is no shift, or the zone is unknown.
    """

    shifts: tuple[Shift, ...]
    zone: str = "UTC"

    def __post_init__(self) -> None:
        object.__setattr__(self, "shifts", tuple(self.shifts))
        if not self.shifts:
            raise InputError("Give at least one shift.", field="shift")
        try:
            ZoneInfo(self.zone)
        except (KeyError, ValueError, OSError):
            raise InputError(
                f"{self.zone[:60]!r} is not a time zone. Give a name like Africa/Johannesburg.",
                field="time_zone",
            ) from None

    def add(self, moment: datetime, work: timedelta) -> datetime:
        """When work that can begin at this moment is done, counting breaks and nights.

        Work that just fills a shift ends with that shift. No work ends at once.
        """
        if work <= timedelta(0):
            return self.local(moment)
        stretches = self.stretches(moment)
        while work > (stretch := next(stretches)).end - stretch.start:
            work -= stretch.end - stretch.start
        return self.local(stretch.start + work)

    def worked(self, start: datetime, end: datetime) -> timedelta:
        """The working time between two moments."""
        total, end, stretches = timedelta(0), self.local(end), self.stretches(start)
        while (stretch := next(stretches)).start < end:
            total += min(stretch.end, end) - stretch.start
        return total

    def stretches(self, since: datetime) -> Iterator[Stretch]:
        """All working time from this moment on, without end, in UTC."""
        since = self.local(since)
        changes: Counter[datetime] = Counter()
        opened, pickers = since, 0
        for day in (since.date() + timedelta(days) for days in count(-1)):
            for shift in (shift for shift in self.shifts if day.weekday() in shift.days):
                for first, last in shift.working_minutes():
                    changes[self._instant(day, first)] += shift.pickers
                    changes[self._instant(day, last)] -= shift.pickers
            midnight = self._instant(day, DAY_MINUTES)
            changes[midnight] += 0  # so that even work round the clock comes in stretches
            for moment in sorted(moment for moment in changes if moment < midnight):
                if pickers and moment > since:
                    yield Stretch(max(opened, since).astimezone(UTC), moment, pickers)
                opened, pickers = moment, pickers + changes.pop(moment)

    def local(self, moment: datetime) -> datetime:
        """The moment as the centre's clocks show it."""
        zone = ZoneInfo(self.zone)
        if moment.tzinfo is None:
            while (
                moment.replace(tzinfo=zone).astimezone(UTC).astimezone(zone).time() != moment.time()
            ):
                moment += MINUTE
            moment = moment.replace(tzinfo=zone)
        shown = moment.astimezone(UTC).astimezone(zone)
        return shown.replace(tzinfo=timezone(shown.utcoffset() or timedelta(0)), fold=0)

    def _instant(self, day: date, minute: int) -> datetime:
        return self.local(datetime.combine(day, time()) + minute * MINUTE).astimezone(UTC)
