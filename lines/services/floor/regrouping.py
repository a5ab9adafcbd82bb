"""Making, splitting and batching pending tasks, as their orders come and go."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from django.db.models import Max

from lines.models import Pick, Release, Task, TaskState
from lines.services.bulk import insert_rows, update_rows
from lines.services.floor import pool
from lines.services.floor.journal import Journal
from optimisation import picks as planned
from optimisation.resequencing import batch_tasks


def add_tasks(release: Release, orders: Mapping[str, Sequence[planned.Pick]]) -> list[Task]:
    """A pending task for each order. The caller stores their picks, and revises the pool."""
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
        )
        for number, (order, picks) in enumerate(orders.items(), start=last + 1)
    )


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


def drop_order(journal: Journal, task: Task, order: str) -> None:
    """End a cancelled order's part in a task that nobody holds."""
    dropped = take_out(task, order)
    _end_unpicked(journal, dropped)
    dropped.save()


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


def _end_unpicked(journal: Journal, task: Task) -> None:
    task.state, task.completed_at, task.set_aside_at = TaskState.CANCELLED, journal.now, None


def _batch_singles(release: Release) -> None:
    """Urgent and set-aside orders stay single, as do those that wait for stock."""
    singles = release.tasks.filter(
        state=TaskState.PENDING, order_count=1, hurried_at=None, set_aside_at=None
    )
    picks = defaultdict(list)
    for pick in Pick.objects.filter(task__in=singles).order_by("pk"):
        picks[pick.task_id].append(pick)
    # One task for each order: the cartons of a batch must be for different orders.
    by_order = {
        task.orders[0]: task
        for task in singles.order_by("number")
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
            task.save(update_fields=["orders", "order_count", "pick_count"])
            moves += [(task.pk, pick.pk) for pick in picks[other.pk]]
            emptied.append(other.pk)
    update_rows(Pick, ("task_id",), moves)
    Task.objects.filter(pk__in=emptied).delete()
