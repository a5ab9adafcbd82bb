"""Adjacency rules: changing them on the record, and finding those in force."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q

from lines.models import AdjacencyRule, PickingLine
from lines.services import audit, skus
from optimisation.rules import Group, Rule


@transaction.atomic
def save_rule(rule: AdjacencyRule, *, user: User | None) -> AdjacencyRule:
    before = AdjacencyRule.objects.filter(pk=rule.pk).first()
    rule.full_clean()
    rule.save()
    if before is None:
        audit.record(rule.centre, user, "added rule", rule, after=_snapshot(rule))
    elif _snapshot(before) != _snapshot(rule):
        change = {"before": _snapshot(before), "after": _snapshot(rule)}
        audit.record(rule.centre, user, "changed rule", rule, **change)
    return rule


@transaction.atomic
def delete_rule(rule: AdjacencyRule, *, user: User) -> None:
    audit.record(rule.centre, user, "deleted rule", rule, before=_snapshot(rule))
    rule.delete()


def in_force(line: PickingLine) -> tuple[Rule, ...]:
    rules = AdjacencyRule.objects.filter(Q(line=None) | Q(line=line), centre=line.centre_id)
    return tuple(rule.rule() for rule in rules.filter(enabled=True))


def caught_by(rule: AdjacencyRule) -> list[Group]:
    """The groups of the centre's SKUs that this rule keeps apart."""
    return rule.rule().groups(map(skus.as_value, rule.centre.skus.iterator()))


def _snapshot(rule: AdjacencyRule) -> dict[str, Any]:
    line = rule.line.code if rule.line else None
    return {**rule.rule().to_dict(), "line": line, "enabled": rule.enabled}
