from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, F, FloatField, Q, QuerySet, Sum
from django.http import HttpResponse
from django.shortcuts import redirect, render

from lines.access import Right
from lines.models import DistributionCentre, Wave, WaveStatus
from lines.views.activity import activity
from lines.views.base import CENTRES, PageRequest, page
from lines.views.forms import WaveFilterForm
from lines.views.schedule.board import show_board

PAGE_SIZE = 25
FILTERS = {
    "line": "line",
    "status": "status",
    "since": "created_at__date__gte",
    "until": "created_at__date__lte",
}


@page(CENTRES, get=Right.ENTER)
def centre_page(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    """The board, once the centre schedules. Before that, or with a filter, its waves."""
    if not request.may["view"]:
        return redirect("waves_to_pick", centre.pk)
    if request.GET.keys() <= {"day"} and centre.schedules.exists():
        return show_board(request, centre)
    return _show_waves(request, centre)


@page(CENTRES, get=Right.VIEW)
def wave_list(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    return _show_waves(request, centre)


def _show_waves(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    busy = activity(centre)
    form = WaveFilterForm(centre, request.GET)
    form.is_valid()
    chosen = {FILTERS[name]: value for name, value in form.cleaned_data.items() if value}
    waves = Wave.objects.filter(line__centre=centre, **chosen)
    listed = waves.select_related("line", "plan__outcome").defer("layout", "plan__document")
    context = {
        "activity": busy,
        "section": "waves",
        "form": form,
        "filtered": bool(chosen),
        "has_lines": centre.lines.exists(),
        "totals": _totals(waves),
        "page": Paginator(listed, PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "centre/centre.html", context)


def _totals(waves: QuerySet[Wave]) -> dict[str, Any]:
    saved = F("plan__baseline_distance") - F("plan__distance")
    return waves.aggregate(
        planned=Count("plan"),
        simulated=Count("plan__outcome"),
        generated=Count("plan", filter=Q(synthetic=True)),
        picking=Count("pk", filter=Q(status=WaveStatus.PICKING)),
        done=Count("pk", filter=Q(status=WaveStatus.DONE)),
        baseline=Sum("plan__baseline_distance", default=0),
        distance_saved=Sum(saved, default=0),
        unmeasured=Count("plan", filter=Q(line__position_metres=None)),
        metres_saved=Sum(saved * F("line__position_metres"), default=0, output_field=FloatField()),
        hours_saved=Sum("plan__outcome__picker_hours_saved", default=0),
    )
