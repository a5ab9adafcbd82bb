"""A picker's own calls: asking for a task, and completing it. Each may be repeated."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db.models import F

from lines.models import EventKind, Pick, Picker, Task, TaskState, Verification, Wave
from lines.models.events import Units
from lines.services import prepared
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

SET_ON_STARTING = (
    *("state", "picker", "devices", "origin", "steps", "started_at", "set_aside_at"),
    *("pick_count", "order_count"),
)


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
        if task := pickers.open_task(release, who):
            pickers.note_device(journal, task, device)
            return pickers.checked(Route.of(task))
        who.position = who.position if position is None else position
        if task := pool.take(release, who.position):
            task.devices = [device] if device else []
            return pickers.checked(_start(journal, task, who))
        stock.give_up_waiting(journal)
        return None


def complete(
    task: Task,
    *,
    picker: str,
    shorts: Sequence[Short] = (),
    leaving: bool = False,
    ago: timedelta = timedelta(),
) -> Route:
    """End a task. Its open picks count as taken, less the shorts. The last task closes the wave.

    A repeat changes nothing, and warns if its shorts differ from the first call's.

    Args:
        task: The task in the picker's hands.
        picker: Their name.
        shorts: The units that were missing.
        leaving: The picker will take no further task for now.
        ago: How long ago it was done.

    Raises:
        InputError: A short does not fit the task's picks.
        Conflict: The task is not this picker's, its wave was closed early, or the line
            verifies picks and some are not confirmed.
    """
    with changing(task.release.wave_id) as journal:
        route = Route.of(journal.task(task))
        who = pickers.in_hand(journal, route.task, picker)
        task = route.task
        if task.ended:
            if not _same_report(route, shorts):
                route.notes.append(
                    f"{task} was already done, so these shorts were not recorded. "
                    "A supervisor can correct them."
                )
            return route

        missing = match_shorts(route.all_picks, shorts)
        _require_verified(route, missing)
        at = journal.moment(ago, after=[task.started_at, *(pick.at for pick in route.all_picks)])
        _confirm_the_rest(journal, route, who, missing, at)
        dropped = route.cancelled_orders == task.orders
        task.state = TaskState.CANCELLED if dropped else TaskState.DONE
        task.completed_at, task.reported_shorts = at, _report(missing)
        prepared.update(task, "state", "completed_at", "reported_shorts")
        pickers.seen(
            journal, who, route.picks[-1].position if route.picks else who.position, away=leaving
        )
        journal.note(
            EventKind.TASK_DROPPED if dropped else EventKind.TASK_DONE,
            task=task.pk,
            picker=who.name,
            orders=[
                order for order in task.orders if dropped or order not in route.cancelled_orders
            ],
            shorts=units_missing(route.all_picks),
        )
        journal.packed.append(route)
        journal.close_if_finished()
        return route


def _start(journal: Journal, task: Task, who: Picker) -> Route:
    release = journal.release
    pickers.seen(journal, who, who.position)
    task.state, task.picker, task.origin = TaskState.ACTIVE, who, who.position
    task.started_at, task.set_aside_at = journal.now, None
    route = Route.of(task)
    stock.skip_empty(journal, route.all_picks)
    route.count()
    task.steps = int(steps_from(release, who.position)[route.picks[-1].position - 1])
    prepared.update(task, *SET_ON_STARTING)
    release.started_at = release.started_at or journal.now
    journal.note(EventKind.TASK_STARTED, task=task.pk, picker=who.name, orders=task.orders)
    return route


def _require_verified(route: Route, missing: dict[Pick, int]) -> None:
    """A pick that is wholly short has nothing to verify."""
    if route.task.release.line.verification == Verification.NONE:
        return
    if left := [p for p in route.picks if p.is_open and missing.get(p) != p.quantity]:
        raise Conflict(
            f"This line verifies each pick, and {left[0].sku} at position "
            f"{route.task.release.labels.name(left[0].position)} is not confirmed yet.",
            code="unconfirmed_picks",
        )


def _confirm_the_rest(
    journal: Journal, route: Route, who: Picker, missing: dict[Pick, int], at: datetime
) -> None:
    whole = [pick for pick in route.all_picks if pick.is_open and pick not in missing]
    for pick in (*whole, *(pick for pick in missing if pick.taken is None)):
        pick.picker, pick.at, pick.carton = who.name, at, route.open_carton(pick.order)
    for carton in {pick.carton for pick in whole}:
        rows = Pick.objects.filter(pk__in=[pick.pk for pick in whole if pick.carton == carton])
        rows.update(taken=F("quantity"), picker=who.name, at=at, carton=carton)
    for pick in whole:
        pick.taken = pick.quantity
    for pick, quantity in missing.items():
        if not pick.skipped:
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
