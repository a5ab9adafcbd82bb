"""The waves that hold a centre's lines: those being picked, and those accepted from a schedule."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.db.models import QuerySet
from django.utils import timezone

from lines.models import Booking, DistributionCentre, Release, Wave, WaveStatus
from lines.services.floor.reports.progress import progress
from optimisation.scheduling import Calendar


@dataclass(frozen=True)
class Stay:
    """A wave's time on its line, as it now looks. `done` is the share of its tasks."""

    wave: Wave
    booking: Booking | None
    start: datetime
    end: datetime
    pickers: int
    done: float


def waiting(centre_id: int) -> QuerySet[Booking]:
    """The accepted waves that are not released yet."""
    return Booking.objects.filter(
        wave__line__centre=centre_id, wave__status__in=[WaveStatus.NEW, WaveStatus.PLANNED]
    )


def stays(centre: DistributionCentre, calendar: Calendar) -> list[Stay]:
    """Each line's in order. A wave that waits starts no sooner than now, or its line is free."""
    found = list(_being_picked(centre))
    now, free = timezone.now(), {stay.wave.line_id: stay.end for stay in found}
    for booking in waiting(centre.pk).select_related("wave__line"):
        line = booking.wave.line_id
        start = max(booking.start, now, free.get(line, now))
        end = calendar.add(start, calendar.worked(booking.start, booking.end))
        found.append(Stay(booking.wave, booking, start, end, booking.pickers, 0.0))
        free[line] = end
    return found


def finished(centre: DistributionCentre, since: datetime, until: datetime) -> Iterator[Stay]:
    """The closed waves that were picked between these moments."""
    closed = Release.objects.filter(line__centre=centre, closed_at__gt=since, started_at__lt=until)
    for release in closed.select_related("wave__line", "wave__booking"):
        if release.started_at and release.closed_at:
            wave, kept = release.wave, release.wave.load_totals()
            team = kept.pickers if kept else release.pickers.count()
            booking = getattr(wave, "booking", None)
            yield Stay(wave, booking, release.started_at, release.closed_at, team, 1.0)


def _being_picked(centre: DistributionCentre) -> Iterator[Stay]:
    releases = Release.objects.filter(line__centre=centre, closed_at=None)
    for release in releases.select_related("line__centre", "wave__line", "wave__booking"):
        now, wave = progress(release), release.wave
        start, done = release.started_at or timezone.now(), now.completed / max(1, now.tasks)
        yield Stay(wave, getattr(wave, "booking", None), start, now.expected_finish, now.team, done)
