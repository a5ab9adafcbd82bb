"""How far a released wave is, who is where, and when it will end."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property
from typing import Any

from django.db.models import Count, F, Q, Sum
from django.utils import timezone

from lines.models import Booking, Pick, Release, Task, TaskState
from lines.services.centres import shifts
from lines.services.floor import ledger
from lines.services.floor import pickers as names
from lines.services.floor.reports.pauses import Pauses
from optimisation.simulation import Times

STALL_FACTOR = 3
LEAST_STALL = timedelta(minutes=5)
GONE_AFTER = timedelta(minutes=5)
# The line's times count for this much expected work, so a few odd tasks move the pace little.
PRIOR_SECONDS = 600


@dataclass(frozen=True)
class PickerStatus:
    name: str
    position: int
    completed: int
    task: Task | None
    stalled: bool
    present: bool
    also_on: list[str]  # the other lines on which this name has a task open


@dataclass(frozen=True)
class Progress:
    """`distance` counts the completed tasks' steps, and `planned_distance` what the plan
    allowed for the same tasks. `pace` is their time over the expected: above 1 is slower.
    `team` is the number of pickers that `expected_finish` counts on, within their shifts."""

    tasks: int
    completed: int
    active: int
    cancelled: int
    set_aside: int
    team: int
    revision: int
    distance: int
    planned_distance: int
    pace: float
    started_at: datetime | None
    expected_finish: datetime
    closed_at: datetime | None
    pickers: list[PickerStatus]
    positions: list[ledger.Position]

    @property
    def pending(self) -> int:
        return self.tasks - self.completed - self.active

    @cached_property
    def units(self) -> ledger.Totals:
        return ledger.Totals(*map(sum, zip(*(at.units for at in self.positions), strict=True)))

    @property
    def warnings(self) -> list[str]:
        """The names that may stand for two people."""
        found = []
        for picker in self.pickers:
            found += [f"{picker.name} also has a task open on line {on}." for on in picker.also_on]
            if picker.task and len(picker.task.devices) > 1:
                found.append(f"{picker.name} has {picker.task} open on two devices.")
        return found


def progress(release: Release) -> Progress:
    times, now = release.line.times(), timezone.now()
    calendar = shifts.calendar_of(release.line.centre)
    pauses = Pauses.of(release, calendar, now)
    by_state = release.tasks.values("state").annotate(
        tasks=Count("pk"),
        walked=Sum("steps"),
        planned=Sum("planned_steps"),
        lines=Sum("pick_count"),
        cartons=Sum("order_count"),
        sorted=Sum("pick_count", filter=Q(order_count__gt=1), default=0),
        aside=Count("set_aside_at"),
        took=Sum(F("completed_at") - F("started_at")),
    )
    none = dict.fromkeys(("tasks", "walked", "planned", "lines", "cartons", "sorted", "aside"), 0)
    totals: dict[str, Any] = {row["state"]: row for row in by_state}
    done, active, pending = (
        totals.get(state, none) for state in (TaskState.DONE, TaskState.ACTIVE, TaskState.PENDING)
    )
    took = done["took"].total_seconds() if done.get("took") else 0
    took -= pauses.seconds_within_done_tasks(release)
    units = _units_by_state(release) if times.unit_seconds else {}

    def seconds(steps: int, state: TaskState) -> float:
        work = totals.get(state, none)
        counts = work["lines"], work["cartons"], units.get(state, 0), work["sorted"]
        return float(times.task_seconds(steps, *counts))

    expected = seconds(done["walked"], TaskState.DONE)
    pace = (took + PRIOR_SECONDS) / (expected + PRIOR_SECONDS)

    pickers = _pickers(release, times, pauses)
    team = sum(picker.present for picker in pickers) or _planned_team(release)
    waiting = seconds(pending["planned"], TaskState.PENDING) * pace
    in_hand = [_seconds_left(p.task, times, pace, pauses) for p in pickers if p.task]
    left = timedelta(seconds=max([(waiting + sum(in_hand)) / team, *in_hand]))
    finish = calendar.add(now, left).astimezone(UTC) if calendar else now + left
    return Progress(
        tasks=done["tasks"] + active["tasks"] + pending["tasks"],
        completed=done["tasks"],
        active=active["tasks"],
        cancelled=totals.get(TaskState.CANCELLED, none)["tasks"],
        set_aside=pending["aside"],
        team=team,
        revision=release.revision,
        distance=done["walked"],
        planned_distance=done["planned"],
        pace=round(pace, 3),
        started_at=release.started_at,
        expected_finish=release.closed_at or finish,
        closed_at=release.closed_at,
        pickers=pickers,
        positions=ledger.positions(release),
    )


def stalled_tasks(release: Release) -> int:
    pauses = Pauses.of(release, shifts.calendar_of(release.line.centre), timezone.now())
    return sum(picker.stalled for picker in _pickers(release, release.line.times(), pauses))


def expected_seconds(task: Task, times: Times) -> float:
    units = 0
    if times.unit_seconds:
        units = sum(task.picks.filter(cancelled=False).values_list("quantity", flat=True))
    sorted_picks = task.pick_count if task.order_count > 1 else 0
    return times.task_seconds(task.steps, task.pick_count, task.order_count, units, sorted_picks)


def _planned_team(release: Release) -> int:
    scheduled = Booking.objects.filter(wave=release.wave_id).values_list("pickers", flat=True)
    return scheduled.first() or release.line.pickers


def _units_by_state(release: Release) -> dict[str, int]:
    picks = Pick.objects.filter(task__release=release, cancelled=False)
    return dict(picks.values_list("task__state").annotate(Sum("quantity")))


def _seconds_left(task: Task, times: Times, pace: float, pauses: Pauses) -> float:
    spent = pauses.working_time_since(task.started_at or pauses.now).total_seconds()
    return max(0.0, expected_seconds(task, times) * pace - spent)


def _pickers(release: Release, times: Times, pauses: Pauses) -> list[PickerStatus]:
    open_tasks = {task.picker_id: task for task in release.tasks.filter(state=TaskState.ACTIVE)}
    done = release.tasks.filter(state=TaskState.DONE).values_list("picker").annotate(Count("pk"))
    completed = dict(done)
    elsewhere = list(
        names.held_elsewhere(release.line.centre_id, release.pk).values_list(
            "picker__key", "release__line__code"
        )
    )
    statuses = []
    for picker in release.pickers.all():
        task, silence = open_tasks.get(picker.pk), pauses.working_time_since(picker.last_seen)
        patience = GONE_AFTER
        if task:
            allowed = timedelta(seconds=STALL_FACTOR * expected_seconds(task, times))
            patience = max(LEAST_STALL, allowed)
        statuses.append(
            PickerStatus(
                name=picker.name,
                position=picker.position,
                completed=completed.get(picker.pk, 0),
                task=task,
                stalled=task is not None and silence > patience,
                present=silence <= patience and not (picker.away or release.closed_at),
                also_on=[line for key, line in elsewhere if task and key == picker.key],
            )
        )
    return statuses
