"""Adjacency rules: changing them on the record, and seeing what they catch."""

from collections.abc import Iterable

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, Q

from lines.models import AdjacencyRule, DistributionCentre, Plan, RuleKind, Sku
from lines.services import ranking
from lines.services.centres import edits
from lines.services.centres.edits import Changes
from optimisation.rules import Group

NEWEST_SKUS = 5000  # a centre gathers hundreds of thousands a year


@transaction.atomic
def save_rule(
    rule: AdjacencyRule, changes: Changes | None = None, *, user: User | None
) -> AdjacencyRule:
    """Add or change a rule, as `edits.save` does."""
    new = rule.pk is None
    rule, changed = edits.save(rule, changes, noun="rule", user=user)
    if new or changed:
        _reconsider(rule.centre)
    return rule


@transaction.atomic
def delete_rule(rule: AdjacencyRule, *, user: User) -> None:
    """Delete a rule. A plan that broke it may now lead its wave."""
    edits.delete(rule, noun="rule", user=user)
    _reconsider(rule.centre)


def caught_by(rule: AdjacencyRule) -> list[Group]:
    """The groups that this rule keeps apart, among the SKUs that it names or else the newest."""
    listed, centre = rule.rule(), rule.centre
    skus: Iterable[Sku] = centre.skus.order_by("-pk")[:NEWEST_SKUS]
    if rule.kind == RuleKind.GROUP:
        skus = centre.skus_by_code(listed.skus).values()
    return listed.groups(sku.attributes() for sku in sorted(skus, key=lambda sku: sku.code))


def unmatched(rule: AdjacencyRule) -> list[str]:
    """The colours or codes that the rule lists and no SKU of the centre has, such as typos."""
    listed, known = rule.rule(), rule.centre.skus
    colours = {c.strip().casefold() for c in known.values_list("colour", flat=True).distinct()}
    codes = rule.centre.skus_by_code(listed.skus)
    return [
        *(colour for colour in listed.colours if colour.strip().casefold() not in colours),
        *(code for code in listed.skus if code not in codes),
    ]


def _reconsider(centre: DistributionCentre) -> None:
    """A wave's only plan leads whatever the rules say, so only waves with several need a look."""
    plans = Plan.objects.filter(wave__line__centre=centre).values("wave")
    with_a_choice = plans.annotate(count=Count("pk")).filter(count__gt=1).values("wave")
    ranking.reconsider_after_commit(centre, Q(pk__in=with_a_choice))
