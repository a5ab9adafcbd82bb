"""Users, and their roles in centres. `edits.save` explains the `save_` functions' arguments."""

from django.contrib.auth.models import User
from django.db import transaction

from lines.models import Membership
from lines.services.centres import audit, edits
from lines.services.centres.edits import Changes


def save_user(person: User, changes: Changes | None = None, *, user: User | None) -> User:
    """Add or change a user."""
    return edits.save(person, changes, noun="user", user=user)[0]


@transaction.atomic
def save_password(person: User, *, user: User) -> None:
    """Store the password that has been set on `person`, and none of their other fields."""
    person.save(update_fields=["password"])
    audit.record(None, user, "changed password", person)


@transaction.atomic
def delete_user(person: User, *, user: User) -> None:
    """Delete a user with their tokens. Each of their centres records that they left."""
    for membership in Membership.objects.filter(user=person).order_by("centre_id"):
        remove_membership(membership, user=user)
    edits.delete(person, noun="user", user=user)


def save_membership(
    membership: Membership, changes: Changes | None = None, *, user: User | None
) -> Membership:
    """Give a user a role in a centre, or change it."""
    return edits.save(membership, changes, noun="member", user=user)[0]


def remove_membership(membership: Membership, *, user: User | None) -> None:
    """Take a user's role in a centre away."""
    edits.delete(membership, noun="member", user=user)
