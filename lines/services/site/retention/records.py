"""The third age, too: pickers' names in the audit trail, webhook deliveries and kept answers.

These go by their own age, since they outlive a wave's detail, and even a deleted wave.
"""

from collections.abc import Collection
from datetime import timedelta
from typing import Any

from django.contrib.admin.models import LogEntry
from django.db.models import CharField, Q, QuerySet
from django.db.models.functions import Cast

from lines.models import AuditEvent, Badge, Delivery, DistributionCentre, IdempotentAnswer
from lines.services.site.retention.names import REMOVED, picker_accounts, without_names
from lines.services.site.retention.rule import Cutoffs

BADGE_ACTIONS = ("added picker", "changed picker", "deleted picker")
ONE_REQUEST = timedelta(minutes=1)


def audit_events(centre: DistributionCentre, cutoffs: Cutoffs) -> QuerySet[AuditEvent]:
    badge = Q(action__in=BADGE_ACTIONS) & ~Q(subject=REMOVED)
    returned = Q(action="returned task", username__in=picker_accounts(centre))
    return centre.events.filter(_names_in("detail") | badge | returned, at__lt=cutoffs.names)


def deliveries(centre: DistributionCentre, cutoffs: Cutoffs) -> QuerySet[Delivery]:
    old = Delivery.objects.filter(webhook__centre=centre, created_at__lt=cutoffs.names)
    return old.filter(_names_in("payload__data"))


def clear_audit_events(centre: DistributionCentre, events: Collection[AuditEvent]) -> None:
    accounts = picker_accounts(centre)
    for event in events:
        if event.action in BADGE_ACTIONS:
            _clear_admin_history(centre, event)
            event.subject, event.detail = REMOVED, {}
        else:
            event.detail = _cleared({**event.detail, "by": event.username}, accounts)
            event.username = event.detail.pop("by")
        event.save(update_fields=["username", "subject", "detail"])


def clear_deliveries(centre: DistributionCentre, rows: Collection[Delivery]) -> None:
    accounts = picker_accounts(centre)
    for delivery in rows:
        delivery.payload["data"] = _cleared(delivery.payload["data"], accounts)
        delivery.save(update_fields=["payload"])


def delete_answers(wave_id: int) -> None:
    """Delete the kept answers that show one of a closed wave's tasks, and so its picker.

    Most have expired by now, but a late repeat of a picker's call makes a new one.
    """
    tasks = IdempotentAnswer.objects.filter(body__contains=f'"wave": {wave_id}, "number": ')
    IdempotentAnswer.objects.filter(pk__in=list(tasks.values_list("pk", flat=True))).delete()


def _names_in(path: str) -> Q:
    found = Q()
    for key in ("picker", "reason"):
        blank = Q(**{f"{path}__{key}": ""}) | Q(**{f"{path}__{key}": REMOVED})
        found |= Q(**{f"{path}__has_key": key}) & ~blank
    return found


def _cleared(fields: dict[str, Any], accounts: Collection[str]) -> dict[str, Any]:
    return without_names(fields, lambda _: REMOVED, accounts)


def _clear_admin_history(centre: DistributionCentre, event: AuditEvent) -> None:
    """Set-up keeps a history of its own, which knows no centre."""
    others = Badge.objects.exclude(centre=centre).values_list(Cast("pk", CharField()))
    LogEntry.objects.filter(
        content_type__model=Badge._meta.model_name,
        object_repr=event.subject,
        action_time__lt=event.at + ONE_REQUEST,
    ).exclude(object_id__in=others).update(object_repr=REMOVED)
