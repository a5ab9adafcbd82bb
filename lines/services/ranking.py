"""How stored plans stand today: against the line as it is now, and against each other."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import asdict

from django.db import transaction
from django.db.models import Q

from lines.models import (
    AdjacencyRule,
    DistributionCentre,
    Outcome,
    PickingLine,
    Plan,
    Wave,
    WaveStatus,
)
from optimisation import Sku, Times
from optimisation.layouts import Conflict, conflicts_in
from optimisation.rules import Rule, Violation, find_violations

Layouts = Sequence[Sequence[str | None]]


def rules_in_force(line: PickingLine) -> tuple[Rule, ...]:
    rules = AdjacencyRule.objects.filter(Q(line=None) | Q(line=line), centre=line.centre_id)
    return tuple(rule.rule() for rule in rules.filter(enabled=True))


def rules_changed(plan: Plan) -> bool:
    """The line's rules are no longer those that the plan was made under."""
    made = plan.load()
    if made.options.no_colour_rule:
        return False
    return set(made.rules) != set(rules_in_force(plan.wave.line))


def violations(wave: Wave, layouts: Layouts) -> Iterator[tuple[Violation, ...]]:
    """What each layout breaks under the present rules and SKU attributes."""
    stock, rules = _stock(wave, layouts), rules_in_force(wave.line)
    return (find_violations(layout, stock, rules) for layout in layouts)


def conflicts(wave: Wave, layouts: Layouts) -> Iterator[tuple[Conflict, ...]]:
    """What keeps each layout from being built, with the present blocks, widths and pins."""
    stock, line = _stock(wave, layouts), wave.line
    return (
        tuple(conflicts_in(layout, stock, line.blocked, line.labels_for(len(layout))))
        for layout in layouts
    )


def finishing_minutes(line: PickingLine, plan: int, others: Collection[int]) -> dict[int, float]:
    """The simulated times of a plan, and of those others that were simulated on equal terms.

    Equal terms are the line's usual team, its present times, and the same random numbers.

    Args:
        line: The line of the plans' wave.
        plan: The id of the plan to compare with.
        others: The ids of plans for the same orders.

    Returns:
        Minutes by id; nothing if `plan` itself has not been simulated so.
    """
    outcomes = Outcome.objects.filter(plan__in=[plan, *others], pickers=line.pickers)
    terms = ("simulation__times", "simulation__replications", "simulation__seed")
    trials: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)
    for times, replications, seed, pk, minutes in outcomes.values_list(*terms, "plan", "minutes"):
        if Times(**times) == line.times():
            trials[replications, seed][pk] = minutes
    widest = sorted(trials, key=lambda trial: (len(trials[trial]), trial), reverse=True)
    return next((trials[trial] for trial in widest if plan in trials[trial]), {})


def choose_leading_plan(wave: Wave) -> None:
    """Lead with the best plan that can be built on the line, and keeps its rules if any does.

    That is the shortest walk, unless another was simulated on equal terms and finishes sooner.
    A what-if never leads, so a wave that has only those is still new. The caller has locked
    the wave.
    """
    if wave.frozen:
        return
    wave.plan_id = None
    if allowed := _allowed(wave):
        minutes = finishing_minutes(wave.line, allowed[0], allowed) if allowed[1:] else {}
        wave.plan_id = min(allowed, key=lambda plan: minutes.get(plan, float("inf")))
    wave.status = WaveStatus.PLANNED if wave.plan_id else WaveStatus.NEW
    wave.save(update_fields=["plan", "status"])


def reconsider_after_commit(centre: DistributionCentre, affected: Q) -> None:
    """A rule, a SKU or a line has changed: choose again for the affected waves that wait."""

    def reconsider() -> None:
        waiting = Wave.objects.filter(
            affected, line__centre=centre, status__in=[WaveStatus.NEW, WaveStatus.PLANNED]
        )
        for pk in list(waiting.values_list("pk", flat=True)):
            with transaction.atomic():
                for wave in Wave.objects.select_for_update(no_key=True).filter(pk=pk):
                    choose_leading_plan(wave)

    transaction.on_commit(reconsider)


def _allowed(wave: Wave) -> list[int]:
    """The ids of the plans that may lead, the shortest walk first."""
    fitting = wave.plans.filter(
        digest=wave.digest, locations=wave.line.locations, **asdict(wave.line.mode)
    )
    layouts = dict(fitting.order_by("distance", "-pk").values_list("pk", "document__layout"))
    faults = (check(wave, list(layouts.values())) for check in (conflicts, violations))
    built = {pk: broken for pk, found, broken in zip(layouts, *faults, strict=True) if not found}
    return [pk for pk, broken in built.items() if not broken] or list(built)


def _stock(wave: Wave, layouts: Layouts) -> tuple[Sku, ...]:
    codes = {code for layout in layouts for code in layout if code}
    return wave.centre.sku_attributes(codes, wave.pins)
