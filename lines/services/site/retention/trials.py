"""The first age: results that were only looked at, and are cheap to make again."""

from collections import Counter

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from lines.models import (
    Advice,
    DistributionCentre,
    Outcome,
    Plan,
    Run,
    RunStatus,
    Schedule,
    Simulation,
    Wave,
)
from lines.services.planning.simulations import scenario_name
from lines.services.site.retention.rule import Cutoffs, Rule, at_rest, counting, running
from optimisation.simulation import FIXED_LIST, OPTIMISED

# A wave keeps its leading or released plan, and the simulation that gives that plan's time.
_OTHER_PLANS = Plan.objects.exclude(wave__plan=F("pk"))
_OTHER_SIMULATIONS = Simulation.objects.exclude(
    Exists(Wave.objects.filter(pk=OuterRef("plan__wave"), plan__outcome__simulation=OuterRef("pk")))
)
_REPLAYS = Simulation.objects.filter(packed_replay__isnull=False)
# By noun: the rows that go, and their path to the wave.
_TRIALS: dict[str, tuple[QuerySet, str]] = {
    "replay": (_REPLAYS, "plan__wave"),
    "what-if or superseded plan": (_OTHER_PLANS, "wave"),
    "further simulation": (_OTHER_SIMULATIONS, "plan__wave"),
    "advice report": (Advice.objects.all(), "wave"),
}


def remove_trials(wave: Wave) -> None:
    """Leave a locked wave with one plan, and one simulation without its replay."""
    leading = Outcome.objects.filter(
        pk__in=wave.plans.filter(pk=wave.plan_id or 0).values("outcome")
    )
    if outcome := leading.first():
        _keep_alone(outcome)
    plans = _OTHER_PLANS.filter(wave=wave)
    simulations = _OTHER_SIMULATIONS.filter(plan__wave=wave)
    # A run that did not succeed could be retried, with plans that are gone.
    spent = Q(plan__in=plans) | Q(simulation__in=simulations) | ~Q(status=RunStatus.SUCCEEDED)
    wave.runs.filter(spent).delete()
    simulations.only("pk").delete()
    plans.only("pk").delete()
    wave.advice.all().delete()


def _keep_alone(outcome: Outcome) -> None:
    """A simulation belongs to one of its plans. If that one is to go, this plan takes it over."""
    simulation = Simulation.objects.defer("packed_replay").get(pk=outcome.simulation_id)
    results, own = simulation.results, scenario_name(outcome.plan_id, simulation.plan_id)
    if own != OPTIMISED:
        results = {FIXED_LIST: results[outcome.baseline_scenario], OPTIMISED: results[own]}
        Outcome.objects.filter(pk=outcome.pk).update(baseline_scenario=FIXED_LIST)
        simulation.runs.update(plan=outcome.plan_id)
    row = Simulation.objects.filter(pk=simulation.pk)
    row.update(plan=outcome.plan_id, results=results, packed_replay=None)


def _waves(centre: DistributionCentre, cutoffs: Cutoffs) -> QuerySet[Wave]:
    """A wave's age starts again when it is planned or simulated, and when it closes."""
    has_trials = Q()
    for rows, path in _TRIALS.values():
        has_trials |= Q(Exists(rows.filter(**{path: OuterRef("pk")})))
    lately = Run.objects.filter(wave=OuterRef("pk"), finished_at__gte=cutoffs.trials)
    old = at_rest(centre).filter(has_trials, created_at__lt=cutoffs.trials)
    return old.exclude(release__closed_at__gte=cutoffs.trials).exclude(Exists(lately))


def _count(waves: QuerySet[Wave]) -> Counter[str]:
    ids = waves.values("pk")
    return Counter(
        {
            noun: rows.filter(**{f"{path}__in": ids}).count()
            for noun, (rows, path) in _TRIALS.items()
        }
    )


def _schedules(centre: DistributionCentre, cutoffs: Cutoffs) -> QuerySet[Schedule]:
    """Those that no wave came from, and that a later one has replaced on the board."""
    later = centre.schedules.filter(pk__gt=OuterRef("pk"), results__isnull=False)
    old = centre.schedules.filter(Exists(later), created_at__lt=cutoffs.trials, bookings=None)
    return old.exclude(running("schedule")).defer("draft", "results")


RULES = (
    Rule("trials", _waves, _count, remove_trials, "removed replays and what-ifs"),
    Rule(
        "trials", _schedules, counting("unaccepted schedule"), Schedule.delete, "removed schedule"
    ),
)
