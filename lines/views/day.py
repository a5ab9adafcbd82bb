"""The result of planning a day, and accepting it."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from lines.access import Right
from lines.downloads import download
from lines.models import Allocation
from lines.services.planning import allocations, exports
from lines.views.activity import activity
from lines.views.base import PageRequest, page, refusals_as_messages
from optimisation.allocation.summary import AllocationResult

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
    result, lengths = allocation.load(), dict(allocation.lines.values_list("pk", "position_metres"))
    context = {
        "activity": activity(allocation.centre, allocation),
        "allocation": allocation,
        "result": result,
        "metres": result and _in_metres(result, lengths),
        "parts": result and [(part, lengths.get(part.line)) for part in result.waves],
        "run": allocation.runs.first(),
        "waves": allocation.waves.select_related("line").order_by("pk"),
    }
    return render(request, "centre/day.html", context)


def _in_metres(result: AllocationResult, lengths: dict[int, float | None]) -> list[float]:
    """The baseline's walk and the result's, if all their lines have the length of a position."""
    splits = result.baseline, result
    if not all(lengths.get(part.line) for split in splits for part in split.waves):
        return []
    return [sum(p.distance * (lengths[p.line] or 0) for p in split.waves) for split in splits]
