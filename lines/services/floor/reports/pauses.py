"""The breaks and nights of a wave so far, which count as nobody's time on a task."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Count, Q

from lines.models import Release, TaskState
from optimisation.scheduling import Calendar

LOOKED_BACK = timedelta(days=14)  # so that a wave that was forgotten stays quick to show


@dataclass(frozen=True)
class Pauses:
    """A pause counts only for work that began before it: pickers may work outside their shifts."""

    now: datetime
    spans: tuple[tuple[datetime, datetime], ...] = ()

    @classmethod
    def of(cls, release: Release, calendar: Calendar | None, now: datetime) -> "Pauses":
        if calendar is None or release.started_at is None:
            return cls(now)
        until = release.closed_at or now
        spans, since = [], max(release.started_at, until - LOOKED_BACK)
        for stretch in calendar.stretches(since):
            if since < min(stretch.start, until):
                spans.append((since, min(stretch.start, until)))
            if (since := stretch.end) >= until:
                break
        return cls(now, tuple(spans))

    def working_time_since(self, moment: datetime) -> timedelta:
        paused = (end - start for start, end in self.spans if start > moment)
        return self.now - moment - sum(paused, timedelta())

    def seconds_within_done_tasks(self, release: Release) -> float:
        across = {
            f"pause_{at}": Count("pk", filter=Q(started_at__lt=start, completed_at__gte=end))
            for at, (start, end) in enumerate(self.spans)
        }
        counts = release.tasks.filter(state=TaskState.DONE).aggregate(**across) if across else {}
        return sum(
            counts[f"pause_{at}"] * (end - start).total_seconds()
            for at, (start, end) in enumerate(self.spans)
        )
