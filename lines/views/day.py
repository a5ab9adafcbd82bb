"""The result of planning a day, and accepting it."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from lines.access import Right
from lines.downloads import download
from lines.models import Allocation
from lines.services.planning import allocations, exports
from lines.views.activity import activity
from lines.views.base import PageRequest, page, refusals_as_messages

ALLOCATIONS = Allocation.objects.select_related("centre").defer("demand", "received", "results")


@page(ALLOCATIONS, get=Right.VIEW, post=Right.PLAN)
def day(request: PageRequest, allocation: Allocation) -> HttpResponse:
    if request.method == "POST":
        with refusals_as_messages(request):
            allocations.accept(allocation, user=request.user, plan_them=True)
        return redirect("day", allocation.pk)
    if "export" in request.GET:
        left_over = request.GET["export"] == "left-over"
        return download(exports.allocation_file(allocation, "xlsx", left_over=left_over))
    context = {
        "activity": activity(allocation.centre, allocation),
        "allocation": allocation,
        "result": allocation.load(),
        "run": allocation.runs.first(),
        "waves": allocation.waves.select_related("line").order_by("pk"),
    }
    return render(request, "centre/day.html", context)
