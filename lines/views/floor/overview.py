"""The floor page: a released wave as it is picked, and the supervisor's changes to it."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django_htmx.http import HttpResponseClientRefresh

from lines.access import Right
from lines.models import EventKind, Release, Wave, WaveStatus
from lines.services.floor.journal import release_of
from lines.services.floor.reports.progress import Progress, progress
from lines.services.floor.supervision import closing
from lines.views import loop
from lines.views.base import WAVES, PageRequest, cleaned, page, refusals_as_messages
from lines.views.floor import forms
from lines.views.floor.actions import ACTIONS
from optimisation import InputError

STACKING = 19  # pickers at one position are drawn in a row towards the conveyor
ROUTINE = (
    EventKind.TASK_STARTED,
    EventKind.TASK_DONE,
    EventKind.PICK_CONFIRMED,
    EventKind.PICK_UNDONE,
    EventKind.CARTON_STARTED,
    EventKind.WRONG_SCAN,
    EventKind.LATE_PICK,
)
NOTABLE = [kind for kind in EventKind if kind not in ROUTINE]  # which an index can find
RECENT_EVENTS = 8
EVENTS_A_PAGE = 100
SET_ASIDE_SHOWN = 20


@page(WAVES, get=Right.VIEW, post=Right.PLAN)
def floor_page(request: PageRequest, wave: Wave) -> HttpResponse:
    """A POST does one of `ACTIONS`. If that is refused, its form is shown again as it was typed."""
    if request.htmx and wave.status != WaveStatus.PICKING:
        return HttpResponseClientRefresh()  # the forms, which polling leaves alone, must go
    if not wave.frozen:
        return redirect("wave", wave.pk)
    release = release_of(wave)
    sent, act = ACTIONS.get(request.POST.get("action", ""), (None, None))
    shown = _forms(request, release, sent)
    if request.method == "POST":
        with refusals_as_messages(request):
            if sent is None or act is None:
                raise InputError("Press one of the page's buttons.")
            messages.success(request, act(request, wave, cleaned(shown[sent])))
            return redirect("floor", wave.pk)

    now = progress(release)
    aside = release.tasks.exclude(set_aside_at=None).order_by("set_aside_at")
    events = wave.events.order_by("-number")
    context = {
        "wave": wave,
        "release": release,
        "progress": now,
        "stalled": sum(picker.stalled for picker in now.pickers),
        "loop": loop.draw([code or "empty" for code in release.layout], release.labels, _heat(now)),
        "markers": _markers(release, now),
        "set_aside": aside[:SET_ASIDE_SHOWN],
        "shortages": [at for at in now.positions if at.units.short or at.stock_out],
        "events": events.filter(kind__in=NOTABLE)[:RECENT_EVENTS],
        "late_picks": events.filter(kind=EventKind.LATE_PICK)[:RECENT_EVENTS],
        "wrong_scans": events.filter(kind=EventKind.WRONG_SCAN).count(),
        "closing": wave.closed_early and events.filter(kind=EventKind.CLOSED_EARLY).first(),
    }
    if request.htmx:
        return render(request, "floor/poll.html", context)
    return render(request, "floor/floor.html", {**context, "plan": wave.plan, "forms": shown})


@page(WAVES, post=Right.PLAN)
def carry_over(request: PageRequest, wave: Wave) -> HttpResponse:
    with refusals_as_messages(request):
        return redirect("wave", closing.carry_over(wave, user=request.user, plan_it=True).pk)
    return redirect("floor", wave.pk)


@page(WAVES, get=Right.VIEW)
def history(request: PageRequest, wave: Wave) -> HttpResponse:
    events = Paginator(wave.events.order_by("-number"), EVENTS_A_PAGE)
    context = {"wave": wave, "plan": wave.plan, "page": events.get_page(request.GET.get("page"))}
    return render(request, "floor/history.html", context)


def _forms(request: PageRequest, release: Release, sent: str | None) -> dict[str, Any]:
    def data(name: str) -> tuple[Any, ...]:
        return (request.POST, request.FILES) if name == sent else ()

    return {
        "orders": forms.OrdersForm(*data("orders")),
        "new_order": forms.NewOrderForm(*data("new_order")),
        "stock": forms.StockForm(release, *data("stock")),
        "close": forms.CloseForm(*data("close")),
    }


def _heat(now: Progress) -> list[float]:
    return [1.0 if at.stock_out else 0.45 if at.units.short else 0.0 for at in now.positions]


def _markers(release: Release, now: Progress) -> list[dict[str, Any]]:
    crowd: Counter[int] = Counter()
    markers = []
    for number, picker in enumerate(now.pickers, start=1):
        if picker.present or picker.task:
            place = picker.position % release.locations
            at = loop.point(place / release.locations, loop.LANE - STACKING * (crowd[place] % 8))
            crowd[place] += 1
            markers.append({"number": number, "picker": picker, "at": at})
    return markers
