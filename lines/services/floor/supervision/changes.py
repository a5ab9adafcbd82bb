"""Cancelling, replacing, adding and hurrying orders while their wave is picked."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from django.contrib.auth.models import User

from lines.files.limits import MAX_ORDERS
from lines.models import EventKind, Pick, Release, Task, TaskState, Wave
from lines.models.events import Units
from lines.services.errors import Conflict
from lines.services.floor import pool, regrouping, stock
from lines.services.floor.journal import Journal, changing
from lines.services.floor.picks import Route, units
from optimisation import Demand, InputError
from optimisation import picks as planned
from optimisation.resequencing import pin_orders

KEYS_A_QUERY = 2000


@dataclass
class Changes:
    """The orders that a call changed. A repeat leaves every list empty."""

    cancelled: list[str] = field(default_factory=list)
    added: list[str] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    hurried: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    revision: int = 0


def change_orders(
    wave: Wave,
    *,
    user: User,
    cancel: Sequence[str] = (),
    orders: Demand | None = None,
    urgent: Sequence[str] = (),
    reason: str = "",
) -> Changes:
    """Change a released wave's orders, all or nothing, and sequence its pending work again.

    Args:
        wave: The wave being picked.
        user: Who makes the change.
        cancel: Orders to cancel. A picker who holds one is told to put it back.
        orders: Orders to add, or to replace if they are pending or cancelled.
        urgent: Orders for the next free pickers. They may be among `orders`.
        reason: Why.

    Raises:
        InputError: An order is unknown, or both cancelled and wanted; a SKU is not on the line.
        Conflict: An order is done, one to replace is in hand, or the wave is closed.
    """
    wanted = [*(orders.orders if orders else ()), *urgent]
    if both := set(cancel).intersection(wanted):
        raise InputError(f"Order {min(both)} is both cancelled and wanted.", field="cancel")
    pool.load_solvers(wave.pk)
    with changing(wave.pk, user=user, reason=reason, action="changed orders") as journal:
        changes = Changes()
        _cancel(journal, cancel, changes)
        if orders:
            _place(journal, orders, changes)
        _hurry(journal, urgent, changes)
        if journal.events:
            journal.require_open()
            regrouping.replan(journal)
        changes.revision = journal.release.revision
        return changes


def _cancel(journal: Journal, orders: Sequence[str], changes: Changes) -> None:
    release, called_off = journal.release, []
    unheld: dict[Task, list[str]] = defaultdict(list)
    held: set[Task] = set()
    for order, picks in _known(release, orders, "cancel").items():
        if all(pick.task.ended or pick.cancelled for pick in picks):
            if any(pick.cancelled for pick in picks):
                continue
            raise _done(order, "cancelled")
        # What an earlier task left short is no longer wanted either.
        if shorts := [p for p in picks if p.task.ended and p.missing > p.reopened]:
            stock.reopen(release, shorts)
            old = [pick.pk for pick in picks]
            picks += [p for p in _picks_by_order(release, [order])[order] if p.pk not in old]
        live = [pick for pick in picks if not (pick.task.ended or pick.cancelled)]
        called_off += [pick.pk for pick in live]
        lines = [units(pick, pick.quantity - pick.reopened) for pick in live]
        journal.note(EventKind.ORDER_CANCELLED, order=order, lines=lines)
        changes.cancelled.append(order)
        for task in _tasks(live):
            if task.picker is None:
                unheld[task].append(order)
                continue
            held.add(task)
            journal.events[-1].detail |= {"task": task.pk, "picker": task.picker.name}
            changes.warnings.append(
                f"Order {order} is in the hands of {task.picker.name}, who must put it back."
            )
    for start in range(0, len(called_off), KEYS_A_QUERY):
        Pick.objects.filter(pk__in=called_off[start : start + KEYS_A_QUERY]).update(cancelled=True)
    regrouping.drop_orders(journal, unheld)
    for task in held:
        Route.of(task).count()
        task.save(update_fields=["order_count", "pick_count"])


def _place(journal: Journal, demand: Demand, changes: Changes) -> None:
    release = journal.release
    for sku in demand.skus:
        stock.require_on_line(release, sku, field="orders")
    pinned: dict[str, list[planned.Pick]] = defaultdict(list)
    for pick in pin_orders(demand, tuple(release.layout)):
        pinned[pick.order].append(pick)
    known, fresh = _picks_by_order(release, demand.orders), {}
    for order, picks in pinned.items():
        lines = [Units(order=order, sku=pick.sku, quantity=pick.quantity) for pick in picks]
        if order not in known:
            fresh[order] = picks
            journal.note(EventKind.ORDER_ADDED, order=order, lines=lines)
            changes.added.append(order)
        elif not _stands_so(known[order], picks):
            before = [units(old, old.quantity) for old in known[order] if not old.cancelled]
            if task := _clear(order, known[order]):
                task.pick_count = len(picks)
                task.save(update_fields=["pick_count"])
                regrouping.store_picks([task], [picks], changed=True)
            else:
                fresh[order] = picks
            journal.note(EventKind.ORDER_REPLACED, order=order, lines=lines, before=before)
            changes.replaced.append(order)
    if release.tasks.count() + len(fresh) > MAX_ORDERS:
        raise InputError(f"A wave may have at most {MAX_ORDERS:,} orders.", field="orders")
    regrouping.store_picks(regrouping.add_tasks(release, fresh), fresh.values(), changed=True)


def _stands_so(stored: Sequence[Pick], wanted: Sequence[planned.Pick]) -> bool:
    """Nothing would change. Once the order has gone out, only a change's repeat counts as that."""
    ordered: dict[str, int] = defaultdict(int)
    for pick in stored:
        ordered[pick.sku] += pick.quantity - pick.reopened
    untouched = all(pick.task.state == TaskState.PENDING for pick in stored)
    return (
        ordered == {pick.sku: pick.quantity for pick in wanted}
        and not any(pick.cancelled for pick in stored)
        and (untouched or any(pick.changed for pick in stored))
    )


