"""How far a released wave is, who is where, and when it will end."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Count, F, Sum
from django.utils import timezone

from lines.models import Release, Task, TaskState, Wave
from lines.services.floor import dispatch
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


@dataclass(frozen=True)
class Progress:
    """`distance` counts the completed tasks' steps, and `planned_distance` what the plan
    allowed for the same tasks. `pace` is their time over the expected: above 1 is slower."""

    tasks: int
    completed: int
    active: int
    distance: int
    planned_distance: int
    pace: float
    started_at: datetime | None
    expected_finish: datetime
    closed_at: datetime | None
    pickers: list[PickerStatus]

    @property
    def pending(self) -> int:
        return self.tasks - self.completed - self.active


def release_of(wave: Wave) -> Release:
    if release := Release.objects.filter(wave=wave).select_related("line").first():
        return release
    raise dispatch.not_released()


def progress(release: Release) -> Progress:
    times, now = release.line.times(), timezone.now()
    by_state = release.tasks.values("state").annotate(
        tasks=Count("pk"),
        walked=Sum("steps"),
        planned=Sum("planned_steps"),
        lines=Sum("pick_count"),
        cartons=Sum("order_count"),
        took=Sum(F("completed_at") - F("started_at")),
    )
    none = dict.fromkeys(("tasks", "walked", "planned", "lines", "cartons"), 0)
    totals: dict[str, Any] = {row["state"]: row for row in by_state}
    done, active, pending = (
        totals.get(state, none) for state in (TaskState.DONE, TaskState.ACTIVE, TaskState.PENDING)
    )
    took = done["took"].total_seconds() if done["tasks"] else 0
    expected = times.task_seconds(done["walked"], done["lines"], done["cartons"])
    pace = (took + PRIOR_SECONDS) / (expected + PRIOR_SECONDS)

    pickers = _pickers(release, times, now)
    team = sum(picker.present for picker in pickers)
    if not team or done["tasks"] < team:  # the team has not formed yet
        team = max(team, release.line.pickers)
    waiting = times.task_seconds(pending["planned"], pending["lines"], pending["cartons"]) * pace
    in_hand = [_seconds_left(p.task, times, pace, now) for p in pickers if p.task]
    left = max([(waiting + sum(in_hand)) / team, *in_hand])
    return Progress(
        tasks=done["tasks"] + active["tasks"] + pending["tasks"],
        completed=done["tasks"],
        active=active["tasks"],
        distance=done["walked"],
        planned_distance=done["planned"],
        pace=round(pace, 3),
        started_at=release.started_at,
        expected_finish=release.closed_at or now + timedelta(seconds=left),
        closed_at=release.closed_at,
        pickers=pickers,
    )


def expected_seconds(task: Task, times: Times) -> float:
    return times.task_seconds(task.steps, task.pick_count, task.order_count)


def _seconds_left(task: Task, times: Times, pace: float, now: datetime) -> float:
    spent = (now - (task.started_at or now)).total_seconds()
    return max(0.0, expected_seconds(task, times) * pace - spent)


def _pickers(release: Release, times: Times, now: datetime) -> list[PickerStatus]:
    open_tasks = {task.picker_id: task for task in release.tasks.filter(state=TaskState.ACTIVE)}
    done = release.tasks.filter(state=TaskState.DONE).values_list("picker").annotate(Count("pk"))
    completed = dict(done)
    statuses = []
    for picker in release.pickers.all():
        task, silence = open_tasks.get(picker.pk), now - picker.last_seen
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
                present=silence <= patience and release.closed_at is None,
            )
        )
    return statuses
