"""SKUs that pickers take for each other, and the rule that keeps such a pair apart."""

from datetime import datetime

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F

from lines.models import AdjacencyRule, DistributionCentre, MixUp, RuleKind
from lines.models.centres import TEXT_LENGTH
from lines.services.centres import rules
from lines.services.locks import locked


def count(centre_id: int, wanted: str, scanned: str, at: datetime) -> None:
    sku, other = sorted([wanted, scanned])
    pair, _ = MixUp.objects.get_or_create(
        centre_id=centre_id, sku=sku, other=other, defaults={"last_at": at}
    )
    MixUp.objects.filter(pk=pair.pk).update(count=F("count") + 1, last_at=at)


def keeping_apart(centre: DistributionCentre, pairs: list[MixUp]) -> list[AdjacencyRule | None]:
    """For each pair, a rule that already keeps it apart on every line."""
    in_force = list(centre.rules.filter(enabled=True, line=None))
    known = centre.skus_by_code({code for pair in pairs for code in (pair.sku, pair.other)})

    def rule_for(pair: MixUp) -> AdjacencyRule | None:
        both = [known[code].attributes() for code in (pair.sku, pair.other) if code in known]
        return next((rule for rule in in_force if rule.rule().groups(both)), None)

    return [rule_for(pair) for pair in pairs]


@transaction.atomic
def keep_apart(pair: MixUp, *, user: User) -> AdjacencyRule:
    """A rule that these two SKUs are never neighbours; the existing one, if there is one."""
    centre = locked(pair.centre)
    [rule] = keeping_apart(centre, [pair])
    if rule:
        return rule
    name = f"Mixed up: {pair}"[:TEXT_LENGTH]
    wanted = {"kind": RuleKind.GROUP, "skus": [pair.sku, pair.other], "line": None, "enabled": True}
    if earlier := centre.rules.filter(name=name).first():
        return rules.save_rule(earlier, wanted, user=user)
    return rules.save_rule(AdjacencyRule(centre=centre, name=name, **wanted), user=user)
