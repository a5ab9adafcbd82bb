"""One change to a released wave: its lock, its transaction, and the events that it appends."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Unpack

from django.contrib.auth.models import User
from django.http import Http404
from django.utils import timezone

from lines.models import Event, EventKind, Release, Task, TaskState, Wave, WaveStatus
from lines.models.events import EventDetail
from lines.services.centres import audit
from lines.services.errors import Conflict
from lines.services.locks import atomic_in_turn
from lines.services.webhooks import outbox

# What a change may alter in the release's own row.
LIVE_FIELDS = ("pool", "urgent", "stock_outs", "revision", "started_at", "closed_at")


class Journal:
    """Gathers a change's events. A change without events is a repeat, and stores nothing."""

    def __init__(self, release: Release, user: User | None = None, reason: str = "") -> None:
        self.release, self.now = release, timezone.now()
        self.events: list[Event] = []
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

    def task(self, task: Task) -> Task:
        """The task as it is now that the lock is held."""
        if fresh := self.release.tasks.select_related("picker").filter(pk=task.pk).first():
            return fresh
        raise Http404

    def require_open(self, advice: str = "Make a new wave of its remainder.") -> None:
        if self.release.closed_at:
            raise Conflict(f"Wave {self.release.wave} is closed. {advice}", code="wave_closed")

    def close_if_finished(self) -> None:
        unfinished = self.release.tasks.filter(state__in=[TaskState.PENDING, TaskState.ACTIVE])
        if not (self.release.closed_at or any(bytes(self.release.pool)) or unfinished.exists()):
            self.close(early=False)

    def close(self, *, early: bool) -> None:
        self.release.closed_at = self.now
        wave = self.release.wave
        wave.status, wave.closed_early = WaveStatus.DONE, early
        wave.save(update_fields=["status", "closed_early"])
        if early:
            self.note(EventKind.CLOSED_EARLY)
        self.note(EventKind.CLOSED)

    def save(self) -> None:
        if not self.events:
            return
        release = self.release
        changed = [name for name, value in self._before.items() if getattr(release, name) != value]
        release.save(update_fields=["last_event", *changed])
        Event.objects.bulk_create(self.events)
        outbox.floor_events(release, self.events)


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
        Conflict: The wave is not released.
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
    try:
        return Release.objects.select_for_update(no_key=True).get(wave=wave_id)
    except Release.DoesNotExist:
        raise _not_released() from None


def release_of(wave: Wave) -> Release:
    """The wave's release, to read from. Raises `Conflict` if it has none."""
    if release := Release.objects.filter(wave=wave).select_related("line").first():
        return release
    raise _not_released()


def _not_released() -> Conflict:
    return Conflict("This wave is not released. Release one of its plans.", code="not_released")
