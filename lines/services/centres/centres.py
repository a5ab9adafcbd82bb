"""Centres and their lines. `edits.save` explains the arguments that the `save_` functions share."""

from collections.abc import Mapping

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from lines.models import (
    AdjacencyRule,
    DistributionCentre,
    Membership,
    PickingLine,
    Release,
    Role,
    Wave,
)
from lines.models.centres import AGE_FIELDS, RETENTION_GRACE
from lines.models.picking_lines import TIME_FIELDS
from lines.services import ranking
from lines.services.centres import audit, edits, people, rules, shifts
from lines.services.centres.edits import Changes
from lines.services.errors import Conflict
from lines.services.locks import lock_all, locked
from optimisation.rules import COLOUR_RULE
from optimisation.simulation import Times

# A plan leads its wave only while it agrees with the line, and by its time with the usual team.
RANKED_BY = {"locations", "blocked", "relaxed", "batch", "batch_units", "pickers", *TIME_FIELDS}


@transaction.atomic
def save_centre(
    centre: DistributionCentre, changes: Changes | None = None, *, user: User | None
) -> DistributionCentre:
    """Add or change a centre. A new one gets the colour rule, and its maker as administrator."""
    new = centre.pk is None
    centre, changed = edits.save(centre, changes, noun="centre", user=user)
    if changed & {"time_zone", "max_age_days"}:
        shifts.outdate_schedules(centre.pk)
    if new or changed.intersection(AGE_FIELDS):
        prunes = any(getattr(centre, name) for name in AGE_FIELDS)
        centre.retention_starts_at = timezone.now() + RETENTION_GRACE if prunes else None
        centre.save(update_fields=["retention_starts_at"])
    if new:
        rules.save_rule(AdjacencyRule(centre=centre, **COLOUR_RULE.to_dict()), user=user)
        if user:
            maker = Membership(centre=centre, user=user, role=Role.ADMINISTRATOR)
            people.save_membership(maker, user=user)
    return centre


@transaction.atomic
def delete_centre(centre: DistributionCentre, *, user: User) -> None:
    """Delete a centre with everything in it, picked waves and its record of changes too."""
    centre = locked(centre)
    waves = Wave.objects.filter(line__centre=centre)
    for rows in (centre.lines.all(), Release.objects.filter(line__centre=centre), waves):
        lock_all(rows)
    audit.record(None, user, "deleted centre", centre, code=centre.code)
    waves.delete()
    centre.delete()


@transaction.atomic
def remember_columns(
    centre: DistributionCentre, chosen: Mapping[str, Mapping[str, str]], *, user: User | None
) -> None:
    """Keep, for each kind of file, the columns that someone named, for the next upload.

    A blank header forgets its field.
    """
    if not chosen:
        return
    choices = locked(centre).column_choices
    for kind, columns in chosen.items():
        known = {**choices.get(kind, {}), **columns}
        choices[kind] = {field: header for field, header in known.items() if header}
    save_centre(centre, {"column_choices": choices}, user=user)


@transaction.atomic
def save_line(
    line: PickingLine, changes: Changes | None = None, *, user: User | None
) -> PickingLine:
    """Add or change a line.

    Raises:
        Conflict: Its size would change while a wave is being picked on it.
    """
    line, changed = edits.save(line, changes, noun="line", user=user)
    if "locations" in changed and line.releases.filter(closed_at=None).exists():
        raise Conflict(
            f"A wave is being picked on line {line.code}. Change its size when that is done.",
            code="line_busy",
        )
    if changes is None or changed & {*RANKED_BY, "build_minutes"}:
        shifts.outdate_schedules(line.centre_id)
    if changed & RANKED_BY:
        ranking.reconsider_after_commit(line.centre, Q(line=line))
    return line


def adopt_times(line: PickingLine, times: Times, *, user: User) -> PickingLine:
    """Make these walking and picking times the line's own."""
    return save_line(line, times.to_dict(), user=user)


@transaction.atomic
def delete_line(line: PickingLine, *, user: User) -> None:
    """Delete a line and its own rules.

    Raises:
        RestrictedError: It has waves.
    """
    for rule in edits.lock(line).rules.all():
        rules.delete_rule(rule, user=user)
    edits.delete(line, noun="line", user=user)
    shifts.outdate_schedules(line.centre_id)