def _clear(order: str, picks: Sequence[Pick]) -> Task | None:
    """Delete an order's picks, to replace them. Returns its pending task, which it has alone."""
    if held := next((pick.task for pick in picks if pick.task.state == TaskState.ACTIVE), None):
        raise Conflict(
            f"Order {order} is in the hands of {held.picker}. Take its task back first.",
            code="order_in_hand",
        )
    if any(pick.task.ended and not pick.cancelled for pick in picks):
        raise _done(order, "replaced")
    pending = [task for task in _tasks(picks) if task.state == TaskState.PENDING]
    kept = regrouping.take_out(pending[0], order) if pending else None
    for task in pending[1:]:
        regrouping.take_out(task, order).delete()
    Pick.objects.filter(pk__in=[pick.pk for pick in picks]).delete()
    return kept


def _hurry(journal: Journal, orders: Sequence[str], changes: Changes) -> None:
    for order, picks in _known(journal.release, orders, "urgent").items():
        tasks = _tasks([pick for pick in picks if not pick.cancelled])
        if not tasks:
            raise Conflict(
                f"Order {order} is cancelled. Send it again to have it picked.",
                code="order_cancelled",
            )
        if all(task.ended for task in tasks) and not any(task.hurried_at for task in tasks):
            raise _done(order, "hurried")
        unhurried = [t for t in tasks if not t.ended and (t.set_aside_at or not t.hurried_at)]
        for task in unhurried:
            task.hurried_at, task.set_aside_at = journal.now, None
            task.save(update_fields=["hurried_at", "set_aside_at"])
        if unhurried:
            journal.note(EventKind.ORDER_HURRIED, order=order)
            changes.hurried.append(order)


def _known(release: Release, orders: Sequence[str], field: str) -> dict[str, list[Pick]]:
    found = _picks_by_order(release, orders)
    for index, order in enumerate(orders):
        if order not in found:
            raise InputError(f"This wave has no order {order}.", field=f"{field}[{index}]")
    return {order: found[order] for order in orders}


def _picks_by_order(release: Release, orders: Collection[str]) -> dict[str, list[Pick]]:
    """Their picks share one object for each task, so all of a batch see a change to it."""
    listed, found = list(dict.fromkeys(orders)), defaultdict(list)
    tasks: dict[int, Task] = {}
    for start in range(0, len(listed), KEYS_A_QUERY):
        some = listed[start : start + KEYS_A_QUERY]
        picks = list(Pick.objects.filter(task__release=release, order__in=some).order_by("pk"))
        own = release.tasks.filter(pk__in={pick.task_id for pick in picks}).select_related("picker")
        tasks = {task.pk: task for task in own} | tasks
        for pick in picks:
            pick.task = tasks[pick.task_id]
            found[pick.order].append(pick)
    return dict(found)


def _tasks(picks: Sequence[Pick]) -> list[Task]:
    return list(dict.fromkeys(pick.task for pick in picks))


def _done(order: str, change: str) -> Conflict:
    return Conflict(f"Order {order} is done, so it cannot be {change}.", code="order_done")
