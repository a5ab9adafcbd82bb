"""API tokens. Only a digest is stored, so a token can be shown just once."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from knox.models import AuthToken

from lines.limits import MAX_TOKEN_DAYS
from lines.models import TokenLabel
from lines.services.centres import audit
from optimisation.options import check_whole

DEFAULT_DAYS = min(365, MAX_TOKEN_DAYS)


@transaction.atomic
def create_token(
    owner: User, *, label: str = "", days: int = DEFAULT_DAYS, user: User | None = None
) -> str:
    """Make a token that acts as its owner.

    Args:
        owner: Whose roles it has.
        label: What it is for.
        days: Until it expires.
        user: Who makes it; None for a command.

    Returns:
        The token itself, which cannot be had again.

    Raises:
        InputError: `days` is out of range.
    """
    check_whole("days", days, 1, MAX_TOKEN_DAYS)
    stored, token = AuthToken.objects.create(owner, expiry=timedelta(days=days))
    named = TokenLabel.objects.create(token=stored, text=label[:100])
    audit.record(None, user, "created token", owner, label=named.text, days=days)
    return str(token)


def tokens_of(user: User) -> list[AuthToken]:
    return list(AuthToken.objects.filter(user=user).select_related("label").order_by("-created"))


@transaction.atomic
def revoke(user: User, label_id: int) -> None:
    """Revoke one of the user's own tokens. Any other id changes nothing."""
    labels = TokenLabel.objects.select_for_update(of=["self"])
    if label := labels.filter(token__user=user, pk=label_id).first():
        audit.record(None, user, "revoked token", user, label=label.text)
        label.token.delete()
