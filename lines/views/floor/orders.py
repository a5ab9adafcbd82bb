"""One order on the floor, and what a supervisor can do to its tasks."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from lines.access import Right
from lines.files import trim
from lines.models import Task, Wave
from lines.services.floor import ledger
from lines.services.floor.journal import release_of
from lines.services.floor.picks import Route, Short
from lines.services.floor.supervision import tasks
from lines.views.base import WAVES, PageRequest, cleaned, ids, page, refusals_as_messages
from lines.views.floor.forms import HandOverForm, ReasonForm, TakeBackForm
from optimisation import InputError

TASKS = Task.objects.select_related("release__line__centre")


@page(WAVES, get=Right.VIEW)
def order_page(request: PageRequest, wave: Wave) -> HttpResponse:
    """`?code=` names the order."""
    release, code = release_of(wave), trim(request.GET.get("code", "")).replace("\0", "")
    own = release.tasks.filter(picks__order=code).distinct().order_by("number")
    lines = [
        (row["sku"], ledger.Totals.of(row)) for row in ledger.lines(release).filter(order=code)
    ]
    context = {
        "wave": wave,
        "plan": wave.plan,
        "release": release,
        "code": code,
        "lines": lines,
        "open": any(units.open for _, units in lines),
        "cancelled": bool(lines) and all(units.cancelled == units.ordered for _, units in lines),
        "routes": [Route.of(task) for task in own.select_related("picker")],
    }
    return render(request, "floor/order.html", context)


@page(TASKS, post=Right.PLAN)
def take_back(request: PageRequest, task: Task) -> HttpResponse:
    with refusals_as_messages(request):
        tasks.give_back(task, user=request.user, **cleaned(TakeBackForm(request.POST)))
        messages.success(request, f"{task} is set aside. Put its picked units back.")
    return redirect("floor", task.release.wave_id)


@page(TASKS, post=Right.PLAN)
def resume(request: PageRequest, task: Task) -> HttpResponse:
    with refusals_as_messages(request):
        tasks.resume(task, user=request.user, **cleaned(ReasonForm(request.POST)))
        messages.success(request, f"{task} will go out again.")
    return redirect("floor", task.release.wave_id)


@page(TASKS, post=Right.PLAN)
def hand_over(request: PageRequest, task: Task) -> HttpResponse:
    with refusals_as_messages(request):
        route = tasks.hand_over(task, user=request.user, **cleaned(HandOverForm(request.POST)))
        messages.success(request, " ".join([f"{task} is with {route.task.picker}.", *route.notes]))
        return redirect("floor", task.release.wave_id)
    return _to_order(task)


@page(TASKS, post=Right.PLAN)
def correct(request: PageRequest, task: Task) -> HttpResponse:
    with refusals_as_messages(request):
        given = cleaned(ReasonForm(request.POST))
        route = tasks.correct(task, shorts=_typed_shorts(request, task), user=request.user, **given)
        messages.success(request, " ".join([f"The shorts of {task} are corrected.", *route.notes]))
    return _to_order(task)


def _typed_shorts(request: PageRequest, task: Task) -> list[Short]:
    """The units missing, from a form with a `short-ID` field for each pick."""
    shorts = []
    for pick in task.picks.all():
        if typed := request.POST.get(f"short-{pick.pk}", "").strip():
            if not ids([typed]):
                raise InputError(f"Type the units missing of {pick.sku} as a whole number.")
            shorts.append(Short(sku=pick.sku, order=pick.order, quantity=int(typed)))
    return shorts


def _to_order(task: Task) -> HttpResponse:
    return redirect(reverse("order", args=[task.release.wave_id], query={"code": task.orders[0]}))
