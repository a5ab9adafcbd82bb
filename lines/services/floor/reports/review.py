"""After a wave: what happened against what was planned, and the times that this implies."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

from django.db.models import F, Sum

from lines.models import Pick, Plan, Release, TaskState
from lines.services.floor import ledger, stock
from lines.services.planning import waves
from optimisation.simulation import Fit, LoggedTask, fit_times


@dataclass(frozen=True)
class Work:
    """`planned_*` are the plan's figures for the same tasks, at the line's times.
    `picks_an_hour` goes by the time on tasks. A task that was handed over counts for the picker
    who completed it."""

    picker: str
    tasks: int
    picks: int
    units_short: int
    distance: int
    planned_distance: int
    cycles: float
    planned_cycles: float
    minutes: float
    planned_minutes: float
    picks_an_hour: float


@dataclass(frozen=True)
class Review:
    """`elapsed_minutes` run from the first task's start to the last one's end."""

    team: Work
    pickers: list[Work]
    elapsed_minutes: float
    simulated_minutes: float | None
    units: ledger.Totals


@dataclass(frozen=True)
class FittedTimes(Fit):
    """`left_out` counts `timings`: whole tasks, or single picks where these have their times."""

    timings: int


class _TimedPick(NamedTuple):
    at: datetime
    position: int
    picker: str
    taken: int


class _Timing(NamedTuple):
    logged: LoggedTask
    units: int
    sorted_picks: int


@dataclass(frozen=True)
class _Done:
    pk: int
    logged: LoggedTask
    planned_steps: int
    units_short: int
    units: int

    @property
    def sorted_picks(self) -> int:
        return self.logged.picks if self.logged.orders > 1 else 0


def review(release: Release) -> Review:
    done, by_picker = _completed(release), defaultdict(list)
    for task in done:
        by_picker[task.logged.picker].append(task)
    last = release.tasks.filter(state=TaskState.DONE).order_by("-completed_at").first()
    elapsed = 0.0
    if last and last.completed_at and release.started_at:
        elapsed = (last.completed_at - release.started_at).total_seconds() / 60
    simulated = Plan.objects.filter(pk=release.plan_id).values_list("outcome__minutes", flat=True)
    units = ledger.totals(release)
    return Review(
        team=replace(_work("Team", done, release), units_short=units.short),
        pickers=[_work(name, tasks, release) for name, tasks in by_picker.items()],
        elapsed_minutes=round(elapsed, 2),
        simulated_minutes=simulated.get(),
        units=units,
    )


def fitted_times(release: Release) -> FittedTimes:
    """The line's times as this wave shows them, from its single picks where they have times.

    Raises:
        InputError: The timings are too few, or cannot tell walking from picking.
    """
    done, picks = _completed(release), defaultdict(list)
    timed = Pick.objects.filter(
        task__release=release, cancelled=False, at__lt=F("task__completed_at")
    )
    rows: Any = timed.exclude(picker="").order_by("at").values_list("task", *_TimedPick._fields)
    for task, *pick in rows:
        picks[task].append(_TimedPick(*pick))
    log = [timing for task in done for timing in _timings(task, picks[task.pk], release)]
    picked = waves.demand_of(release.wave), release.plan.load()
    fit = fit_times(
        [timing.logged for timing in log],
        release.line.times(),
        wave=picked,
        units=[timing.units for timing in log],
        sorted_picks=[timing.sorted_picks for timing in log],
    )
    return FittedTimes(**{**vars(fit), "tasks": len(done), "timings": len(log)})


def _timings(task: _Done, picks: Sequence[_TimedPick], release: Release) -> list[_Timing]:
    """Each stretch between two picks but the last; and the task's beginning and end as one.

    Such a stretch has the carton handling that may follow a pick, which the first lacks and the
    end has twice. Picks that are not all timed, in walking order, leave the task whole.
    """
    whole = task.logged
    stretches = [
        LoggedTask(
            whole.picker,
            (b.position - a.position) % release.locations,
            1,
            0,
            (b.at - a.at).total_seconds(),
        )
        for a, b in pairwise(picks[:-1])
    ]
    steps, seconds = sum(s.steps for s in stretches), sum(s.seconds for s in stretches)
    if (
        len(picks) != whole.picks
        or steps > whole.steps
        or any(p.picker != whole.picker for p in picks)
    ):
        return [_Timing(whole, task.units, task.sorted_picks)]
    ends = whole._replace(
        steps=whole.steps - steps,
        picks=whole.picks - len(stretches),
        seconds=whole.seconds - seconds,
    )
    units, sorts = [pick.taken for pick in picks[1:-1]], whole.orders > 1
    return [
        *(_Timing(stretch, taken, sorts) for stretch, taken in zip(stretches, units, strict=True)),
        _Timing(ends, task.units - sum(units), ends.picks * sorts),
    ]


def _completed(release: Release) -> list[_Done]:
    shorts = stock.still_short(release).order_by().values_list("task")
    short = dict(shorts.annotate(units=ledger.SUMS["short_units"]))
    taken = Pick.objects.filter(task__release=release, cancelled=False).order_by()
    units = dict(taken.values_list("task").annotate(units=Sum("taken", default=0)))
    rows = (
        release.tasks.filter(state=TaskState.DONE, picker__isnull=False)
        .annotate(took=F("completed_at") - F("started_at"))
        .order_by("picker", "started_at")
        .values_list(
            "picker__name", "steps", "pick_count", "order_count", "took", "planned_steps", "pk"
        )
    )
    return [
        _Done(
            pk,
            LoggedTask(picker, steps, picks, orders, took.total_seconds()),
            planned_steps,
            short.get(pk, 0),
            units.get(pk, 0),
        )
        for picker, steps, picks, orders, took, planned_steps, pk in rows
    ]


def _work(name: str, tasks: Sequence[_Done], release: Release) -> Work:
    distance = sum(task.logged.steps for task in tasks)
    planned = sum(task.planned_steps for task in tasks)
    picks = sum(task.logged.picks for task in tasks)
    orders = sum(task.logged.orders for task in tasks)
    seconds = sum(task.logged.seconds for task in tasks)
    units, sorts = sum(task.units for task in tasks), sum(task.sorted_picks for task in tasks)
    allowed = release.line.times().task_seconds(planned, picks, orders, units, sorts)
    return Work(
        picker=name,
        tasks=len(tasks),
        picks=picks,
        units_short=sum(task.units_short for task in tasks),
        distance=distance,
        planned_distance=planned,
        cycles=round(distance / release.locations, 2),
        planned_cycles=round(planned / release.locations, 2),
        minutes=round(seconds / 60, 2),
        planned_minutes=round(allowed / 60, 2),
        picks_an_hour=round(3600 * picks / seconds, 1) if seconds else 0.0,
    )
