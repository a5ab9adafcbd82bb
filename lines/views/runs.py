from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme

from lines.access import Right
from lines.models import DistributionCentre, Run
from lines.services.runs import queue, workers
from lines.views.activity import activity
from lines.views.base import CENTRES, PageRequest, page, refusals_as_messages

PAGE_SIZE = 50
RUNS = Run.objects.select_related("centre")


@page(CENTRES, get=Right.VIEW)
def run_list(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    listed = centre.runs.select_related("wave", "requested_by").defer("wave__layout")
    context = {
        "activity": activity(centre),
        "workers": workers.alive().count(),
        "open_count": centre.runs.filter(status__in=Run.OPEN).count(),
        "page": Paginator(listed, PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "runs/list.html", context)


@page(RUNS, post=Right.PLAN)
def cancel(request: PageRequest, run: Run) -> HttpResponse:
    queue.cancel(run, user=request.user)
    return _back(request, run)


@page(RUNS, post=Right.PLAN)
def retry(request: PageRequest, run: Run) -> HttpResponse:
    with refusals_as_messages(request):
        queue.retry(run, user=request.user)
    return _back(request, run)


def _back(request: PageRequest, run: Run) -> HttpResponse:
    came_from = request.headers.get("Referer", "")
    if url_has_allowed_host_and_scheme(came_from, {request.get_host()}):
        return redirect(came_from)
    return redirect("runs", run.centre_id)
