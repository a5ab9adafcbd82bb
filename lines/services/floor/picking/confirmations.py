"""A picker's calls within a task: confirming and undoing picks, and starting cartons.

Each may be repeated, and may come late, from a device that was offline.
"""

from datetime import timedelta

from lines.models import EventKind, Pick, Picker, Task
from lines.models.tasks import Part
from lines.services.errors import Conflict
from lines.services.floor import cartons, pickers, stock
from lines.services.floor.journal import Journal, NotedRefusal, changing
from lines.services.floor.picking.verification import verify
from lines.services.floor.picks import Route, units
from optimisation import InputError


def confirm_pick(
    task: Task,
    *,
    picker: str,
    position: int,
    order: str,
    quantity: int,
    check: str | None = None,
    ago: timedelta = timedelta(),
) -> Route:
    """Record the units taken for one pick of an open task. Fewer than asked are short.

    Args:
        task: The task in the picker's hands.
        picker: Their name.
        position: Where they picked.
        order: The order that they picked for.
        quantity: The units taken. Another figure for the same pick corrects the first.
        check: What they scanned or typed there.
        ago: How long ago they picked.

    Raises:
        InputError: The task has no such pick, or asks for fewer units.
        NotedRefusal: The check is wrong, or the task is no longer this picker's.
        Conflict: The task is done.
    """
    with changing(task.release.wave_id) as journal:
        route = Route.of(task := journal.task(task))
        try:
            who = pickers.in_hand(journal, task, picker)
        except Conflict as refusal:
            raise _too_late(refusal, task, picker, position, order, quantity) from None
        pick = route.find(position, order)
        if quantity > pick.quantity:
            raise InputError(
                f"Order {order} wants {pick.quantity} of SKU {pick.sku}, not {quantity}.",
                field="quantity",
            )
        if not pick.cancelled:
            verify(journal.release, pick, check=check or "", quantity=quantity, picker=who.name)
        if pick.taken != quantity:
            _require_open(task)
            pick.picker, pick.carton = who.name, route.open_carton(order)
            pick.at = journal.moment(ago, after=[task.started_at])
            stock.set_taken(journal, pick, quantity)
            pickers.seen(journal, who, position)
            late = pick.cancelled and quantity
            _note(
                journal,
                EventKind.LATE_PICK if late else EventKind.PICK_CONFIRMED,
                pick,
                who,
                quantity,
            )
        return route


def undo_pick(task: Task, *, picker: str, position: int, order: str) -> Route:
    """Make a confirmed pick open again. One that is open stays so.

    Raises:
        InputError: The task has no such pick.
        Conflict: The task is done, or no longer this picker's.
    """
    with changing(task.release.wave_id) as journal:
        route = Route.of(task := journal.task(task))
        who, pick = pickers.in_hand(journal, task, picker), route.find(position, order)
        if pick.taken is not None and not pick.skipped:
            _require_open(task)
            _note(journal, EventKind.PICK_UNDONE, pick, who, pick.taken)
            stock.set_taken(journal, pick, pick.quantity)  # which calls off what was reopened
            pick.taken, pick.picker, pick.at = None, "", None
            pick.save(update_fields=["taken", "picker", "at"])
        return route


def start_carton(
    task: Task, *, picker: str, order: str, carton: str, part: Part | None = None
) -> Route:
    """Start a carton for an order, by the code on its sticker, and end that order's last one.

    Args:
        task: The task in the picker's hands.
        picker: Their name.
        order: One of its orders.
        carton: The new carton's code.
        part: If the last carton filled up during a pick: the units of it that are in there.

    Raises:
        InputError: The task has no such order, or no such units for `part`.
        Conflict: The code is in use, or the task is done or no longer this picker's.
    """
    with changing(task.release.wave_id) as journal:
        route = Route.of(task := journal.task(task))
        who = pickers.in_hand(journal, task, picker)
        if cartons.start(route, order, carton, part):
            _require_open(task)
            task.save(update_fields=["cartons"])
            journal.note(
                EventKind.CARTON_STARTED, task=task.pk, picker=who.name, order=order, carton=carton
            )
        return route


def _note(journal: Journal, kind: EventKind, pick: Pick, who: Picker, quantity: int) -> None:
    journal.note(
        kind, task=pick.task_id, picker=who.name, position=pick.position, **units(pick, quantity)
    )


def _too_late(
    refusal: Conflict, task: Task, picker: str, position: int, order: str, quantity: int
) -> Conflict:
    """The refusal, for the supervisor to see too if it leaves units in somebody's hands."""
    release = task.release
    sku = release.layout[position - 1] if position <= release.locations else None
    counted = task.picks.filter(position=position, order=order, taken=quantity)
    if not (sku and quantity) or any(
        Picker.key_of(p.picker) == Picker.key_of(picker) for p in counted
    ):
        return refusal
    return NotedRefusal(
        str(refusal),
        code=refusal.code,
        wave_id=release.wave_id,
        kind=EventKind.LATE_PICK,
        task=task.pk,
        picker=picker,
        position=position,
        order=order,
        sku=sku,
        quantity=quantity,
    )


def _require_open(task: Task) -> None:
    if task.ended:
        raise Conflict(
            f"Task {task.pk} is done. A supervisor can correct its shorts.", code="task_done"
        )
