"""Making, splitting and batching pending tasks, as their orders come and go."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import Max

from lines.models import Pick, Release, Task, TaskState
from lines.services import prepared
from lines.services.bulk import insert_rows, update_rows
from lines.services.floor import pool
from lines.services.floor.journal import Journal
from optimisation import picks as planned
from optimisation.resequencing import batch_tasks

_GROUPING = ("orders", "order_count", "pick_count")


class _Row(NamedTuple):
    pk: int
    order: str
    sku: str
    position: int
    quantity: int


def add_tasks(release: Release, orders: Mapping[str, Sequence[planned.Pick]]) -> list[Task]:
    """A pending task for each order. The caller stores their picks, and revises the pool."""
    return _create(release, orders.items())


def store_picks(
    tasks: Iterable[Task], picks: Iterable[Sequence[planned.Pick]], *, changed: bool = False
) -> None:
    rows = (
        (task.pk, *pick, changed) for task, own in zip(tasks, picks, strict=True) for pick in own
    )
    insert_rows(Pick, ("task_id", *planned.Pick._fields, "changed"), rows)


def take_out(task: Task, order: str) -> Task:
    """The task in which this order is alone: a new one, if it shared this one."""
    if task.orders == [order]:
        return task
    picks = task.picks.filter(order=order)
    pinned = [planned.Pick(*row) for row in picks.values_list(*planned.Pick._fields)]
    [alone] = add_tasks(task.release, {order: pinned})
    picks.update(task=alone)
    alone.hurried_at, alone.set_aside_at = task.hurried_at, task.set_aside_at
    alone.set_aside_reason = task.set_aside_reason
    alone.save()
    task.orders = [other for other in task.orders if other != order]
    task.order_count, task.pick_count = len(task.orders), task.picks.count()
    task.save()
    return alone


def drop_orders(journal: Journal, cancelled: Mapping[Task, Collection[str]]) -> None:
    """End these cancelled orders' part in tasks that nobody holds. Each gets a task to itself."""
    picks = _picks_of([task for task in cancelled if len(task.orders) > 1])
    leaving: list[tuple[str, list[_Row]]] = []
    for task, orders in cancelled.items():
        staying = [order for order in task.orders if order not in orders]
        if len(task.orders) > 1:
            kept = staying or task.orders[-1:]
            own = {order: [p for p in picks[task.pk] if p.order == order] for order in task.orders}
            leaving += [(order, rows) for order, rows in own.items() if order not in kept]
            task.orders, task.order_count = kept, len(kept)
            task.pick_count = sum(len(own[order]) for order in kept)
            prepared.update(task, *_GROUPING)
        if not staying:
            _end_unpicked(journal, task)
            prepared.update(task, "state", "completed_at", "set_aside_at")
    ended = {"state": TaskState.CANCELLED, "completed_at": journal.now}
    split = _create(journal.release, leaving, **ended) if leaving else []
    moves = [(new.pk, p.pk) for new, (_, rows) in zip(split, leaving, strict=True) for p in rows]
    update_rows(Pick, ("task_id",), moves)


def remove_pick(journal: Journal, pick: Pick) -> None:
    """Delete a pick of a task that nobody holds, which is cancelled if that was its last."""
    task = Task.objects.get(pk=pick.task_id)
    pick.delete()
    left = list(task.picks.values_list("order", flat=True))
    if left:
        task.orders = [order for order in task.orders if order in left]
    else:
        _end_unpicked(journal, task)
    task.order_count, task.pick_count = len(set(left)), len(left)
    task.save()


def replan(journal: Journal) -> None:
    """Batch what is single, if the release picks in batches, and sequence the pending tasks."""
    if journal.release.mode.batched:
        _batch_singles(journal.release)
    pool.revise(journal.release)
    journal.close_if_finished()


def _create(
    release: Release, orders: Iterable[tuple[str, Sequence[planned.Pick | _Row]]], **fields: object
) -> list[Task]:
    last = release.tasks.aggregate(last=Max("number", default=0))["last"]
    return Task.objects.bulk_create(
        Task(
            release=release,
            number=number,
            rank=number,
            orders=[order],
            order_count=1,
            pick_count=len(picks),
            start=picks[0].position,
            planned_steps=0,
            **fields,
        )
        for number, (order, picks) in enumerate(orders, start=last + 1)
    )


def _picks_of(tasks: Iterable[Task]) -> dict[int, list[_Row]]:
    """By their keys and not by a subquery, which PostgreSQL plans badly for a new release."""
    found = defaultdict(list)
    picks: Any = Pick.objects.filter(task__in=[task.pk for task in tasks]).order_by("pk")
    for task, *row in picks.values_list("task", *_Row._fields):
        found[task].append(_Row(*row))
    return found


def _end_unpicked(journal: Journal, task: Task) -> None:
    task.state, task.completed_at, task.set_aside_at = TaskState.CANCELLED, journal.now, None


def _batch_singles(release: Release) -> None:
    """Urgent and set-aside orders stay single, as do those that wait for stock."""
    singles = release.tasks.filter(
        state=TaskState.PENDING, order_count=1, hurried_at=None, set_aside_at=None
    ).order_by("number")
    picks = _picks_of(singles)
    # One task for each order: the cartons of a batch must be for different orders.
    by_order = {
        task.orders[0]: task
        for task in singles
        if not any(pick.sku in release.stock_outs for pick in picks[task.pk])
    }
    tasks = list(by_order.values())
    if len(tasks) < 2:
        return
    needs = [[(pick.position, pick.quantity) for pick in picks[task.pk]] for task in tasks]
    moves, emptied = [], []
    for first, *others in batch_tasks(needs, release.locations, release.mode):
        task = tasks[first]
        for other in (tasks[index] for index in others):
            task.orders, task.pick_count = (
                task.orders + other.orders,
                task.pick_count + other.pick_count,
            )
            task.order_count = len(task.orders)
            prepared.update(task, *_GROUPING)
            moves += [(task.pk, pick.pk) for pick in picks[other.pk]]
            emptied.append(other.pk)
    update_rows(Pick, ("task_id",), moves)
    Task.objects.filter(pk__in=emptied).delete()
