"""Running out: stock-outs, the shorts that they cause, and restocks that reopen them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from django.contrib.auth.models import User
from django.db.models import F, QuerySet

from lines.models import EventKind, Pick, Release, Task, TaskState, Wave
from lines.services import prepared
from lines.services.bulk import update_rows
from lines.services.errors import Conflict
from lines.services.floor import pool, regrouping
from lines.services.floor.journal import Journal, changing
from lines.services.floor.picks import Route, units_missing
from optimisation import InputError
from optimisation import picks as planned


def declare_stock_out(wave: Wave, *, sku: str, user: User, reason: str = "") -> Release:
    """Send nobody for this SKU: its tasks wait while there is other work, and then go short.

    A task in hand keeps its pick, since its picker may have the units already.

    Raises:
        InputError: The SKU is not on the line.
        Conflict: The wave is not being picked.
    """
    pool.load_solvers(wave.pk)
    with changing(wave.pk, user=user, reason=reason, action="declared stock-out") as journal:
        release = journal.release
        require_on_line(release, sku, field="sku")
        if sku not in release.stock_outs:
            journal.require_open()
            release.stock_outs = [*release.stock_outs, sku]
            journal.note(EventKind.STOCK_OUT, sku=sku)
            pool.revise(release)
        return release


def restock(wave: Wave, *, sku: str, user: User, reason: str = "") -> Release:
    """End a SKU's stock-out, if it has one, and make its shorts open again, in new tasks.

    Raises:
        InputError: The SKU is not on the line.
        Conflict: The wave is not being picked.
    """
    pool.load_solvers(wave.pk)
    with changing(wave.pk, user=user, reason=reason, action="restocked") as journal:
        release = journal.release
        require_on_line(release, sku, field="sku")
        shorts = list(still_short(release).filter(sku=sku))
        if shorts or sku in release.stock_outs:
            journal.require_open()
            release.stock_outs = [other for other in release.stock_outs if other != sku]
            quantity = sum(pick.missing - pick.reopened for pick in shorts)
            journal.note(EventKind.RESTOCKED, sku=sku, quantity=quantity)
            reopen(release, shorts)
            regrouping.replan(journal)
        return release


def require_on_line(release: Release, sku: str, *, field: str) -> None:
    if sku not in release.layout:
        raise InputError(f"SKU {sku} is not on line {release.line.code} in this wave.", field=field)


def still_short(release: Release) -> QuerySet[Pick]:
    picks = Pick.objects.filter(task__release=release, cancelled=False)
    return picks.filter(taken__lt=F("quantity") - F("reopened")).order_by("pk")


def reopen(release: Release, shorts: Sequence[Pick]) -> list[Task]:
    """Move what is short of these picks to a new pending task for each order."""
    orders: dict[str, dict[str, planned.Pick]] = defaultdict(dict)
    for pick in shorts:
        earlier = orders[pick.order].get(pick.sku)
        quantity = pick.missing - pick.reopened + (earlier.quantity if earlier else 0)
        orders[pick.order][pick.sku] = planned.Pick(pick.position, pick.sku, quantity, pick.order)
    update_rows(Pick, ("reopened",), [(pick.missing, pick.pk) for pick in shorts])
    picks = {order: list(by_sku.values()) for order, by_sku in orders.items()}
    tasks = regrouping.add_tasks(release, picks)
    regrouping.store_picks(tasks, picks.values())
    return tasks


def set_taken(journal: Journal, pick: Pick, taken: int) -> None:
    """Store the units taken. Reopened units that prove not to be missing are called off.

    Raises:
        Conflict: Those units have gone out again.
    """
    if (surplus := taken + pick.reopened - pick.quantity) > 0:
        _call_off(journal, pick, surplus)
        pick.reopened -= surplus
    pick.taken = taken
    prepared.update(pick, "taken", "reopened", "picker", "at", "carton")


def skip_empty(journal: Journal, picks: Iterable[Pick]) -> None:
    """Make short the open picks whose SKU has run out."""
    empty = [pick for pick in picks if pick.is_open and pick.sku in journal.release.stock_outs]
    for pick in empty:
        pick.taken, pick.at = 0, journal.now
        prepared.update(pick, "taken", "at")


def give_up_waiting(journal: Journal) -> None:
    """The pool has nothing to give. Once no task is in hand either, what still waits is short."""
    tasks = journal.release.tasks
    if not journal.release.stock_outs or tasks.filter(state=TaskState.ACTIVE).exists():
        return
    for task in tasks.filter(state=TaskState.PENDING).prefetch_related("picks").order_by("number"):
        route = Route.of(task, task.picks.all())
        skip_empty(journal, route.all_picks)
        route.count()
        task.state, task.completed_at = TaskState.DONE, journal.now
        task.planned_steps, task.set_aside_at = 0, None
        task.save()
        shorts = units_missing(route.all_picks)
        journal.note(EventKind.TASK_DONE, task=task.pk, orders=task.orders, shorts=shorts)
    journal.close_if_finished()


def _call_off(journal: Journal, pick: Pick, surplus: int) -> None:
    release = journal.release
    again = Pick.objects.filter(
        task__release=release, order=pick.order, sku=pick.sku, pk__gt=pick.pk
    )
    unpicked = [
        other
        for other in again.select_related("task").order_by("-pk")
        if other.task.picker_id is None and other.taken is None
    ]
    if sum(other.quantity for other in unpicked) < surplus:
        raise Conflict(
            f"After a restock, what order {pick.order} lacked of SKU {pick.sku} went out again. "
            "Return that task first, or correct it instead.",
            code="already_reopened",
        )
    for other in unpicked:
        less = min(surplus, other.quantity)
        surplus, other.quantity = surplus - less, other.quantity - less
        if other.quantity:
            other.save(update_fields=["quantity"])
        else:
            regrouping.remove_pick(journal, other)
    if not release.closed_at:
        pool.revise(release)
