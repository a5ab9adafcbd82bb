"""The picker's page, for a phone or a handheld."""

import secrets
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from lines.access import Right
from lines.models import DistributionCentre, EventKind, Picker, Task, TaskState, Wave, WaveStatus
from lines.services.errors import Conflict
from lines.services.floor import dispatch, pickers, tasks
from lines.services.floor.picks import Route
from lines.views.base import CENTRES, WAVES, PageRequest, cleaned, ids, page, refusals_as_messages
from lines.views.floor.forms import PickerNameForm, ReasonForm
from lines.views.floor.orders import typed_shorts

NAME_KEY, DEVICE_KEY = "picker", "device"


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
    own = Task.objects.filter(release__wave=wave, picker__key=Picker.key_of(name))
    task = own.select_related("release", "picker").filter(state=TaskState.ACTIVE).first()
    route = pickers.checked(Route.of(task)) if task else None
    context = {
        "wave": wave,
        "name": name,
        "form": PickerNameForm(initial={"picker": name or request.user.get_username()}),
        "task": task,
        "route": route,
        "picks": _picks(request, route) if route else [],
        "completed": own.filter(state=TaskState.DONE).count(),
        "none_left": "none-left" in request.GET,
        "closing": wave.closed_early and wave.events.filter(kind=EventKind.CLOSED_EARLY).first(),
    }
    return render(request, "picker/pick.html", context)


def _act(request: PageRequest, wave: Wave) -> bool:
    """Do what the button says. False if the picker asked for a task and none is left."""
    name, action = cleaned(PickerNameForm(request.POST))["picker"], request.POST.get("action")
    if name != request.session.get(NAME_KEY):
        request.session[NAME_KEY] = name
    device = request.session.setdefault(DEVICE_KEY, secrets.token_hex(6))
    for pk in ids(request.POST.getlist("task"))[:1]:
        _hand_in(request, get_object_or_404(Task, release__wave=wave, pk=pk), name, action)
    if action in ("return", "stop"):
        return True
    return dispatch.next_task(wave, picker=name, device=device) is not None


def _hand_in(request: PageRequest, task: Task, name: str, action: str | None) -> None:
    if action == "return":
        tasks.give_back(task, user=request.user, picker=name, **cleaned(ReasonForm(request.POST)))
        return
    if not task.release.closed_at and (not task.picker or task.picker.key != Picker.key_of(name)):
        raise Conflict(
            f"{task} is now with {task.picker}. Give them what you have picked for it."
            if task.picker and _handed_over(task, name)
            else f"{task} was taken back, for another picker. Put its units back on the line."
        )
    shorts = typed_shorts(request, task)
    done = dispatch.complete(task, picker=name, shorts=shorts, leaving=action == "stop")
    for warning in done.warnings:
        messages.error(request, warning)
    if done.put_back:
        units = (
            f"{p.taken or p.quantity} of {p.sku} at position {p.position}" for p in done.put_back
        )
        messages.error(request, f"Put back: {'; '.join(units)}.")


def _handed_over(task: Task, name: str) -> bool:
    events = task.release.wave.events.filter(kind=EventKind.TASK_HANDED_OVER, detail__task=task.pk)
    givers = (Picker.key_of(event.detail["previous_picker"]) for event in events)
    return Picker.key_of(name) in givers


def _picks(request: PageRequest, route: Route) -> list[dict[str, Any]]:
    known = request.centre.skus_by_code({pick.sku for pick in route.picks})
    return [
        {"pick": pick, "carton": route.task.carton(pick.order), "details": known.get(pick.sku)}
        for pick in route.picks
    ]
