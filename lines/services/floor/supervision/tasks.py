"""Stepping in on one task: returning it, sending it out again, handing it over, correcting it.

Each may be repeated, and is recorded with its `user` and `reason`.
"""

from collections.abc import Sequence

from django.contrib.auth.models import User

from lines.models import EventKind, Pick, Task, TaskState
from lines.services.errors import Conflict
from lines.services.floor import pickers, pool, regrouping, stock
from lines.services.floor.journal import Journal, changing
from lines.services.floor.picks import ENTRY, Route, Short, match_shorts, units_missing


def give_back(task: Task, *, user: User, picker: str | None = None, reason: str = "") -> Route:
    """Set an open task aside, whole: what was taken for it goes back on the line.

    It goes out again when nothing else is left, or on `resume`. With `picker`, it is returned
    only if it is still that picker's.

    Raises:
        Conflict: The task is done, or another picker's.
    """
    wave_id = task.release.wave_id
    with changing(wave_id, user=user, reason=reason, action="returned task") as journal:
        task = journal.task(task)
        if task.state == TaskState.PENDING or (
            task.state == TaskState.CANCELLED and not task.picker
        ):
            return Route.of(task)
        who = pickers.holder(task, picker)
        _require_unended(task, "go back")
        journal.note(EventKind.TASK_RETURNED, task=task.pk, picker=who.name, orders=task.orders)
        spent = _undo_picks(task)
        task.cartons = []
        task.stickers.all().delete()
        task.set_aside_at, task.set_aside_reason = journal.now, reason
        take_from_picker(journal, task)
        for pick in spent:
            regrouping.remove_pick(journal, pick)
        journal.close_if_finished()
        return Route.of(journal.task(task))


def resume(task: Task, *, user: User, reason: str = "") -> Route:
    """Put a task that was set aside back among the others. Any other task stays as it is.

    Raises:
        Conflict: The wave is closed.
    """
    pool.load_solvers(task.release.wave_id)
    with changing(task.release.wave_id, user=user, reason=reason, action="resumed task") as journal:
        task = journal.task(task)
        if task.set_aside_at:
            journal.require_open()
            task.set_aside_at = None
            task.save(update_fields=["set_aside_at"])
            journal.note(EventKind.TASK_RESUMED, task=task.pk, orders=task.orders)
            pool.revise(journal.release)
        return Route.of(journal.task(task))


def hand_over(task: Task, *, picker: str, user: User, reason: str = "") -> Route:
    """Give an open task to another picker, who goes on from its last confirmed pick.

    Raises:
        Conflict: Nobody has the task in hand, or `picker` has another.
    """
    wave_id = task.release.wave_id
    with changing(wave_id, user=user, reason=reason, action="handed over task") as journal:
        task, taker = journal.task(task), pickers.named(journal.release, picker)
        route, giver = Route.of(task), task.picker
        if giver == taker:
            return pickers.checked(route)
        _require_unended(task, "be handed over")
        if giver is None:
            raise Conflict(f"Nobody has task {task.pk} in hand.", code="not_in_hand")
        if held := pickers.open_task(journal.release, taker):
            raise Conflict(
                f"{taker.name} has {held} in hand, and must complete or return that first.",
                code="picker_busy",
            )
        taker.position = route.confirmed[-1].position if route.confirmed else task.origin or ENTRY
        taker.last_seen, taker.away, giver.away = journal.now, False, True
        taker.save()
        giver.save(update_fields=["away"])
        task.picker, task.devices = taker, []
        task.save(update_fields=["picker", "devices"])
        journal.note(
            EventKind.TASK_HANDED_OVER,
            task=task.pk,
            orders=task.orders,
            picker=taker.name,
            previous_picker=giver.name,
        )
        return pickers.checked(route)


def correct(task: Task, *, shorts: Sequence[Short], user: User, reason: str = "") -> Route:
    """Replace a done task's shorts, also after its wave has closed.

    Raises:
        InputError: A short does not fit the task's picks.
        Conflict: The task is not done, or a short that it no longer has was picked again.
    """
    pool.load_solvers(task.release.wave_id)
    wave_id = task.release.wave_id
    with changing(wave_id, user=user, reason=reason, action="corrected task") as journal:
        route = Route.of(task := journal.task(task))
        if task.state != TaskState.DONE:
            raise Conflict(
                f"Task {task.pk} is {task.state}. Only a done task can be corrected.",
                code="task_not_done",
            )
        picks = [pick for pick in route.all_picks if not pick.cancelled]
        missing, before = match_shorts(picks, shorts), units_missing(picks)
        for pick in picks:
            if pick.missing != missing.get(pick, 0):
                stock.set_taken(journal, pick, pick.quantity - missing.get(pick, 0))
        if (after := units_missing(picks)) != before:
            journal.note(
                EventKind.TASK_CORRECTED,
                task=task.pk,
                orders=task.orders,
                before=before,
                shorts=after,
            )
            journal.packed.append(route)
            journal.close_if_finished()
            if place := journal.release.remainder_place:
                route.notes.append(f"The remainder is already {place}, which this does not change.")
        return route


def take_from_picker(journal: Journal, task: Task) -> None:
    """Make an open task pending again, less its orders that were cancelled meanwhile."""
    route = Route.of(task)
    task.state, task.steps, task.devices = TaskState.PENDING, 0, []
    task.picker = task.started_at = task.origin = None
    route.count()
    task.save()
    if route.cancelled_orders:
        regrouping.drop_orders(journal, {task: route.cancelled_orders})


def _undo_picks(task: Task) -> list[Pick]:
    """Make the task's picks open again. Returns those that have no units left."""
    confirmed = list(task.picks.exclude(taken=None))
    for pick in confirmed:
        pick.quantity -= pick.reopened  # those units are another task's by now
        pick.taken, pick.reopened, pick.picker, pick.at, pick.carton = None, 0, "", None, 1
        pick.save()
    return [pick for pick in confirmed if not pick.quantity]


def _require_unended(task: Task, action: str) -> None:
    if task.ended:
        raise Conflict(f"Task {task.pk} is {task.state}, so it cannot {action}.", code="task_done")
