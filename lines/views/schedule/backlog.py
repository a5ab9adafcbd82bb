"""The backlog's pages: adding pending orders, and correcting them."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from lines.access import Right
from lines.models import DistributionCentre, PendingSku, Shift, Wave
from lines.services.centres import shifts
from lines.services.planning.uploads import Destination
from lines.services.planning.waves import Contents
from lines.services.scheduling import backlog, returns, schedules
from lines.views.base import (
    CENTRES,
    WAVES,
    PageRequest,
    cleaned,
    page,
    posted,
    refusals_as_messages,
)
from lines.views.schedule.board import last_options
from lines.views.schedule.forms import AdditionForm, DatesForm, FirstShiftForm
from lines.views.uploads import upload_page

PAGE_SIZE = 25


@page(CENTRES, get=Right.VIEW, post=Right.PLAN)
def backlog_page(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    """A POST empties the backlog."""
    if request.method == "POST":
        backlog.clear(centre, user=request.user)
        messages.success(request, "The backlog is empty.")
        return redirect("backlog", centre.pk)
    find = request.GET.get("find", "").replace("\0", "").strip()
    listed = centre.backlog.filter(sku__code__icontains=find).select_related("sku")
    pages = Paginator(listed.order_by("received", "sku__code"), PAGE_SIZE)
    context = {
        "backlog": backlog.totals(centre),
        "find": find,
        "page": pages.get_page(request.GET.get("page")),
    }
    return render(request, "schedule/backlog.html", context)


@page(CENTRES, get=Right.PLAN, post=Right.PLAN)
def add_orders(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    """Adds the orders and schedules again. A centre without shifts gives its first one here."""
    form, lines = AdditionForm(posted(request)), list(centre.lines.all())
    team = {"pickers": sum(line.pickers for line in lines[:2])}
    shift = None if centre.shifts.exists() else FirstShiftForm(posted(request), initial=team)

    @transaction.atomic
    def create(contents: Contents) -> str:
        if shift:
            shifts.save_shift(Shift(centre=centre, **cleaned(shift)), user=request.user)
        repeats: Any = cleaned(form)["repeats"] or "refuse"
        warnings = backlog.add(centre, contents, user=request.user, repeats=repeats)
        options = last_options(schedules.latest(centre))
        schedules.request_schedule(centre, options, user=request.user)
        for warning in warnings[len(contents.warnings) :]:  # the preview has shown the others
            messages.warning(request, warning)
        return reverse("board", args=[centre.pk])

    context = {
        "form": form,
        "shift": shift,
        "has_lines": bool(lines),
        "pending": centre.backlog.exists(),
    }
    return upload_page(
        request, "uploads/backlog.html", context, lambda: Destination.backlog_of(centre), create
    )


@page(PendingSku.objects.select_related("centre", "sku"), post=Right.PLAN)
def change_sku(request: PageRequest, pending: PendingSku) -> HttpResponse:
    with refusals_as_messages(request):
        if "remove" in request.POST:
            backlog.remove(pending, user=request.user)
            messages.success(request, f"SKU {pending} has left the backlog.")
        else:
            backlog.change(pending, cleaned(DatesForm(request.POST)), user=request.user)
            messages.success(request, f"The dates of SKU {pending} are saved.")
    return redirect(reverse("backlog", args=[pending.centre_id], query=request.GET))


@page(WAVES, post=Right.PLAN)
def return_remainder(request: PageRequest, wave: Wave) -> HttpResponse:
    with refusals_as_messages(request):
        returns.return_remainder(wave, user=request.user)
        messages.success(request, f"What wave {wave} left is in the backlog.")
        return redirect("board", request.centre.pk)
    return redirect("floor", wave.pk)
