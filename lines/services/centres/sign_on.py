"""Users who come from a sign-on provider, and the roles that follow their groups."""

import re
from dataclasses import dataclass
from itertools import count

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q

from lines.models import DistributionCentre, GroupRole, Identity, Membership, Role
from lines.services.centres import edits, people
from lines.services.errors import Conflict
from lines.services.locks import locked

PRECEDENCE = (Role.ADMINISTRATOR, Role.PLANNER, Role.PICKER, Role.VIEWER)
NAME_LENGTH = 90  # with a number after it, a username still fits where a picker's name goes


@dataclass(frozen=True)
class Visitor:
    """Someone for whom the provider has vouched."""

    issuer: str
    subject: str
    username: str
    first_name: str = ""
    last_name: str = ""
    groups: tuple[str, ...] = ()


@transaction.atomic
def admit(visitor: Visitor) -> User:
    """The visitor's user, made at their first sign-in, with the roles of their groups.

    Raises:
        Conflict: They are new and none of their groups has a role, or they were deactivated.
    """
    known = Identity.objects.filter(issuer=visitor.issuer, subject=visitor.subject).first()
    identity = known or _enrol(visitor)
    if not identity.user.is_active:
        raise Conflict("Your Pickweb account has been deactivated. Ask its administrator.")
    names = {"first_name": visitor.first_name[:150], "last_name": visitor.last_name[:150]}
    user = people.save_user(identity.user, names, user=None)
    identity.groups = sorted(visitor.groups)
    identity.save(update_fields=["groups"])
    concerned = Q(group_roles__group__in=visitor.groups) | Q(memberships__identities=identity)
    for centre in DistributionCentre.objects.filter(concerned).distinct().order_by("pk"):
        _follow_groups(locked(centre), [identity], user=None)
    return user


@transaction.atomic
def save_group_role(
    mapping: GroupRole, changes: edits.Changes | None = None, *, user: User
) -> GroupRole:
    """Give a group a role, or change it. This holds at once for those who have signed in."""
    mapping = edits.save(mapping, changes, noun="sign-on group", user=user)[0]
    _follow_groups(mapping.centre, list(Identity.objects.all()), user=user)
    return mapping


@transaction.atomic
def delete_group_role(mapping: GroupRole, *, user: User) -> None:
    """Take a group's role away, also from those who hold it through that group."""
    edits.delete(mapping, noun="sign-on group", user=user)
    _follow_groups(mapping.centre, list(Identity.objects.all()), user=user)


def _enrol(visitor: Visitor) -> Identity:
    if not GroupRole.objects.filter(group__in=visitor.groups).exists():
        sent = ", ".join(visitor.groups[:10]) + ", ..." * (len(visitor.groups) > 10)
        raise Conflict(
            "None of your groups has a role in Pickweb. Ask a centre's administrator to add one "
            f"under Set-up, Sign-on groups. Your provider sent {sent or 'no groups'}."
        )
    person = User(username=_free_name(visitor.username))
    person.set_unusable_password()
    people.save_user(person, user=None)
    return Identity.objects.create(user=person, issuer=visitor.issuer, subject=visitor.subject)


def _free_name(wanted: str) -> str:
    """A name that is taken gets a number: whoever can choose theirs must not become `admin`."""
    stem = re.sub(r"[^\w.@+-]", "_", User.normalize_username(wanted))[:NAME_LENGTH]
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())


def _follow_groups(
    centre: DistributionCentre, identities: list[Identity], *, user: User | None
) -> None:
    """Bring their roles in this locked centre into line. A role given under Members stays."""
    roles = dict(centre.group_roles.values_list("group", "role"))
    held = {membership.user_id: membership for membership in centre.memberships.all()}
    granted = set(centre.memberships.filter(identities__isnull=False).values_list("pk", flat=True))
    for identity in identities:
        offered = {roles.get(group) for group in identity.groups}
        role = next((role for role in PRECEDENCE if role in offered), None)
        membership = held.get(identity.user_id)
        if membership is None and role:
            new = Membership(centre=centre, user_id=identity.user_id, role=role)
            identity.granted.add(people.save_membership(new, user=user))
        elif membership and membership.pk in granted:
            if role is None:
                people.remove_membership(membership, user=user)
            elif role != membership.role:
                people.save_membership(membership, {"role": role}, user=user)
