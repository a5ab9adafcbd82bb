"""The progress bars of open runs. Pages poll them, and reload when a run comes or goes."""

from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django_htmx.http import trigger_client_event

from lines.access import Right
from lines.models import Allocation, Backtest, DistributionCentre, Run, RunKind, RunStatus, Wave
from lines.views.base import CENTRES, PageRequest, ids, page

BARS_SHOWN = 4
SUBJECTS = ("wave", "allocation", "backtest")
SLOW_START = timedelta(seconds=4)


def activity(
    centre: DistributionCentre, subject: Wave | Allocation | Backtest | None = None
) -> dict[str, Any]:
    """Call this before reading any result, so that a run which ends meanwhile is noticed."""
    scope = {type(subject).__name__.lower(): subject.pk} if subject else {}
    return _activity(centre, scope)


@page(CENTRES, get=Right.VIEW)
def poll(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    scope = {key: pk for key in SUBJECTS for pk in ids(request.GET.getlist(key))}
    now = _activity(centre, scope)
    response = render(request, "runs/activity.html", {"activity": now})
    if now["state"] != request.GET.get("seen"):
        trigger_client_event(response, "runs-changed")
    return response


def _slow_to_start(run: Run) -> bool:
    started = run.started_at if run.status == RunStatus.RUNNING else None
    return bool(started and run.progress < 0.02 and timezone.now() - started > SLOW_START)


def _activity(centre: DistributionCentre, scope: dict[str, int]) -> dict[str, Any]:
    runs: QuerySet[Run] = centre.runs.filter(status__in=Run.OPEN, **scope)
    runs = runs.exclude(kind=RunKind.SCHEDULED_WAVE)  # their schedule's bar stands for them
    open_runs = list(runs.select_related("wave").order_by("pk"))
    state = f"{len(open_runs)}.{sum(run.pk for run in open_runs)}"
    return {
        "runs": open_runs[:BARS_SHOWN],
        "more": len(open_runs[BARS_SHOWN:]),
        "slow_start": any(_slow_to_start(run) for run in open_runs),
        "names_waves": not scope,
        "state": state,
        "url": reverse("activity", args=[centre.pk], query={**scope, "seen": state}),
    }
