"""One change to a released wave: its lock, its transaction, and the events that it appends."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Unpack

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import Http404
from django.utils import timezone

from lines.models import Event, EventKind, Release, StickerInUse, Task, TaskState, Wave, WaveStatus
from lines.models.events import EventDetail
from lines.services import prepared
from lines.services.centres import audit
from lines.services.errors import Conflict
from lines.services.floor import cartons
from lines.services.floor.picks import Route
from lines.services.locks import atomic_in_turn
from lines.services.planning.waves import require_detail
from lines.services.prepared import Prepared
from lines.services.webhooks import outbox

# What a change may alter in the release's own row.
LIVE_FIELDS = (
    "pool",
    "urgent",
    "stock_outs",
    "revision",
    "started_at",
    "closed_at",
    "final_tasks",
    "final_done",
)


class Journal:
    """Gathers a change's events. A change without events is a repeat, and stores nothing."""

    def __init__(self, release: Release, user: User | None = None, reason: str = "") -> None:
        self.release, self.now = release, timezone.now()
        self.events: list[Event] = []
        self.packed: list[Route] = []  # the tasks whose cartons are now final
        self._by, self._reason = user.get_username() if user else "", reason
        self._before = {name: getattr(release, name) for name in LIVE_FIELDS}

    def note(self, kind: EventKind, **detail: Unpack[EventDetail]) -> None:
        self.release.last_event += 1
        self.events.append(
            Event(
                wave_id=self.release.wave_id,
                number=self.release.last_event,
                at=self.now,
                kind=kind,
                by=self._by,
                reason=self._reason,
                detail=detail,
            )
        )

    def moment(self, ago: timedelta, *, after: Iterable[datetime | None]) -> datetime:
        """The time so long ago, as far as that lies between these times and now."""
        earliest = max(filter(None, after), default=self.now)
        return self.now - max(timedelta(), min(ago, self.now - earliest))

    def task(self, task: Task) -> Task:
        """The task as it is now that the lock is held."""
        if fresh := _task.first(self.release.pk, task.pk):
            fresh.release = self.release
            return fresh
        raise Http404

    def require_open(self, advice: str = "Make a new wave of its remainder.") -> None:
        if self.release.closed_at:
            raise Conflict(f"Wave {self.release.wave} is closed. {advice}", code="wave_closed")

    def close_if_finished(self) -> None:
        if self.release.closed_at or any(bytes(self.release.pool)):
            return
        if not self.release.tasks.filter(state__in=[TaskState.PENDING, TaskState.ACTIVE]).exists():
            self.close(early=False)

    def close(self, *, early: bool) -> None:
        self.release.closed_at = self.now
        wave = self.release.wave
        wave.status, wave.closed_early = WaveStatus.DONE, early
        wave.save(update_fields=["status", "closed_early"])
        StickerInUse.objects.filter(task__release=self.release).delete()
        if early:
            self.note(EventKind.CLOSED_EARLY)
        self.note(EventKind.CLOSED)

    def save(self) -> None:
        if not self.events:
            return
        release = self.release
        if release.closed_at:
            release.final_tasks = release.tasks.count()
            release.final_done = release.tasks.filter(state=TaskState.DONE).count()
        changed = [name for name, value in self._before.items() if getattr(release, name) != value]
        prepared.update(release, "last_event", *changed)
        if len(self.events) == 1:
            prepared.insert(self.events[0])
        else:
            Event.objects.bulk_create(self.events, batch_size=1000)
        outbox.floor_events(release, self.events, self._cartons)

    def _cartons(self) -> Iterator[Mapping[str, object]]:
        corrected = self.events[0].kind == EventKind.TASK_CORRECTED  # which may empty a carton
        for route in self.packed:
            for carton in cartons.packed(route, empty_too=corrected):
                yield {name: value for name, value in carton.items() if name not in ("key", "done")}


class NotedRefusal(Conflict):
    """A refusal that the supervisor should know of. The door calls `record` once it is over."""

    def __init__(
        self,
        message: str,
        *,
        code: str,
        wave_id: int,
        kind: EventKind,
        **detail: Unpack[EventDetail],
    ) -> None:
        super().__init__(message, code=code)
        self.wave_id, self.kind, self.detail = wave_id, kind, detail

    def record(self) -> None:
        """Append its event, unless a repeat of the same call has done so."""
        with changing(self.wave_id) as journal:
            alike = Event.objects.filter(wave=self.wave_id, kind=self.kind)
            if self.detail not in alike.filter(detail__task=self.detail["task"]).values_list(
                "detail", flat=True
            ):
                self.note(journal)

    def note(self, journal: Journal) -> None:
        journal.note(self.kind, **self.detail)


@contextmanager
def changing(
    wave_id: int, *, user: User | None = None, reason: str = "", action: str = ""
) -> Iterator[Journal]:
    """Lock a wave's release for one change, which is stored whole or not at all.

    Args:
        wave_id: The released wave.
        user: Who makes the change; nobody for a picker's own work.
        reason: Why they make it.
        action: What to call it in the centre's audit record, if it belongs there.

    Raises:
        Conflict: The wave is not released, or its detail has been removed.
    """
    with atomic_in_turn():
        journal = Journal(lock_release(wave_id), user, reason)
        yield journal
        journal.save()
        if action and journal.events:
            wave, first = journal.release.wave, journal.events[0]
            detail = {**first.detail, "reason": reason}
            numbers = [first.number, journal.events[-1].number]
            audit.record(wave.centre, user, action, wave, events=numbers, **detail)


def lock_release(wave_id: int) -> Release:
    if release := _locked_release.first(wave_id):
        if release.closed_at:  # which spares the pickers' calls a query
            require_detail(release.wave)
        return release
    raise _not_released()


def release_of(wave: Wave) -> Release:
    """The wave's release, to read from. Raises `Conflict` if it has none, or only totals."""
    require_detail(wave)
    if release := Release.objects.filter(wave=wave).select_related("line__centre").first():
        return release
    raise _not_released()


@Prepared
def _locked_release(wave_id: int) -> QuerySet[Release]:
    locked = Release.objects.select_for_update(no_key=True, of=["self"])
    return locked.select_related("line").filter(wave=wave_id)


@Prepared
def _task(release_id: int, task_id: int) -> QuerySet[Task]:
    return Task.objects.select_related("picker").filter(release=release_id, pk=task_id)


def _not_released() -> Conflict:
    return Conflict("This wave is not released. Release one of its plans.", code="not_released")
