"""Who a picker is, and the signs that one name stands for two people."""

from django.db.models import QuerySet

from lines.models import Event, EventKind, Picker, Release, Task, TaskState
from lines.services import prepared
from lines.services.errors import Conflict
from lines.services.floor.journal import Journal
from lines.services.floor.picks import Route
from lines.services.prepared import Prepared

MOST_DEVICES = 4  # remembered for one task


def named(release: Release, name: str) -> Picker:
    """The picker of this name, whatever its case; a new one, unsaved, if there is none."""
    alike = _pickers(release.pk, Picker.key_of(name))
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


def in_hand(journal: Journal, task: Task, name: str) -> Picker:
    """The picker who holds the task, or completed it.

    Raises:
        Conflict: That is not this one. The message says what to do with the units in hand.
    """
    if not task.ended:
        journal.require_open("Put back on the line what is not recorded, and stop picking.")
    if task.picker and task.picker.key == Picker.key_of(name):
        return task.picker
    partings = (EventKind.TASK_RETURNED, EventKind.TASK_HANDED_OVER)
    events = Event.objects.filter(wave=journal.release.wave_id, kind__in=partings)
    for event in events.filter(detail__task=task.pk).order_by("-number"):
        detail = event.detail
        if Picker.key_of(detail.get("previous_picker", detail["picker"])) == Picker.key_of(name):
            raise Conflict(
                f"{task} was taken back. Put back on the line all that you took for it."
                if event.kind == EventKind.TASK_RETURNED
                else f"{task} was handed over to {detail['picker']}. Put back what is not "
                "recorded, and give them the cartons.",
                code="not_your_task",
            )
    return holder(task, name)


def seen(journal: Journal, who: Picker, position: int, *, away: bool = False) -> None:
    who.position, who.last_seen, who.away = position, journal.now, away
    if who.pk:
        prepared.update(who, "position", "last_seen", "away")
    else:
        who.save()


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
        for (line,) in _other_lines(task.release.line.centre_id, task.release_id, picker.key)
    ]
    if len(task.devices) > 1:
        route.notes.append(
            f"{picker.name} has this task open on another device too. If that is someone else, "
            "only one may pick it, and the other must use another name."
        )
    return route


def held_elsewhere(centre_id: int, release_id: int) -> QuerySet[Task]:
    """The tasks in hand on the centre's other lines."""
    others = Release.objects.filter(closed_at=None, line__centre=centre_id).exclude(pk=release_id)
    return Task.objects.filter(state=TaskState.ACTIVE, picker__release__in=others)


def open_task(release: Release, picker: Picker) -> Task | None:
    if picker.pk and (task := _open_task.first(picker.pk)):
        task.release, task.picker = release, picker
        return task
    return None


@Prepared
def _pickers(release_id: int, key: str) -> QuerySet[Picker]:
    return Picker.objects.filter(release=release_id, key=key)


@Prepared
def _open_task(picker_id: int) -> QuerySet[Task]:
    return Task.objects.filter(picker=picker_id, state=TaskState.ACTIVE)


@Prepared
def _other_lines(centre_id: int, release_id: int, key: str) -> QuerySet[Task, tuple[str]]:
    held = held_elsewhere(centre_id, release_id).filter(picker__key=key)
    return held.values_list("release__line__code")
