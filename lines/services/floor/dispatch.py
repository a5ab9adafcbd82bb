"""A picker's own calls: asking for a task, confirming its picks, completing it.

Each may be repeated.
"""

from collections.abc import Sequence
from datetime import datetime

from lines.models import EventKind, Pick, Picker, Task, TaskState, Wave
from lines.models.events import Units
from lines.services.errors import Conflict
from lines.services.floor import pickers, pool, stock
from lines.services.floor.journal import Journal, changing
from lines.services.floor.picks import (
    ENTRY,
    Route,
    Short,
    match_shorts,
    steps_from,
    units,
    units_missing,
)
from optimisation import InputError

PUT_BACK = "Put back on the line what you have not confirmed, and stop picking."


def next_task(
    wave: Wave, *, picker: str, position: int | None = None, device: str = ""
) -> Route | None:
    """Give a picker their open task, or else a new one.

    Args:
        wave: A released wave.
        picker: Any name; a new one joins the team at the entry.
        position: Where the picker stands, if not where their last task ended.
        device: What is asking, so that two devices under one name can be noticed.

    Returns:
        The task with its picks, or None when there is nothing to give.

    Raises:
        InputError: The line has no such position.
        Conflict: The wave is not released.
    """
    with changing(wave.pk) as journal:
        release = journal.release
        if position is not None and not ENTRY <= position <= release.locations:
            raise InputError(
                f"The line's positions are 1 to {release.locations}; 0 is the entry.",
                field="position",
            )
        if release.closed_at:
            return None
        who = pickers.named(release, picker)
        if who.pk and (task := who.tasks.filter(state=TaskState.ACTIVE).first()):
            task.release = release
            pickers.note_device(journal, task, device)
            return pickers.checked(Route.of(task))
        who.position = who.position if position is None else position
        if task := pool.take(release, who.position):
            task.devices = [device] if device else []
            return pickers.checked(_start(journal, task, who))
        stock.give_up_waiting(journal)
        return None


def confirm_pick(
    task: Task, *, picker: str, position: int, order: str, quantity: int, at: datetime | None = None
) -> Route:
    """Record the units taken for one pick of an open task. Fewer than asked are short.

    Args:
        task: The task in the picker's hands.
        picker: Their name.
        position: Where they picked.
        order: The order that they picked for.
        quantity: The units taken. Another figure for the same pick corrects the first.
        at: When, if not now.

    Raises:
        InputError: The task has no such pick, or asks for fewer units.
        Conflict: The task is not this picker's, is done, or its wave is closed.
    """
    with changing(task.release.wave_id) as journal:
        route, who = _in_hand(journal, task, picker)
        task, pick = route.task, _find(route, position, order, quantity)
        if pick.taken == quantity:
            return route
        if task.ended:
            raise Conflict(
                f"Task {task.pk} is done. A supervisor can correct its shorts.", code="task_done"
            )
        pick.picker, pick.at = (
            who.name,
            min(max(at or journal.now, task.started_at or journal.now), journal.now),
        )
        stock.set_taken(journal, pick, quantity)
        _seen(journal, who, position)
        journal.note(
            EventKind.PICK_CONFIRMED,
            task=task.pk,
            picker=who.name,
            position=position,
            **units(pick, quantity),
        )
        return route


def complete(
    task: Task, *, picker: str, shorts: Sequence[Short] = (), leaving: bool = False
) -> Route:
    """End a task. Its open picks count as taken, less the shorts. The last task closes the wave.

    A repeat changes nothing, and warns if its shorts differ from the first call's.

    Args:
        task: The task in the picker's hands.
        picker: Their name.
        shorts: The units that were missing.
        leaving: The picker will take no further task for now.

    Raises:
        InputError: A short does not fit the task's picks.
        Conflict: The task is not this picker's, or its wave was closed early.
    """
    with changing(task.release.wave_id) as journal:
        route, who = _in_hand(journal, task, picker)
        task = route.task
        if task.ended:
            if not _same_report(route, shorts):
                route.notes.append(
                    f"{task} was already done, so these shorts were not recorded. "
                    "A supervisor can correct them."
                )
            return route

        missing = match_shorts(route.all_picks, shorts)
        _confirm_the_rest(journal, route, who, missing)
        dropped = route.cancelled_orders == task.orders
        task.state = TaskState.CANCELLED if dropped else TaskState.DONE
        task.completed_at, task.reported_shorts = journal.now, _report(missing)
        task.save(update_fields=["state", "completed_at", "reported_shorts"])
        _seen(journal, who, route.picks[-1].position if route.picks else who.position, away=leaving)
        journal.note(
            EventKind.TASK_DROPPED if dropped else EventKind.TASK_DONE,
            task=task.pk,
            picker=who.name,
            orders=[
                order for order in task.orders if dropped or order not in route.cancelled_orders
            ],
            shorts=units_missing(route.all_picks),
        )
        journal.close_if_finished()
        return route


def _start(journal: Journal, task: Task, who: Picker) -> Route:
    release = journal.release
    _seen(journal, who, who.position)
    task.state, task.picker, task.origin = TaskState.ACTIVE, who, who.position
    task.started_at, task.set_aside_at = journal.now, None
    route = Route.of(task)
    stock.skip_empty(journal, route.all_picks)
    route.count()
    task.steps = int(steps_from(release, who.position)[route.picks[-1].position - 1])
    task.save()
    release.started_at = release.started_at or journal.now
    journal.note(EventKind.TASK_STARTED, task=task.pk, picker=who.name, orders=task.orders)
    return route


def _in_hand(journal: Journal, task: Task, picker: str) -> tuple[Route, Picker]:
    task = journal.task(task)
    if not task.ended:
        journal.require_open(PUT_BACK)
    return Route.of(task), pickers.holder(task, picker)


def _seen(journal: Journal, who: Picker, position: int, *, away: bool = False) -> None:
    who.position, who.last_seen, who.away = position, journal.now, away
    who.save()


def _find(route: Route, position: int, order: str, quantity: int) -> Pick:
    for pick in route.all_picks:
        if (pick.position, pick.order) == (position, order):
            if quantity > pick.quantity:
                raise InputError(
                    f"Order {order} wants {pick.quantity} of SKU {pick.sku}, not {quantity}.",
                    field="quantity",
                )
            return pick
    raise InputError(
        f"This task has no pick at position {position} for order {order}.",
        field="position" if order in route.task.orders else "order",
    )


def _confirm_the_rest(
    journal: Journal, route: Route, who: Picker, missing: dict[Pick, int]
) -> None:
    whole = [pick for pick in route.all_picks if pick.is_open and pick not in missing]
    stock.take_whole(whole, who.name, journal.now)
    for pick, quantity in missing.items():
        if not pick.skipped:
            pick.picker, pick.at = pick.picker or who.name, pick.at or journal.now
            stock.set_taken(journal, pick, pick.quantity - quantity)


def _report(missing: dict[Pick, int]) -> list[Units]:
    return [units(pick, quantity) for pick, quantity in missing.items() if quantity]


def _same_report(route: Route, shorts: Sequence[Short]) -> bool:
    try:
        again = _report(match_shorts(route.all_picks, shorts))
    except InputError:
        return False
    first, second = (
        {(short["order"], short["sku"], short["quantity"]) for short in report}
        for report in (route.task.reported_shorts, again)
    )
    return first == second
