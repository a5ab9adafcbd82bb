"""The pages that take files: a new wave, a day's pending demand, and what they share."""

from collections.abc import Callable, Mapping
from pathlib import PurePath
from typing import Any

from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRedirect

from lines import files
from lines.access import Right
from lines.downloads import download
from lines.files.exports.writing import Export
from lines.models import DistributionCentre, WaveStatus
from lines.services.errors import Conflict
from lines.services.planning import allocations, plans, uploads, waves
from lines.services.planning.uploads import Destination
from lines.services.planning.waves import Contents
from lines.views.base import CENTRES, PageRequest, cleaned, page, posted
from lines.views.forms import NewDayForm, NewWaveForm, OptionsForm
from lines.views.previews import Upload, examine
from optimisation import InputError

RECENT_DAYS = 10


@page(CENTRES, get=Right.PLAN, post=Right.PLAN)
def new_wave(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    form, options = NewWaveForm(centre, posted(request)), OptionsForm(posted(request))

    def destination() -> Destination:
        return Destination.wave_on(cleaned(form)["line"])

    def create(contents: Contents) -> str:
        line, reference = form.cleaned_data["line"], form.cleaned_data["reference"]
        chosen = plans.options_for(line, cleaned(options))
        stem = PurePath(str(request.FILES["orders"])).stem
        with transaction.atomic():
            wave = waves.create_wave(
                line=line,
                contents=contents,
                user=request.user,
                reference=reference or waves.free_reference(line, stem),
            )
            plans.request_comparison(wave, chosen, user=request.user)
        return reverse("wave", args=[wave.pk])

    context = {"form": form, "options": options, "has_lines": centre.lines.exists()}
    return upload_page(request, "uploads/wave.html", context, destination, create)


@page(CENTRES, get=Right.PLAN, post=Right.PLAN)
def new_day(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    free = centre.lines.exclude(waves__status=WaveStatus.PICKING)
    form = NewDayForm(centre, posted(request), initial={"lines": free})

    def destination() -> Destination:
        form.is_valid()  # files are previewed even while the settings are incomplete
        return Destination.day_on(form.cleaned_data.get("lines", ()))

    def create(contents: Contents) -> str:
        given = cleaned(form)
        run = allocations.request_allocation(
            lines=list(given["lines"]),
            contents=contents,
            options={"balance": given["balance"] / 100, "time_limit": given["time_limit"]},
            user=request.user,
            reference=given["reference"],
        )
        return reverse("day", args=[run.allocation_id])

    context = {
        "form": form,
        "has_lines": centre.lines.exists(),
        "recent": centre.allocations.only("centre", "reference", "created_at", "accepted_at")[
            :RECENT_DAYS
        ],
    }
    return upload_page(request, "uploads/day.html", context, destination, create)


@require_safe
def example_file(request: HttpRequest, kind: str) -> HttpResponse:
    if kind == "log":
        return download(Export.of("synthetic-log", "xlsx", files.write_example_log("xlsx")))
    if kind not in uploads.KINDS:
        raise Http404
    data = files.write_template(kind, "xlsx")
    return download(Export.of(kind, "xlsx", data))


def upload_page(
    request: PageRequest,
    template: str,
    context: Mapping[str, object],
    destination: Callable[[], Destination],
    create: Callable[[Any], str],
    read: Callable[..., Any] = uploads.read,
) -> HttpResponse:
    """A POST previews the files; one from the submit button also stores them, if sound."""
    if request.method != "POST":
        return render(request, template, context)
    upload = Upload()
    try:
        upload = examine(request, destination(), read)
        if upload.contents and "preview" not in request.POST:
            url = create(upload.contents)
            return HttpResponseClientRedirect(url) if request.htmx else redirect(url)
    except (InputError, Conflict) as error:
        upload.error = str(error)
    shown = "uploads/preview.html" if request.htmx else template
    return render(request, shown, {**context, "upload": upload})
