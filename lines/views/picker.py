"""The picker's page, for a phone or a handheld."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from lines.access import Right
from lines.models import DistributionCentre, Task, TaskState, Wave, WaveStatus
from lines.services import dispatch, skus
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
    """Only a POST changes anything, so a reload or a second tap is harmless."""
    if request.method == "POST":
        with refusals_as_messages(request):
            if not _act(request, wave):
                return redirect(f"{request.path}?none-left")
        return redirect("pick", wave.pk)

    name = request.session.get(NAME_KEY, request.user.get_username())
    tasks = Task.objects.filter(release__wave=wave).select_related("release")
    task = tasks.filter(picker__name=name, state=TaskState.ACTIVE).first()
    context = {
        "wave": wave,
        "name": name,
        "form": PickerNameForm(initial={"picker": name}),
        "task": task,
        "picks": _picks(request, task) if task else [],
        "completed": tasks.filter(picker__name=name, state=TaskState.DONE).count(),
        "none_left": "none-left" in request.GET,
    }
    return render(request, "picker/pick.html", context)


def _act(request: PageRequest, wave: Wave) -> bool:
    """Do what the button says. False if the picker asked for a task and none is left."""
    name = request.session[NAME_KEY] = cleaned(PickerNameForm(request.POST))["picker"]
    action = request.POST.get("action")
    for pk in ids(request.POST.getlist("task"))[:1]:
        task = get_object_or_404(Task, pk=pk, release__wave=wave)
        if action == "return":
            dispatch.give_back(task, user=request.user, picker=name)
        else:
            dispatch.complete(task, picker=name, shorts=_shorts(request, task))
    return action in ("return", "stop") or dispatch.next_task(wave, picker=name) is not None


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
    known = {sku.code: sku for sku in skus.attributes(request.centre, {line.sku for line in route})}
    return [
        {**line._asdict(), "carton": task.carton(line.order), "details": known.get(line.sku)}
        for line in route
    ]
