"""Codes for sheets of carton stickers. No code is printed for two cartons."""

from django.contrib.auth.models import User
from django.db import transaction

from lines.limits import MAX_STICKERS
from lines.models import DistributionCentre
from lines.services.centres import audit
from lines.services.locks import locked
from optimisation.options import check_whole


@transaction.atomic
def reserve(centre: DistributionCentre, count: int, *, user: User) -> range:
    """The numbers of so many new stickers. Raises `InputError` for too few or too many."""
    check_whole("count", count, 1, MAX_STICKERS)
    centre = locked(centre)
    numbers = range(centre.last_sticker + 1, centre.last_sticker + count + 1)
    centre.last_sticker = numbers[-1]
    centre.save(update_fields=["last_sticker"])
    audit.record(centre, user, "made stickers", f"{code(centre, numbers[0])} and on", count=count)
    return numbers


def code(centre: DistributionCentre, number: int) -> str:
    return f"C{centre.pk}N{number:07d}"
