"""The record of who changed what."""

from collections.abc import Iterable
from typing import Any

from django.contrib.auth.models import User

from lines.models import AuditEvent, DistributionCentre


def record(
    centre: DistributionCentre | None,
    user: User | None,
    action: str,
    subject: object,
    **detail: Any,
) -> None:
    """Record an event, in the transaction that makes it true.

    Args:
        centre: None for an event of the whole site, which only site administrators see.
        user: Who did it; None for Pickweb itself or one of its commands.
        action: What they did, such as "deleted wave".
        subject: What they did it to. Its text is kept.
        **detail: Anything more, as JSON values.
    """
    event(centre, user, action, subject, **detail).save()


def event(
    centre: DistributionCentre | None,
    user: User | None,
    action: str,
    subject: object,
    **detail: Any,
) -> AuditEvent:
    """The event that `record` would store, for `record_all`."""
    return AuditEvent(
        centre=centre,
        username=user.get_username() if user else "Pickweb",
        action=action,
        subject=str(subject)[:300],
        detail=detail,
    )


def record_all(events: Iterable[AuditEvent]) -> None:
    """Record many events in few queries."""
    AuditEvent.objects.bulk_create(events, batch_size=2000)
