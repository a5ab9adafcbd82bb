"""Who may do what. The pages, the API, the exports and the admin all ask here."""

from enum import Enum
from typing import Any, TypeVar

from django.contrib.auth.models import AnonymousUser, User
from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import Http404

from lines.models import DistributionCentre, Membership, Role

Someone = User | AnonymousUser
Stored = TypeVar("Stored", bound=Model)


class Right(Enum):
    """What someone may do in a centre, and the roles that may."""

    ENTER = (Role.ADMINISTRATOR, Role.PLANNER, Role.VIEWER, Role.PICKER)
    VIEW = (Role.ADMINISTRATOR, Role.PLANNER, Role.VIEWER)
    PICK = (Role.ADMINISTRATOR, Role.PLANNER, Role.PICKER)
    PLAN = (Role.ADMINISTRATOR, Role.PLANNER)
    MANAGE = (Role.ADMINISTRATOR,)


def rights(user: Someone, centre: DistributionCentre) -> set[Right]:
    if user.is_superuser:
        return set(Right)
    role = _memberships(user).filter(centre=centre).values_list("role", flat=True).first()
    return {right for right in Right if role in right.value}


def require(user: Someone, centre: DistributionCentre, right: Right) -> set[Right]:
    """The user's rights, if they hold this one. An outsider is told that nothing is there."""
    held = rights(user, centre)
    if not held:
        raise Http404
    if right not in held:
        roles = " or ".join(role.value for role in right.value)
        raise PermissionDenied(f"This needs the role of {roles} in centre {centre.code}.")
    return held


def anywhere(user: Someone, right: Right) -> bool:
    return user.is_superuser or _memberships(user).filter(role__in=right.value).exists()


def within(rows: QuerySet[Stored], user: Someone, right: Right) -> QuerySet[Stored]:
    """The rows that belong to centres where the user holds this right."""
    if user.is_superuser:
        return rows
    centres = _memberships(user).filter(role__in=right.value).values("centre")
    model: Any = rows.model
    return rows.filter(**{f"{model.CENTRE_PATH}__in": centres})


def _memberships(user: Someone) -> QuerySet[Membership]:
    return Membership.objects.filter(user=user) if user.pk else Membership.objects.none()
