"""How stored plans stand today: against the line's present rules, and against each other."""

from collections.abc import Iterator, Sequence
from itertools import chain

from django.db import transaction
from django.db.models import Q

from lines.models import AdjacencyRule, DistributionCentre, PickingLine, Plan, Wave, WaveStatus
from optimisation.rules import Rule, Violation, find_violations


def rules_in_force(line: PickingLine) -> tuple[Rule, ...]:
    rules = AdjacencyRule.objects.filter(Q(line=None) | Q(line=line), centre=line.centre_id)
    return tuple(rule.rule() for rule in rules.filter(enabled=True))


def rules_changed(plan: Plan) -> bool:
    """The line's rules are no longer those that the plan was made under."""
    made = plan.load()
    if made.options.no_colour_rule:
        return False
    return set(made.rules) != set(rules_in_force(plan.wave.line))


def violations(
    wave: Wave, layouts: Sequence[Sequence[str | None]]
) -> Iterator[tuple[Violation, ...]]:
    """What each layout breaks under the present rules and SKU attributes."""
    stock = wave.centre.sku_attributes({code for layout in layouts for code in layout if code})
    rules = rules_in_force(wave.line)
    return (find_violations(layout, stock, rules) for layout in layouts)


def choose_leading_plan(wave: Wave) -> None:
    """Lead with the shortest walk that fits the line and keeps its present rules.

    A what-if never leads, so a wave that has only those is still new. The caller has locked
    the wave.
    """
    if wave.frozen:
        return
    fitting = wave.plans.filter(
        digest=wave.digest, locations=wave.line.locations, **Plan.columns(wave.line.mode)
    )
    layouts = dict(fitting.order_by("distance", "-pk").values_list("pk", "document__layout"))
    broken = violations(wave, list(layouts.values()))
    lawful = (plan for plan, found in zip(layouts, broken, strict=True) if not found)
    wave.plan_id = next(chain(lawful, layouts), None)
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
