"""After a wave: what happened against what was planned, and the times that this implies."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.db.models import F

from lines.models import Plan, Release, TaskState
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
class _Done:
    logged: LoggedTask
    planned_steps: int
    units_short: int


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


def fitted_times(release: Release) -> Fit:
    """The line's times as this wave's tasks show them. Too few tasks raise `InputError`."""
    log = [task.logged for task in _completed(release)]
    picked = waves.demand_of(release.wave), release.plan.load()
    return fit_times(log, release.line.times(), wave=picked)


def _completed(release: Release) -> list[_Done]:
    shorts = stock.still_short(release).order_by().values_list("task")
    short = dict(shorts.annotate(units=ledger.SUMS["short_units"]))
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
            LoggedTask(picker, steps, picks, orders, took.total_seconds()),
            planned_steps,
            short.get(pk, 0),
        )
        for picker, steps, picks, orders, took, planned_steps, pk in rows
    ]


def _work(name: str, tasks: Sequence[_Done], release: Release) -> Work:
    distance = sum(task.logged.steps for task in tasks)
    planned = sum(task.planned_steps for task in tasks)
    picks = sum(task.logged.picks for task in tasks)
    orders = sum(task.logged.orders for task in tasks)
    seconds = sum(task.logged.seconds for task in tasks)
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
        planned_minutes=round(release.line.times().task_seconds(planned, picks, orders) / 60, 2),
        picks_an_hour=round(3600 * picks / seconds, 1) if seconds else 0.0,
    )
