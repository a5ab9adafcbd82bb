"""The supervisor's pages: the released wave as it is picked, and the review after it."""

from collections import Counter
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from lines.access import Right
from lines.models import Release, Task, Wave
from lines.services.centres import centres
from lines.services.floor import dispatch, review
from lines.services.floor import progress as floor
from lines.views import loop
from lines.views.base import WAVES, PageRequest, page, refusals_as_messages
from optimisation import InputError

STACKING = 19  # pickers at one position are drawn in a row towards the conveyor
FITTED = {
    "walk_seconds": "Walking one position",
    "pick_seconds": "Picking one order line",
    "carton_seconds": "Handling a carton",
}


@page(WAVES, get=Right.VIEW)
def floor_page(request: PageRequest, wave: Wave) -> HttpResponse:
    if not wave.frozen:
        return redirect("wave", wave.pk)
    release = floor.release_of(wave)
    progress = floor.progress(release)
    context = {
        "wave": wave,
        "plan": wave.plan,
        "release": release,
        "progress": progress,
        "stalled": sum(picker.stalled for picker in progress.pickers),
        "loop": loop.draw([code or "empty" for code in release.plan.document["layout"]]),
        "markers": _markers(release, progress),
    }
    return render(request, "floor/floor.html", context)


@page(Task.objects.select_related("release__line__centre"), post=Right.PLAN)
def take_back(request: PageRequest, task: Task) -> HttpResponse:
    with refusals_as_messages(request):
        dispatch.give_back(task, user=request.user, picker=request.POST.get("picker", ""))
        messages.success(request, f"{task} is back in the pool. Put its picked units back.")
    return redirect("floor", task.release.wave_id)


@page(WAVES, get=Right.VIEW, post=Right.PLAN)
def review_page(request: PageRequest, wave: Wave) -> HttpResponse:
    """A POST makes the fitted times the line's own."""
    if not wave.frozen:
        return redirect("wave", wave.pk)
    release = floor.release_of(wave)
    if request.method == "POST":
        with refusals_as_messages(request):
            centres.adopt_times(wave.line, review.fitted_times(release).times, user=request.user)
            messages.success(request, f"Line {wave.line.code} now uses the fitted times.")
        return redirect("review", wave.pk)
    context: dict[str, Any] = {"wave": wave, "plan": wave.plan, "review": review.review(release)}
    try:
        fit = context["fit"] = review.fitted_times(release)
        context["times"] = [
            (label, getattr(wave.line, name), getattr(fit.times, name))
            for name, label in FITTED.items()
        ]
    except InputError as error:
        context["no_fit"] = str(error)
    return render(request, "floor/review.html", context)


def _markers(release: Release, progress: floor.Progress) -> list[dict[str, Any]]:
    crowd: Counter[int] = Counter()
    markers = []
    for number, picker in enumerate(progress.pickers, start=1):
        if picker.present or picker.task:
            place = picker.position % release.locations
            at = loop.point(place / release.locations, loop.LANE - STACKING * (crowd[place] % 8))
            crowd[place] += 1
            markers.append({"number": number, "picker": picker, "at": at})
    return markers
