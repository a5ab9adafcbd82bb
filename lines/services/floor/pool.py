"""The pending tasks: sequencing them again after a change, and choosing the next one.

A picker gets an urgent task first. Then come those that are ready, by position; then those
that wait for stock, by position; and last those that were set aside, oldest first.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import numpy.typing as npt
from django.db.models import QuerySet

from lines.models import Pick, Release, Task, TaskState
from lines.services.bulk import update_rows
from lines.services.floor.picks import steps_row
from lines.services.prepared import Prepared
from optimisation.arrays import Ints, ints
from optimisation.modes import PickingMode
from optimisation.picks import stops_workload
from optimisation.resequencing import batch_tasks, resequence

if TYPE_CHECKING:
    from optimisation.dispatch import Dispatcher

Flags = npt.NDArray[np.bool_]


class Pending(NamedTuple):
    pk: int
    number: int
    start: int
    hurried_at: datetime | None
    set_aside_at: datetime | None
    stops: list[int]  # the positions of its open picks that have stock
    waits: bool  # for a SKU that has run out


class Rule(NamedTuple):
    """The dispatch rule for one revision. Its task t is the one numbered `numbers[t]`."""

    dispatcher: "Dispatcher"
    numbers: Ints


def take(release: Release, position: int) -> Task | None:
    """The next task for a picker at this position, which leaves the pool."""
    if (number := _next_number(release, position)) is None:
        return None
    [task] = _pending_task(release.pk, number)
    task.release = release
    return task


def revise(release: Release) -> None:
    """The pending work has changed: sequence it again, and raise the release's revision."""
    tasks = [task for task in _pending(release) if task.stops]
    ready = [task for task in tasks if not task.waits]
    rows: list[tuple[int, int, int, int]] = []
    for group in (ready, [task for task in tasks if task.waits]):
        stops = [task.stops for task in group]
        for placed in resequence(stops, release.locations, relaxed=release.relaxed):
            rows.append((len(rows) + 1, placed.start, placed.steps, group[placed.task].pk))
    update_rows(Task, ("rank", "start", "planned_steps"), rows)

    hurried = sorted((t.hurried_at, t.number) for t in tasks if t.hurried_at and not t.set_aside_at)
    release.urgent = [number for _, number in hurried]
    release.pool = pool_of([t.number for t in ready if not (t.hurried_at or t.set_aside_at)])
    release.revision += 1


def pool_of(numbers: Sequence[int]) -> bytes:
    """A value for `Release.pool` in which these tasks are ready."""
    ready = np.zeros(max(numbers, default=0), dtype=np.bool_)
    ready[ints(numbers) - 1] = True
    return _pack(ready)


def load_solvers(wave_id: int) -> None:
    """Load the compiled code, which must not happen while pickers wait for the lock."""
    _load_sequencing()
    if Release.objects.filter(wave=wave_id, batch__gt=1).exists():
        _load_batching()


@cache
def _load_batching() -> None:
    batch_tasks([[(1, 1)], [(2, 1)], [(3, 1)], [(1, 1)]], 7, PickingMode(batch=2))


@cache
def _load_sequencing() -> None:
    from optimisation.dispatch import Dispatcher

    for count in (2, 30):  # a few tasks have a method of their own
        stops = [[1 + task % 5, 1 + (2 + 3 * task) % 7] for task in range(count)]
        resequence(stops, 7, relaxed=False)
    Dispatcher(stops_workload([[1]], 1, relaxed=False), [0]).choose(np.ones(1, np.bool_), 0)


def _next_number(release: Release, position: int) -> int | None:
    if release.urgent:
        number, *release.urgent = release.urgent
        return int(number)
    ready = _unpack(release.pool)
    if ready.any():
        number = _nearest(release, position, ints(np.flatnonzero(ready) + 1))
        ready[number - 1] = False
        release.pool = _pack(ready)
        return number
    held = [task for task in _pending(release) if task.stops]
    if waiting := [task.number for task in held if not task.set_aside_at]:
        return _nearest(release, position, ints(waiting))
    return min(((task.set_aside_at, task.number) for task in held), default=(None, None))[1]


@Prepared
def _pending_task(release_id: int, number: int) -> QuerySet[Task]:
    return Task.objects.filter(release=release_id, number=number, state=TaskState.PENDING)


def _pending(release: Release) -> list[Pending]:
    """The pending tasks, in the order in which they were last sequenced."""
    stops, waiting = defaultdict(list), set()
    empty = {
        position for position, sku in enumerate(release.layout, 1) if sku in release.stock_outs
    }
    picks = Pick.objects.filter(task__release=release, task__state=TaskState.PENDING, taken=None)
    for task, position in picks.order_by("pk").values_list("task", "position"):
        if position in empty:
            waiting.add(task)
        else:
            stops[task].append(position)
    tasks = release.tasks.filter(state=TaskState.PENDING).order_by("rank", "pk")
    return [
        Pending(pk, number, start, hurried_at, set_aside_at, stops[pk], pk in waiting)
        for pk, number, start, hurried_at, set_aside_at in tasks.values_list(
            "pk", "number", "start", "hurried_at", "set_aside_at"
        )
    ]


def _nearest(release: Release, position: int, candidates: Ints) -> int:
    dispatcher, numbers = _rule(release.pk, release.released_at, release.revision)
    chosen = dispatcher.choose(np.isin(numbers, candidates), steps_row(release, position))
    if chosen is None:
        raise RuntimeError(f"Revision {release.revision} of {release} lacks a pending task.")
    return int(numbers[chosen])


@lru_cache(maxsize=64)
def _rule(release_id: int, released_at: datetime, revision: int) -> Rule:
    """The time tells a reused id apart."""
    from optimisation.dispatch import Dispatcher

    release = Release.objects.get(pk=release_id)
    tasks = [task for task in _pending(release) if task.stops]
    stops = [task.stops for task in tasks]
    workload = stops_workload(stops, release.locations, relaxed=release.relaxed)
    dispatcher = Dispatcher(workload, [task.start - 1 for task in tasks])
    return Rule(dispatcher, ints([task.number for task in tasks]))


def _pack(flags: Flags) -> bytes:
    return np.packbits(flags).tobytes()


def _unpack(pool: bytes | memoryview) -> Flags:
    return np.unpackbits(np.frombuffer(pool, np.uint8)).astype(np.bool_)
