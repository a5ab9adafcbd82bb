"""Centres, their lines and their members."""

from collections.abc import Mapping

from django.contrib.auth.models import User
from django.db import transaction

from lines.models import AdjacencyRule, DistributionCentre, Membership, PickingLine, Role, Wave
from lines.services import ranking
from lines.services.centres import audit, rules
from lines.services.errors import Conflict
from lines.services.locks import locked
from optimisation.rules import COLOUR_RULE
from optimisation.simulation import Times


@transaction.atomic
def save_centre(centre: DistributionCentre, *, user: User | None) -> DistributionCentre:
    """A new centre gets the default colour rule, and its maker as administrator."""
    new = centre.pk is None
    centre.full_clean()
    centre.save()
    if new:
        rules.save_rule(AdjacencyRule(centre=centre, **COLOUR_RULE.to_dict()), user=user)
        if user:
            Membership.objects.create(centre=centre, user=user, role=Role.ADMINISTRATOR)
    return centre


@transaction.atomic
def save_line(line: PickingLine, *, user: User | None) -> PickingLine:
    new = line.pk is None
    resized = not new and locked(line).locations != line.locations
    if resized and line.releases.filter(closed_at=None).exists():
        raise Conflict(
            f"A wave is being picked on line {line.code}. Change its size when that is done.",
            code="line_busy",
        )
    line.full_clean()
    line.save()
    audit.record(line.centre, user, "added line" if new else "changed line", line.code)
    if resized:
        ranking.reconsider_after_commit(line.centre)
    return line


@transaction.atomic
def delete_centre(centre: DistributionCentre) -> None:
    """Everything in it goes, picked waves and the record of changes too."""
    Wave.objects.filter(line__centre=centre).delete()
    centre.delete()


@transaction.atomic
def delete_line(line: PickingLine, *, user: User) -> None:
    for rule in line.rules.all():
        rules.delete_rule(rule, user=user)
    audit.record(line.centre, user, "deleted line", line.code)
    line.delete()


def adopt_times(line: PickingLine, times: Times, *, user: User) -> PickingLine:
    for name, value in times.to_dict().items():
        setattr(line, name, value)
    return save_line(line, user=user)


@transaction.atomic
def save_membership(membership: Membership, *, user: User) -> None:
    membership.full_clean()
    membership.save()
    audit.record(membership.centre, user, "set role", membership.user, role=membership.role)


@transaction.atomic
def remove_membership(membership: Membership, *, user: User) -> None:
    audit.record(membership.centre, user, "removed member", membership.user)
    membership.delete()


@transaction.atomic
def remember_columns(centre: DistributionCentre, chosen: Mapping[str, Mapping[str, str]]) -> None:
    """Keep, for each kind of file, the columns that someone named, for the next upload.
    A blank header forgets its field."""
    centre = locked(centre)
    for kind, columns in chosen.items():
        known = {**centre.column_choices.get(kind, {}), **columns}
        centre.column_choices[kind] = {field: header for field, header in known.items() if header}
    centre.save(update_fields=["column_choices"])
