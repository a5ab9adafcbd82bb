"""Adjacency rules: changing them on the record, and seeing what they catch."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from lines.models import AdjacencyRule
from lines.services import ranking
from lines.services.centres import audit
from optimisation.rules import Group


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
    ranking.reconsider_after_commit(rule.centre)
    return rule


@transaction.atomic
def delete_rule(rule: AdjacencyRule, *, user: User) -> None:
    audit.record(rule.centre, user, "deleted rule", rule, before=_snapshot(rule))
    rule.delete()
    ranking.reconsider_after_commit(rule.centre)


def caught_by(rule: AdjacencyRule) -> list[Group]:
    """The groups of the centre's SKUs that this rule keeps apart."""
    return rule.rule().groups(sku.attributes() for sku in rule.centre.skus.iterator())


def unmatched(rule: AdjacencyRule) -> list[str]:
    """The colours or codes that the rule lists and no SKU of the centre has, such as typos."""
    listed, known = rule.rule(), rule.centre.skus
    colours = {c.strip().casefold() for c in known.values_list("colour", flat=True).distinct()}
    codes = {sku.code for sku in rule.centre.sku_attributes(listed.skus)}
    return [
        *(colour for colour in listed.colours if colour.strip().casefold() not in colours),
        *(code for code in listed.skus if code not in codes),
    ]


def _snapshot(rule: AdjacencyRule) -> dict[str, Any]:
    line = rule.line.code if rule.line else None
    return {**rule.rule().to_dict(), "line": line, "enabled": rule.enabled}
