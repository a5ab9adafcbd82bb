"""The board's waves: those that exist, and those that its schedule still proposes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

from lines.models import DistributionCentre, Schedule, Wave
from lines.services.scheduling import occupancy
from lines.services.scheduling.occupancy import Stay
from lines.views.schedule.timeline import Span, Timeline
from optimisation import scheduling


@dataclass(frozen=True)
class Bar:
    """`number` is its place in the schedule shown, and `late` counts its late SKUs."""

    line: int
    line_code: str
    number: int | None
    wave: Wave | None
    skus: int
    picks: int
    pickers: int
    build_start: datetime | None
    start: datetime
    end: datetime
    building: Span | None
    waiting: Span | None
    picking: Span | None
    done: float
    late: int

    @property
    def state(self) -> str:
        return self.wave.status if self.wave else "proposed"


def bars(
    centre: DistributionCentre,
    calendar: scheduling.Calendar,
    timeline: Timeline,
    schedule: Schedule | None,
    result: scheduling.Schedule | None,
) -> list[Bar]:
    """In the order in which picking starts."""
    stays = [
        *occupancy.finished(centre, timeline.opens, timeline.closes),
        *occupancy.stays(centre, calendar),
    ]
    booked = Schedule.objects.filter(pk__in={s.booking.schedule_id for s in stays if s.booking})
    age_limits = dict(booked.values_list("pk", "options__age_limit"))
    found = [_real(stay, _late(stay, centre, age_limits), timeline, schedule) for stay in stays]
    if schedule and result:
        found += _proposed(schedule, result, timeline)
    return sorted(found, key=lambda bar: bar.start)


def _real(stay: Stay, late: int, timeline: Timeline, schedule: Schedule | None) -> Bar:
    wave, booking = stay.wave, stay.booking
    built = booking and min(booking.build_end, stay.start)
    return Bar(
        line=wave.line_id,
        line_code=wave.line.code,
        number=booking.number
        if booking and schedule and booking.schedule_id == schedule.pk
        else None,
        wave=wave,
        skus=wave.sku_count,
        picks=wave.pick_count,
        pickers=stay.pickers,
        build_start=booking.build_start if booking else None,
        start=stay.start,
        end=stay.end,
        building=timeline.span(booking.build_start, built) if booking and built else None,
        waiting=timeline.span(built, stay.start) if built else None,
        picking=timeline.span(stay.start, stay.end),
        done=stay.done,
        late=late,
    )


def _late(stay: Stay, centre: DistributionCentre, age_limits: dict[int, int | None]) -> int:
    """By the age limit that its schedule was asked with, which may be none."""
    if stay.booking is None:
        return 0
    last_day = (stay.end - timedelta(seconds=1)).astimezone(centre.zone).date()
    days = age_limits.get(stay.booking.schedule_id)
    oldest_on_time = "" if days is None else (last_day - timedelta(days)).isoformat()
    due = stay.booking.due
    return sum(
        received < oldest_on_time or due.get(code, "9") < last_day.isoformat()
        for code, received in stay.booking.received.items()
    )


def _proposed(schedule: Schedule, result: scheduling.Schedule, timeline: Timeline) -> Iterator[Bar]:
    accepted = set(schedule.bookings.values_list("number", flat=True))
    late = Counter(sku.wave for sku in result.late)
    for number, wave in enumerate(result.waves, start=1):
        if number not in accepted:
            yield Bar(
                line=wave.line,
                line_code=wave.line_name,
                number=number,
                wave=None,
                skus=len(wave.skus),
                picks=wave.picks,
                pickers=wave.pickers,
                build_start=wave.build_start,
                start=wave.start,
                end=wave.end,
                building=timeline.span(wave.build_start, wave.build_end),
                waiting=timeline.span(wave.build_end, wave.start),
                picking=timeline.span(wave.start, wave.end),
                done=0.0,
                late=late[number],
            )
