"""The review of a wave: what was walked against the plan, and the times that this implies."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from lines.access import Right
from lines.models import Wave
from lines.services.centres import centres
from lines.services.floor.journal import release_of
from lines.services.floor.reports import review
from lines.views.base import WAVES, PageRequest, page, refusals_as_messages
from optimisation import InputError

FITTED = {
    "walk_seconds": "Walking one position",
    "pick_seconds": "Picking one order line",
    "carton_seconds": "Handling a carton",
}


@page(WAVES, get=Right.VIEW, post=Right.PLAN)
def review_page(request: PageRequest, wave: Wave) -> HttpResponse:
    """A POST makes the fitted times the line's own."""
    if not wave.frozen:
        return redirect("wave", wave.pk)
    release = release_of(wave)
    if request.method == "POST":
        with refusals_as_messages(request):
            centres.adopt_times(wave.line, review.fitted_times(release).times, user=request.user)
            messages.success(request, f"Line {wave.line.code} now uses the fitted times.")
        return redirect("review", wave.pk)
    context: dict[str, Any] = {
        "wave": wave,
        "plan": wave.plan,
        "release": release,
        "review": review.review(release),
    }
    try:
        fit = context["fit"] = review.fitted_times(release)
        context["times"] = [
            (label, getattr(wave.line, name), getattr(fit.times, name))
            for name, label in FITTED.items()
        ]
    except InputError as error:
        context["no_fit"] = str(error)
    return render(request, "floor/review.html", context)
