"""A shift, and the one way to write it: `Mon-Fri 06:00-14:00 break 10:00-10:30 pickers 16`."""

import re
from dataclasses import dataclass
from datetime import time
from itertools import groupby

from optimisation.errors import InputError
from optimisation.options import check_whole

DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
EVERY_DAY = tuple(range(7))
DAY_MINUTES = 24 * 60
MAX_SHIFT_PICKERS = 5000
EXAMPLE = "Mon-Fri 06:00-14:00 break 10:00-10:30"

_PART = re.compile(
    r"(?:(?P<pause>breaks?) ?)?(?P<start>\d\d?:\d\d)-(?P<end>\d\d?:\d\d)"
    r"|pickers ?(?P<after>\d{1,9})|(?P<before>\d{1,9}) ?pickers?"
    r"|(?P<first>[a-z]+)(?:-(?P<last>[a-z]+))?|[^ ]+"
)


@dataclass(frozen=True)
class Shift:
    """Hours in which a number of pickers work, by the clock on the wall.

    Args:
        start: When it begins.
        end: When it ends: on the next day, unless that is after `start`.
        pickers: How many work in it, on all lines together.
        days: The weekdays on which it begins, from 0 for Monday.
        breaks: The start and end of each break.

    Raises:
        InputError: There are no days or pickers, or a break does not lie within the shift.
    """

    start: time
    end: time
    pickers: int
    days: tuple[int, ...] = EVERY_DAY
    breaks: tuple[tuple[time, time], ...] = ()

    def __post_init__(self) -> None:
        check_whole("pickers", self.pickers, 1, MAX_SHIFT_PICKERS)
        if not self.days or not set(self.days) <= set(EVERY_DAY):
            raise InputError("A shift needs days, from 0 for Monday to 6.", field="shift")
        object.__setattr__(self, "days", tuple(sorted(set(self.days))))
        if not self.working_minutes():
            raise InputError("The breaks fill the whole shift. Shorten them.", field="shift")

    @classmethod
    def parse(cls, text: str, pickers: int | None = None) -> "Shift":
        """Read a shift as `str` writes it.

        Args:
            text: Its hours, and perhaps days, breaks and pickers, as in
                `Mon-Fri,Sun 22:00-06:00 break 02:00-02:30 pickers 12`.
            pickers: How many work in it, unless the text says.

        Returns:
            The shift. Without days it holds every day.

        Raises:
            InputError: A part is not understood, or the hours or pickers are missing.
        """
        spaced = " ".join(re.sub(r"[,;/@=]", " ", text.casefold()).split())
        hours, breaks, days = None, [], []
        for part in _PART.finditer(re.sub(" ?[-\N{EN DASH}] ?", "-", spaced)):
            if part["start"]:
                span = _clock(part["start"]), _clock(part["end"])
                if hours or part["pause"]:
                    breaks.append(span)
                else:
                    hours = span
            elif part["after"] or part["before"]:
                pickers = int(part["after"] or part["before"])
            else:
                first = _weekday(part["first"] or part[0])
                length = (_weekday(part["last"]) - first) % 7 if part["last"] else 0
                days += [(first + step) % 7 for step in range(length + 1)]
        if hours is None:
            raise InputError(f"Give the shift's hours, as in {EXAMPLE}.", field="shift")
        if pickers is None:
            raise InputError("Say how many work in the shift, as in pickers 16.", field="shift")
        return cls(*hours, pickers, tuple(days) or EVERY_DAY, tuple(breaks))

    def __str__(self) -> str:
        runs = [list(run) for _, run in groupby(self.days, lambda day: day - self.days.index(day))]
        days = ",".join(
            "-".join(DAY_NAMES[day][:3] for day in sorted({run[0], run[-1]})) for run in runs
        )
        parts = [days] * (self.days != EVERY_DAY) + [_span(self.start, self.end)]
        parts += [f"break {_span(*pause)}" for pause in self.breaks]
        return " ".join([*parts, f"pickers {self.pickers}"])

    def working_minutes(self) -> list[tuple[int, int]]:
        """The stretches between its breaks, in minutes on the clock from its day's midnight."""
        opening = _minute(self.start)
        closing = opening + ((_minute(self.end) - opening) % DAY_MINUTES or DAY_MINUTES)
        stretches, since = [], opening
        for start, end in sorted(self.breaks, key=lambda pause: self._into(pause[0])):
            first = opening + self._into(start)
            last = first + (_minute(end) - _minute(start)) % DAY_MINUTES
            if not first < last <= closing:
                raise InputError(
                    f"The break {_span(start, end)} does not lie within the shift "
                    f"{_span(self.start, self.end)}. Correct it, or make it a shift of its own.",
                    field="shift",
                )
            stretches.append((since, first))
            since = max(since, last)
        return [(first, last) for first, last in [*stretches, (since, closing)] if first < last]

    def _into(self, clock: time) -> int:
        return (_minute(clock) - _minute(self.start)) % DAY_MINUTES


def _minute(clock: time) -> int:
    return clock.hour * 60 + clock.minute


def _span(start: time, end: time) -> str:
    return f"{start:%H:%M}-{end:%H:%M}"


def _clock(text: str) -> time:
    hour, minute = map(int, text.split(":"))
    if minute > 59 or hour * 60 + minute > DAY_MINUTES:
        raise InputError(f"{text} is not a time of day. Write 00:00 to 24:00.", field="shift")
    return time(hour % 24, minute)


def _weekday(word: str) -> int:
    for day, name in enumerate(DAY_NAMES):
        if len(word) > 1 and name.casefold().startswith(word):
            return day
    raise InputError(
        f"{word[:40]!r} is no day, hours, break or pickers. Write a shift like {EXAMPLE}.",
        field="shift",
    )
