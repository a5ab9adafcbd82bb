"""The board's axis: some working days side by side, each from its first shift to its last."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from optimisation.scheduling import Calendar

DAYS_SHOWN = 5


@dataclass(frozen=True)
class Span:
    """A part of the axis, in percent."""

    left: float
    width: float


@dataclass(frozen=True)
class Day:
    opens: datetime
    closes: datetime

    @property
    def seconds(self) -> float:
        return (self.closes - self.opens).total_seconds()


@dataclass(frozen=True)
class Timeline:
    days: tuple[Day, ...]

    @classmethod
    def starting(cls, first: date, calendar: Calendar) -> "Timeline":
        days: dict[date, Day] = {}
        for stretch in calendar.stretches(datetime.combine(first, time())):
            day = calendar.local(stretch.start).date()
            if day not in days and len(days) == DAYS_SHOWN:
                break
            days[day] = Day(days[day].opens if day in days else stretch.start, stretch.end)
        return cls(tuple(days.values()))

    @property
    def opens(self) -> datetime:
        return self.days[0].opens

    @property
    def closes(self) -> datetime:
        return self.days[-1].closes

    def at(self, moment: datetime) -> float:
        """In percent. A moment between two days lies on their border."""
        passed = (
            min(max(0.0, (moment - day.opens).total_seconds()), day.seconds) for day in self.days
        )
        return 100 * sum(passed) / sum(day.seconds for day in self.days)

    def span(self, start: datetime, end: datetime) -> Span | None:
        """None if it lies off the axis, or ends before it starts."""
        if end < start or end <= self.opens or start >= self.closes:
            return None
        return Span(round(self.at(start), 3), round(self.at(end) - self.at(start), 3))

    def columns(self) -> list[tuple[Day, Span | None]]:
        return [(day, self.span(day.opens, day.closes)) for day in self.days]


def page_before(first: date, calendar: Calendar) -> date:
    """The first day of the page that ends before this day."""
    weekdays = {day for shift in calendar.shifts for day in shift.days}
    earlier = (first - timedelta(n) for n in range(1, 7 * DAYS_SHOWN + 1))
    return [day for day in earlier if day.weekday() in weekdays][DAYS_SHOWN - 1]
