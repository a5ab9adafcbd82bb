"""The board: the centre's lines down, its working days across, and what the schedule saves."""

from datetime import date, timedelta
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from lines.access import Right
from lines.models import DistributionCentre, RunKind, Schedule, WaveStatus
from lines.services.centres import shifts
from lines.services.scheduling import backlog, schedules
from lines.views.activity import activity
from lines.views.base import CENTRES, PageRequest, cleaned, ids, page, refusals_as_messages
from lines.views.schedule.bars import bars
from lines.views.schedule.forms import FirstDayForm, ScheduleForm
from lines.views.schedule.timeline import Timeline, page_before
from optimisation import scheduling
from optimisation.scheduling.inputs import YEARS
from optimisation.wording import counted

KEPT_OPTIONS = ("keep_together", "carton_price", "oldest_first", "allow_idle")
LATE_SHOWN = 200
WAVES_UNFOLDED = 8


@page(CENTRES, get=Right.VIEW, post=Right.PLAN)
def board(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    """A POST schedules the backlog."""
    if request.method == "POST":
        with refusals_as_messages(request):
            options = cleaned(ScheduleForm(centre, request.POST))
            lines = list(options.pop("lines", ()))
            schedules.request_schedule(centre, options, user=request.user, lines=lines)
        return redirect("board", centre.pk)
    return show_board(request, centre)


def show_board(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    busy, schedule = activity(centre), schedules.latest(centre)
    result, lines = schedule.load() if schedule else None, list(centre.lines.all())
    calendar = shifts.calendar_of(centre)
    context: dict[str, Any] = {
        "section": "board",
        "activity": busy,
        "run": centre.runs.filter(kind=RunKind.SCHEDULE).first(),
        "schedule": schedule,
        "result": result,
        "backlog": backlog.totals(centre),
        "has_lines": bool(lines),
        "calendar": calendar,
        "form": ScheduleForm(centre, initial={"lines": lines, **last_options(schedule)}),
    }
    if schedule and result:
        context["next_numbers"] = schedules.next_numbers(schedule, result)
        context["saved"] = result.baseline.picker_hours - result.picker_hours
        context["late"] = result.late[:LATE_SHOWN]
    if calendar and lines:
        first = _first_day(request, result)
        timeline = Timeline.starting(first, calendar)
        waves, now = bars(centre, calendar, timeline, schedule, result), timezone.now()
        context |= {
            "timeline": timeline,
            "rows": [(line, [bar for bar in waves if bar.line == line.pk]) for line in lines],
            "waves": waves,
            "folded": len(waves) > WAVES_UNFOLDED,
            "now": round(timeline.at(now), 3)
            if first <= timezone.localdate() and now <= timeline.closes
            else None,
            "overtaken": any(bar.wave is None and bar.start < now for bar in waves),
            "live": any(bar.state == WaveStatus.PICKING for bar in waves),
            "earlier": page_before(first, calendar),
            "later": calendar.local(timeline.days[-1].opens).date() + timedelta(1),
        }
    return render(request, "schedule/board.html", context)


@page(Schedule.objects.select_related("centre").defer("draft", "results"), post=Right.PLAN)
def accept(request: PageRequest, schedule: Schedule) -> HttpResponse:
    with refusals_as_messages(request):
        numbers = ids(request.POST.getlist("wave")) or None
        if made := schedules.accept(schedule, user=request.user, numbers=numbers):
            names = ", ".join(str(booking.wave) for booking in made)
            messages.success(request, f"Made {counted(len(made), 'wave')}: {names}.")
    return redirect("board", schedule.centre_id)


def last_options(schedule: Schedule | None) -> dict[str, Any]:
    """The planner's wishes, which carry over to the next schedule."""
    options = schedule and schedule.load_options()
    return {name: value for name in KEPT_OPTIONS if (value := getattr(options, name, None))}


def _first_day(request: PageRequest, result: scheduling.Schedule | None) -> date:
    form = FirstDayForm(request.GET)
    if form.is_valid() and (day := form.cleaned_data["day"]) and day.year in YEARS:
        return day
    today = timezone.localdate()
    return max(today, result.start.date()) if result else today
