"""The picker's page, for a phone or a handheld."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from lines.access import Right
from lines.models import DistributionCentre, Task, TaskState, Wave, WaveStatus
from lines.services.errors import Conflict
from lines.services.floor import dispatch
from lines.views.base import CENTRES, WAVES, PageRequest, cleaned, ids, page, refusals_as_messages
from lines.views.forms import PickerNameForm
from optimisation import InputError

NAME_KEY = "picker"


@page(CENTRES, get=Right.PICK)
def waves_to_pick(request: PageRequest, centre: DistributionCentre) -> HttpResponse:
    waves = WAVES.filter(line__centre=centre, status=WaveStatus.PICKING)
    return render(request, "picker/waves.html", {"waves": waves})


@page(WAVES, get=Right.PICK, post=Right.PICK)
def pick(request: PageRequest, wave: Wave) -> HttpResponse:
    """Only a POST changes anything, so a reload or a repeated request is harmless."""
    if request.method == "POST":
        with refusals_as_messages(request):
            if not _act(request, wave):
                return redirect(f"{request.path}?none-left")
        return redirect("pick", wave.pk)

    name = "" if "rename" in request.GET else request.session.get(NAME_KEY, "")
    tasks = Task.objects.filter(release__wave=wave).select_related("release")
    task = tasks.filter(picker__name=name, state=TaskState.ACTIVE).first()
    context = {
        "wave": wave,
        "name": name,
        "form": PickerNameForm(initial={"picker": name or request.user.get_username()}),
        "task": task,
        "picks": _picks(request, task) if task else [],
        "completed": tasks.filter(picker__name=name, state=TaskState.DONE).count(),
        "none_left": "none-left" in request.GET,
    }
    return render(request, "picker/pick.html", context)


def _act(request: PageRequest, wave: Wave) -> bool:
    """Do what the button says. False if the picker asked for a task and none is left."""
    name, action = cleaned(PickerNameForm(request.POST))["picker"], request.POST.get("action")
    tasks = Task.objects.filter(release__wave=wave)
    if name != request.session.get(NAME_KEY):
        request.session[NAME_KEY] = name
        if tasks.filter(picker__name=name, state=TaskState.ACTIVE).exists():
            messages.error(
                request,
                f"{name} already has this task open, perhaps on another device. If that is "
                "someone else, change your name before you pick.",
            )
    for pk in ids(request.POST.getlist("task"))[:1]:
        _hand_in(request, get_object_or_404(tasks, pk=pk), name, give_back=action == "return")
    return action in ("return", "stop") or dispatch.next_task(wave, picker=name) is not None


def _hand_in(request: PageRequest, task: Task, name: str, *, give_back: bool) -> None:
    if give_back:
        dispatch.give_back(task, user=request.user, picker=name)
        return
    if task.picker is None or task.picker.name != name:
        raise Conflict(
            f"{task} was taken back, for another picker. Put its units back on the line."
        )
    shorts = _shorts(request, task)
    recorded = dispatch.complete(task, picker=name, shorts=shorts).shorts
    if _amounts(shorts) - _amounts(recorded):
        messages.error(
            request, f"{task} was already done, so your short was not recorded. Tell a supervisor."
        )


def _amounts(shorts: list[dict[str, Any]]) -> set[tuple[str, str, int]]:
    return {(one["order"], one["sku"], one["quantity"]) for one in shorts if one["quantity"]}


def _shorts(request: PageRequest, task: Task) -> list[dict[str, Any]]:
    shorts = []
    for index, line in enumerate(dispatch.route(task)):
        if typed := request.POST.get(f"short-{index}", "").strip():
            if not ids([typed]):
                raise InputError(f"Type the units missing of {line.sku} as a whole number.")
            shorts.append({"sku": line.sku, "order": line.order, "quantity": int(typed)})
    return shorts


def _picks(request: PageRequest, task: Task) -> list[dict[str, Any]]:
    route = dispatch.route(task)
    known = {sku.code: sku for sku in request.centre.sku_attributes({line.sku for line in route})}
    return [
        {**line._asdict(), "carton": task.carton(line.order), "details": known.get(line.sku)}
        for line in route
    ]
