"""Who a picker is, and the signs that one name stands for two people."""

from django.db.models import QuerySet

from lines.models import EventKind, Picker, Release, Task, TaskState
from lines.services.errors import Conflict
from lines.services.floor.journal import Journal
from lines.services.floor.picks import Route

MOST_DEVICES = 4  # remembered for one task


def named(release: Release, name: str) -> Picker:
    """The picker of this name, whatever its case; a new one, unsaved, if there is none."""
    alike = list(release.pickers.filter(key=Picker.key_of(name)))
    # A release made by 0.1.0 may have both `ana` and `Ana`.
    alike.sort(key=lambda picker: picker.name != name)
    return alike[0] if alike else Picker(release=release, name=name, key=Picker.key_of(name))


def holder(task: Task, expected: str | None) -> Picker:
    """The task's picker. Raises `Conflict` if it has none, or another than `expected`."""
    if task.picker is None:
        where = "is in the pool" if task.state == TaskState.PENDING else "has ended"
        raise Conflict(
            f"Task {task.pk} {where}, and is not with {expected}. Ask for the next task.",
            code="not_your_task",
        )
    if expected is not None and task.picker.key != Picker.key_of(expected):
        raise Conflict(
            f"Task {task.pk} went to {task.picker.name}, not to {expected}.", code="not_your_task"
        )
    return task.picker


def note_device(journal: Journal, task: Task, device: str) -> None:
    """Remember that this device, too, has asked for an open task."""
    if not device or device in task.devices or len(task.devices) >= MOST_DEVICES:
        return
    task.devices = [*task.devices, device]
    task.save(update_fields=["devices"])
    if len(task.devices) > 1:
        name = holder(task, None).name
        journal.note(EventKind.NAME_SHARED, task=task.pk, orders=task.orders, picker=name)


def checked(route: Route) -> Route:
    """The route, with a note of each sign that someone else picks under its picker's name."""
    task, picker = route.task, route.task.picker
    if picker is None or task.ended:
        return route
    route.notes += [
        f"{picker.name} also has a task open on line {line}. If that is someone else, one of "
        "them must use another name."
        for line in held_elsewhere(task.release)
        .filter(picker__key=picker.key)
        .values_list("release__line__code", flat=True)
    ]
    if len(task.devices) > 1:
        route.notes.append(
            f"{picker.name} has this task open on another device too. If that is someone else, "
            "only one may pick it, and the other must use another name."
        )
    return route


def held_elsewhere(release: Release) -> QuerySet[Task]:
    """The tasks in hand on the centre's other lines."""
    others = Release.objects.filter(closed_at=None, line__centre__lines=release.line_id)
    return Task.objects.filter(state=TaskState.ACTIVE, release__in=others.exclude(pk=release.pk))
