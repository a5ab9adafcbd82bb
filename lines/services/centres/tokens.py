"""API tokens. Only a digest is stored, so a token can be shown just once."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from knox.models import AuthToken

from lines.limits import MAX_TOKEN_DAYS
from lines.models import TokenLabel
from optimisation.options import check_whole

DEFAULT_DAYS = 365


@transaction.atomic
def create_token(user: User, *, label: str = "", days: int = DEFAULT_DAYS) -> str:
    check_whole("days", days, 1, MAX_TOKEN_DAYS)
    stored, token = AuthToken.objects.create(user, expiry=timedelta(days=days))
    TokenLabel.objects.create(token=stored, text=label[:100])
    return str(token)


def tokens_of(user: User) -> list[AuthToken]:
    return list(AuthToken.objects.filter(user=user).select_related("label").order_by("-created"))


def revoke(user: User, label_id: int) -> None:
    AuthToken.objects.filter(user=user, label=label_id).delete()
