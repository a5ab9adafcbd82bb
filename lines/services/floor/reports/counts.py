"""Finding and counting tasks across all waves, of which a year has millions."""

from django.db.models import Q, QuerySet, Sum

from lines.models import Release, Task, TaskState


def unfinished_releases() -> list[int]:
    """The ids of those that can have a pending or an active task."""
    unfinished = Release.objects.filter(Q(closed_at=None) | Q(wave__closed_early=True))
    return list(unfinished.filter(wave__pruned_at=None).values_list("pk", flat=True))


def count_tasks(releases: QuerySet[Release], *, only_done: bool) -> int:
    """Only those of open releases are counted one by one."""
    stored = Sum("final_done" if only_done else "final_tasks", default=0)
    uncounted = list(releases.filter(final_tasks=None).values_list("pk", flat=True))
    tasks = Task.objects.filter(release__in=uncounted)
    live = tasks.filter(state=TaskState.DONE) if only_done else tasks
    return int(releases.exclude(pk__in=uncounted).aggregate(sum=stored)["sum"]) + live.count()
