"""Live dispatch: giving out, completing and returning tasks. Every call may be repeated.

Positions count from 1 here, as outside programs give them; 0 is the entry.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
import numpy.typing as npt
from django.contrib.auth.models import User
from django.http import Http404
from django.utils import timezone

from lines.models import Picker, Release, Task, TaskState, Wave, WaveStatus
from lines.services.centres import audit
from lines.services.errors import Conflict
from lines.services.floor.shorts import checked_shorts
from lines.services.locks import atomic_in_turn
from lines.services.webhooks import outbox
from optimisation import InputError
from optimisation.arrays import Ints
from optimisation.picks import Pick, pinned_workload

if TYPE_CHECKING:
    from optimisation.dispatch import Dispatcher

ENTRY = 0


def next_task(wave: Wave, *, picker: str, position: int | None = None) -> Task | None:
    """The picker's open task, or else a new one; None when no task is left to give."""
    with _floor(wave.pk) as release:
        if position is not None and not ENTRY <= position <= release.locations:
            raise InputError(
                f"The line's positions are 1 to {release.locations}; 0 is the entry.",
                field="position",
            )
        who = release.pickers.filter(name=picker).first()
        if who and (open_task := who.tasks.filter(state=TaskState.ACTIVE).first()):
            open_task.release = release
            return open_task
        who = who or Picker(release=release, name=picker)
        if position is not None:
            who.position = position
        dispatcher, count = _dispatcher(release.pk, release.released_at)
        pool = _unpack(release, count)
        chosen = dispatcher.choose(pool, _row(release, who.position))
        if chosen is None:
            return None

        who.last_seen = now = timezone.now()
        who.save()
        task = release.tasks.get(number=chosen + 1, state=TaskState.PENDING)
        steps = steps_from(release, who.position)
        task.state, task.picker, task.started_at = TaskState.ACTIVE, who, now
        task.origin, task.steps = who.position, max(int(steps[pick[0] - 1]) for pick in task.picks)
        task.save(update_fields=["state", "picker", "started_at", "origin", "steps"])
        pool[chosen] = False
        release.pool, release.started_at = _pack(pool), release.started_at or now
        release.save(update_fields=["pool", "started_at"])
        return task


def complete(task: Task, *, picker: str, shorts: Sequence[Mapping[str, Any]] = ()) -> Task:
    """Confirm a task. A repeat changes nothing; the wave closes with its last task."""
    with _floor(task.release.wave_id) as release:
        task = _fresh(release, task)
        who = _holder(task, picker)
        if task.state == TaskState.DONE:
            return task
        picks = route(task)
        task.shorts = checked_shorts(picks, shorts)
        task.state, task.completed_at = TaskState.DONE, timezone.now()
        task.save(update_fields=["state", "completed_at", "shorts"])
        who.position, who.last_seen = picks[-1].position, task.completed_at
        who.save(update_fields=["position", "last_seen"])
        pending = any(bytes(release.pool))
        if not pending and not release.tasks.filter(state=TaskState.ACTIVE).exists():
            _close(release)
        return task


def give_back(task: Task, *, user: User, picker: str | None = None) -> Task:
    """Put a task back in the pool. With `picker`, only if it is still that picker's."""
    with _floor(task.release.wave_id) as release:
        task = _fresh(release, task)
        if task.state == TaskState.PENDING:
            return task
        who = _holder(task, picker)
        if task.state == TaskState.DONE:
            raise Conflict(f"Task {task.pk} is done, so it cannot go back.", code="task_done")
        audit.record(task.centre, user, "returned task", task, picker=who.name, task=task.pk)
        task.state, task.steps = TaskState.PENDING, 0
        task.picker = task.started_at = task.origin = None
        task.save(update_fields=["state", "steps", "picker", "started_at", "origin"])
        pool = _unpack(release)
        pool[task.number - 1] = True
        release.pool = _pack(pool)
        release.save(update_fields=["pool"])
        return task


def route(task: Task) -> list[Pick]:
    """The task's picks in the order that its picker meets them; as planned while it has none."""
    picks = [Pick(*pick) for pick in task.picks]
    if task.origin is not None:
        steps = steps_from(task.release, task.origin)
        picks.sort(key=lambda pick: steps[pick.position - 1])
    return picks


def steps_from(release: Release, position: int) -> Ints:
    """How far each position lies from a picker who stands at this one."""
    return _steps(release.locations, release.relaxed)[_row(release, position)]


def prepare(release: Release) -> None:
    """Load the dispatch rule's compiled code now, so that the first picker need not wait."""
    dispatcher, count = _dispatcher(release.pk, release.released_at)
    dispatcher.choose(_unpack(release, count), _row(release, ENTRY))


def full_pool(tasks: int) -> bytes:
    return _pack(np.ones(tasks, dtype=np.bool_))


def lock_release(wave_id: int) -> Release:
    try:
        return Release.objects.select_for_update(no_key=True).get(wave=wave_id)
    except Release.DoesNotExist:
        raise not_released() from None


def not_released() -> Conflict:
    return Conflict("This wave is not released. Release one of its plans.", code="not_released")


@contextmanager
def _floor(wave_id: int) -> Iterator[Release]:
    with atomic_in_turn():
        yield lock_release(wave_id)


def _fresh(release: Release, task: Task) -> Task:
    if fresh := release.tasks.select_related("picker").filter(pk=task.pk).first():
        return fresh
    raise Http404


def _holder(task: Task, expected: str | None) -> Picker:
    if task.picker is None:
        raise Conflict(
            f"Task {task.pk} is in the pool, not with {expected}. Ask for the next task.",
            code="not_your_task",
        )
    if expected is not None and task.picker.name != expected:
        raise Conflict(
            f"Task {task.pk} went to {task.picker.name}, not to {expected}.", code="not_your_task"
        )
    return task.picker


def _close(release: Release) -> None:
    release.closed_at = timezone.now()
    release.save(update_fields=["closed_at"])
    Wave.objects.filter(pk=release.wave_id).update(status=WaveStatus.DONE)
    outbox.wave_closed(release.wave)


@lru_cache(maxsize=64)
def _dispatcher(release_id: int, released_at: datetime) -> tuple["Dispatcher", int]:
    """The rule for a release, and its number of tasks. The time tells a reused id apart."""
    from optimisation.dispatch import Dispatcher

    release = Release.objects.get(pk=release_id)
    stored = release.tasks.order_by("number").values_list("picks", flat=True)
    picks = [[Pick(*pick) for pick in task] for task in stored]
    workload = pinned_workload(picks, release.locations, relaxed=release.relaxed)
    return Dispatcher(workload, [task[0].position - 1 for task in picks]), len(picks)


@lru_cache(maxsize=32)
def _steps(locations: int, relaxed: bool) -> Ints:
    return pinned_workload([], locations, relaxed=relaxed).steps


def _row(release: Release, position: int) -> int:
    """The row of `Workload.steps` for a picker at this position."""
    return release.locations if position == ENTRY else position - 1


def _pack(pool: npt.NDArray[np.bool_]) -> bytes:
    return np.packbits(pool).tobytes()


def _unpack(release: Release, count: int | None = None) -> npt.NDArray[np.bool_]:
    return np.unpackbits(np.frombuffer(release.pool, np.uint8), count=count).astype(np.bool_)
