"""Asking for a schedule, and accepting its waves."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from lines.models import (
    Booking,
    DistributionCentre,
    LayoutSource,
    PendingSku,
    PickingLine,
    Run,
    RunKind,
    Schedule,
)
from lines.services.centres import audit, shifts
from lines.services.errors import Conflict
from lines.services.locks import locked
from lines.services.planning import overlaps, plans, waves
from lines.services.planning.waves import Contents
from lines.services.runs import queue
from lines.services.runs.queue import Step
from lines.services.scheduling import backlog, occupancy
from optimisation import InputError, scheduling
from optimisation.documents import to_json
from optimisation.scheduling import Calendar, ScheduleOptions
from optimisation.scheduling.results import ScheduledWave

DEFAULT_SECONDS = 60
ACCEPTED_AHEAD = timedelta(hours=24)
AGAIN = "Schedule again."


@transaction.atomic
def request_schedule(
    centre: DistributionCentre,
    options: Mapping[str, Any],
    *,
    user: User | None,
    lines: Sequence[PickingLine] = (),
) -> Run:
    """Queue the run that schedules the backlog, and stop any that is doing so already.

    Args:
        centre: Whose backlog it is.
        options: Any of `ScheduleOptions`. By default it starts now, with the centre's age limit.
        user: Who asks.
        lines: Those to use; by default, all of the centre's.

    Returns:
        The run, whose `schedule` is the new row.

    Raises:
        InputError: An option is out of range, or a line is another centre's.
        Conflict: The centre has no line, shift or backlog, or too many runs waiting.
    """
    centre = locked(centre)
    if any(line.centre_id != centre.pk for line in lines):
        raise InputError(f"Name only lines of centre {centre.code}.", field="lines")
    if not (ids := list(dict.fromkeys(line.pk for line in lines or centre.lines.all()))):
        raise Conflict("The centre has no line. Add one under Set-up.", code="no_lines")
    calendar = required_calendar(centre)
    backlog.require_some(centre)
    usual: dict[str, Any] = {
        "start": calendar.local(timezone.now().replace(second=0, microsecond=0)),
        "age_limit": centre.max_age_days,
        "time_limit": None if options.get("iterations") else DEFAULT_SECONDS,
    }
    chosen = ScheduleOptions(**{**usual, **options})
    for earlier in centre.runs.filter(kind=RunKind.SCHEDULE, status__in=Run.OPEN):
        queue.cancel(earlier, user=user)
    schedule = Schedule.objects.create(
        centre=centre,
        options=to_json(chosen),
        lines=ids,
        synthetic=centre.backlog.filter(synthetic=True).exists(),
        created_by=user,
    )
    step = Step(kind=RunKind.SCHEDULE, options=schedule.options)
    return queue.enqueue([step], centre=centre, user=user, schedule=schedule)


def required_calendar(centre: DistributionCentre) -> Calendar:
    if calendar := shifts.calendar_of(centre):
        return calendar
    raise Conflict("The centre has no shift. Add one under Set-up.", code="no_shifts")


def latest(centre: DistributionCentre) -> Schedule | None:
    """The newest schedule that has a result."""
    return centre.schedules.filter(results__isnull=False).defer("draft").first()


def next_numbers(schedule: Schedule, result: scheduling.Schedule) -> list[int]:
    """The waves to accept now: the next of each line that has none waiting, within a day."""
    if not result.waves:
        return []
    taken = set(occupancy.waiting(schedule.centre_id).values_list("wave__line", flat=True))
    accepted = set(schedule.bookings.values_list("number", flat=True))
    horizon = max(timezone.now(), min(w.build_start for w in result.waves)) + ACCEPTED_AHEAD
    numbers = []
    for number, wave in enumerate(result.waves, start=1):
        if number not in accepted and wave.line not in taken:
            taken.add(wave.line)
            numbers += [number] if wave.build_start < horizon else []
    return numbers


@transaction.atomic
def accept(
    schedule: Schedule, *, user: User, numbers: Sequence[int] | None = None
) -> list[Booking]:
    """Make waves of a schedule's, move their orders there, and queue their plans.

    A wave takes its SKUs' orders as they now are. One that was accepted before stays as it is.

    Args:
        schedule: The centre's latest.
        user: Who accepts.
        numbers: Which waves, from 1; by default, those of `next_numbers`.

    Returns:
        The waves that this call made.

    Raises:
        InputError: The schedule has no such wave, or its layout can no longer be built.
        Conflict: It has no result or has been replaced; or a SKU or line has gone or changed.
    """
    centre = locked(schedule.centre)
    if (result := locked(schedule).load()) is None:
        raise Conflict("This schedule has no result yet: see its run.", code="no_result")
    if numbers is None:
        numbers = next_numbers(schedule, result)
    if any(not 1 <= number <= len(result.waves) for number in numbers):
        raise InputError(f"The schedule's waves are 1 to {len(result.waves)}.", field="waves")
    new = sorted(set(numbers).difference(schedule.bookings.values_list("number", flat=True)))
    newer = centre.schedules.filter(pk__gt=schedule.pk)
    if new and newer.filter(Q(results__isnull=False) | Q(runs__status__in=Run.OPEN)).exists():
        raise Conflict("A newer schedule replaces this one.", code="schedule_replaced")
    made = [_book(schedule, number, result.waves[number - 1], user) for number in new]
    if made:
        audit.record(centre, user, "accepted waves", schedule, numbers=new)
    return made


def _book(schedule: Schedule, number: int, part: ScheduledWave, user: User) -> Booking:
    centre = schedule.centre
    line = centre.lines.filter(pk=part.line).first()
    if line is None or line.locations != len(part.layout):
        raise Conflict(f"Line {part.line_name} has gone or been resized. {AGAIN}", code="line_gone")
    pending = _pending(centre, part)
    demand = backlog.demand_of(pending)
    pins = {one.sku.code: one.pinned_position for one in pending if one.pinned_position}
    warnings = overlaps.with_any(centre, demand)
    wave = waves.create_wave(
        line=line,
        contents=Contents(demand, skus=waves.pinned(pins, demand), warnings=warnings),
        user=user,
        reference=waves.free_reference(line, f"{line.code[:60]} {part.start:%a %d %b %H:%M}"),
        synthetic=any(one.synthetic for one in pending),
    )
    PendingSku.objects.filter(pk__in=[one.pk for one in pending]).delete()
    plans.request_plan(
        wave,
        plans.options_for(line, {}),
        user=user,
        layout=part.layout,
        source=LayoutSource.ARRANGED,
        simulate=True,
    )
    return Booking.objects.create(
        wave=wave,
        schedule=schedule,
        number=number,
        pickers=part.pickers,
        build_start=part.build_start,
        build_end=part.build_end,
        start=part.start,
        end=part.end,
        received={one.sku.code: one.received.isoformat() for one in pending},
        due={one.sku.code: one.due.isoformat() for one in pending if one.due},
    )


def _pending(centre: DistributionCentre, part: ScheduledWave) -> list[PendingSku]:
    pending = list(centre.backlog.filter(sku__code__in=part.skus).select_related("sku"))
    arrived = {one.sku.code for one in pending if one.received <= part.build_start.date()}
    if missing := [code for code in part.skus if code not in arrived]:
        raise Conflict(
            f"SKU {missing[0]} has left the backlog, or now arrives too late for its wave. {AGAIN}",
            code="backlog_changed",
        )
    return pending
