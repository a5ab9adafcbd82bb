"""The second age: a finished wave's orders, tasks, picks and events. Its totals stay."""

from collections import Counter

from django.db.models import Count, Exists, OuterRef, Q, QuerySet, Sum
from django.utils import timezone

from lines.models import Allocation, DistributionCentre, OrderLine, Pick, Release, Wave, WaveStatus
from lines.models.totals import UnitTotals, WaveTotals
from lines.services.floor.reports.review import review
from lines.services.site.retention.rule import Cutoffs, Rule, at_rest, counting, running
from lines.services.site.retention.trials import remove_trials
from optimisation.documents import to_json

_UNFINISHED = (WaveStatus.NEW, WaveStatus.PLANNED, WaveStatus.PICKING)


def due_waves(centre: DistributionCentre, cutoffs: Cutoffs) -> QuerySet[Wave]:
    """A remainder may be deleted and made again, so its source waits until it has been picked."""
    old = at_rest(centre).filter(release__closed_at__lt=cutoffs.detail)
    return old.exclude(release__remainder__status__in=_UNFINISHED)


def _count(waves: QuerySet[Wave]) -> Counter[str]:
    stranded = Q(closed_early=True, release__remainder=None, release__in_backlog=False)
    sums = waves.aggregate(
        waves=Count("pk"), lines=Sum("pick_count", default=0), left=Count("pk", filter=stranded)
    )
    return Counter(
        {
            "finished wave": sums["waves"],
            "order line": sums["lines"],
            "unclaimed remainder": sums["left"],
        }
    )


def _remove(wave: Wave) -> None:
    """The rows of the wave, its release, booking, plan and simulation stay, for the lists."""
    release = Release.objects.select_related("line").get(wave=wave)
    wave.totals, wave.pruned_at = to_json(_totals(release)), timezone.now()
    wave.save(update_fields=["totals", "pruned_at"])
    wave.runs.all().delete()
    remove_trials(wave)
    wave.plans.update(document={})
    # The leaves first, each in one statement.
    Pick.objects.filter(task__release=release).delete()
    OrderLine.objects.filter(order__wave=wave).delete()
    for rows in (release.tasks, release.pickers, wave.orders):
        rows.only("pk").delete()
    wave.events.all().delete()
    Release.objects.filter(wave=wave).update(final_tasks=0, final_done=0)


def _totals(release: Release) -> WaveTotals:
    found, plan = review(release), release.plan
    return WaveTotals(
        units=UnitTotals(*found.units),
        tasks=found.team.tasks,
        picks=found.team.picks,
        pickers=release.pickers.count(),
        distance=found.team.distance,
        cycles=found.team.cycles,
        planned_cycles=found.team.planned_cycles,
        plan_cycles=plan.cycles,
        fixed_list_cycles=plan.baseline_cycles,
        minutes=found.team.minutes,
        elapsed_minutes=found.elapsed_minutes,
        simulated_minutes=found.simulated_minutes,
        released_at=release.released_at,
        started_at=release.started_at,
        closed_at=release.closed_at,
    )


def _allocations(centre: DistributionCentre, cutoffs: Cutoffs) -> QuerySet[Allocation]:
    """An allocation has a copy of its waves' order lines, so it goes with the last of them."""
    whole = Wave.objects.filter(allocation=OuterRef("pk"), pruned_at=None)
    staying = whole.exclude(pk__in=due_waves(centre, cutoffs))
    old = centre.allocations.filter(created_at__lt=cutoffs.detail)
    old = old.exclude(accepted_at__gte=cutoffs.detail).exclude(running("allocation"))
    return old.exclude(Exists(staying)).defer("demand", "received", "results")


RULES = (
    Rule("detail", due_waves, _count, _remove, "removed detail"),
    Rule("detail", _allocations, counting("allocation"), Allocation.delete, "removed allocation"),
)
