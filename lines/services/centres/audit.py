from typing import Any

from django.contrib.auth.models import User

from lines.models import AuditEvent, DistributionCentre


def record(
    centre: DistributionCentre, user: User | None, action: str, subject: object, **detail: Any
) -> None:
    AuditEvent.objects.create(
        centre=centre,
        username=user.get_username() if user else "Pickweb",
        action=action,
        subject=str(subject)[:300],
        detail=detail,
    )
