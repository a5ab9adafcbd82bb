"""Signed calls to a centre's own systems.

A delivery is stored in the transaction that makes its event true, and sent later by the
sweeper. So none is lost, though a receiver may get one twice.
"""

import json
import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from lines.models import (
    Delivery,
    DeliveryState,
    Event,
    EventKind,
    Release,
    Run,
    Webhook,
)
from lines.models.webhooks import CARTON_PACKED, EVENTS, RUN_ENDED
from lines.services import tallies
from lines.services.centres import audit, edits
from lines.services.prepared import Prepared
from lines.services.webhooks import calls

logger = logging.getLogger(__name__)

RETRY_SECONDS = (10, 30, 120, 600, 1800, 3600, 4 * 3600, 12 * 3600)
AT_ONCE = 8  # receivers
IN_A_TURN = 50  # calls to one receiver
# A sender that dies mid-call leaves the delivery to be picked up again after this long.
SENDING = timedelta(seconds=30)


def save_webhook(webhook: Webhook, changes: edits.Changes | None = None, *, user: User) -> Webhook:
    """Add or change a webhook, as `edits.save` does."""
    return edits.save(webhook, changes, noun="webhook", user=user)[0]


def delete_webhook(webhook: Webhook, *, user: User) -> None:
    """Delete a webhook with its deliveries, sent or not."""
    edits.delete(webhook, noun="webhook", user=user)


def run_ended(run: Run) -> None:
    data = {
        "run": run.pk,
        "kind": run.kind,
        "status": run.status,
        "error": run.error or None,
        "wave": run.wave_id,
        "plan": run.plan_id,
        "simulation": run.simulation_id,
        "allocation": run.allocation_id,
        "schedule": run.schedule_id,
        "backtest": run.backtest_id,
    }
    receivers = _receivers(run.centre_id)
    _announce((hook for hook in receivers if RUN_ENDED in hook.events), RUN_ENDED, data)


def floor_events(
    release: Release,
    events: Sequence[Event],
    cartons: Callable[[], Iterable[Mapping[str, object]]] = tuple,
) -> None:
    """Tell those who asked for them of these events of a released wave.

    `cartons` gives those that the events made final. It is called only if someone wants them.
    """
    if not (offered := [event for event in events if event.kind in EVENTS]):
        return
    receivers = _receivers(release.line.centre_id)
    if wanting := [receiver for receiver in receivers if CARTON_PACKED in receiver.events]:
        for carton in cartons():
            _announce(wanting, CARTON_PACKED, {**_floor_data(release, offered[0]), **carton})
    for event in offered:
        if wanting := [receiver for receiver in receivers if event.kind in receiver.events]:
            _announce(wanting, event.kind, {**_floor_data(release, event), **event.detail})


@transaction.atomic
def send_again(deliveries: QuerySet[Delivery], *, user: User | None) -> int:
    """Queue these deliveries afresh, and return how many they are."""
    for webhook in Webhook.objects.filter(pk__in=deliveries.values("webhook")):
        count = deliveries.filter(webhook=webhook).count()
        audit.record(webhook.centre, user, "sent deliveries again", webhook, count=count)
    return deliveries.update(
        state=DeliveryState.PENDING, attempts=0, next_attempt_at=timezone.now()
    )


def deliver_due() -> None:
    """Each receiver gets its calls one by one, oldest first, until one of them fails.

    So a receiver that is down, however long its backlog, holds up the others for one timeout.
    """
    waiting = set(_due().filter(webhook__enabled=True).values_list("webhook", flat=True))
    with ThreadPoolExecutor(AT_ONCE) as senders:
        list(senders.map(_deliver_to, waiting))


@Prepared
def _receivers(centre_id: int) -> QuerySet[Webhook]:
    return Webhook.objects.filter(centre=centre_id, enabled=True)


def _floor_data(release: Release, event: Event) -> dict[str, Any]:
    wave = release.wave
    data = {
        "wave": wave.pk,
        "reference": wave.reference,
        "line": wave.line_id,
        "plan": wave.plan_id,
    }
    if event.kind == EventKind.CLOSED:
        data["closed_early"] = wave.closed_early
    return {**data, "number": event.number, "by": event.by, "reason": event.reason}


def _announce(receivers: Iterable[Webhook], event: str, data: dict[str, Any]) -> None:
    head = {"event": event, "at": timezone.now().isoformat()}
    Delivery.objects.bulk_create(
        Delivery(webhook=hook, event=event, payload={**head, "dc": hook.centre_id, "data": data})
        for hook in receivers
    )


def _due() -> QuerySet[Delivery]:
    return Delivery.objects.filter(state=DeliveryState.PENDING, next_attempt_at__lte=timezone.now())


def _deliver_to(webhook_id: int) -> None:
    due = _due().filter(webhook=webhook_id).select_related("webhook").order_by("pk")
    with closing(connection):
        for delivery in list(due[:IN_A_TURN]):
            claimed = due.filter(pk=delivery.pk).update(next_attempt_at=timezone.now() + SENDING)
            if not claimed or not _send(delivery):
                return


def _send(delivery: Delivery) -> bool:
    body = json.dumps({"id": str(delivery.message_id), **delivery.payload}).encode()
    answer = calls.post(delivery.webhook.url, delivery.webhook.secret, body)
    _settle(delivery, answer.accepted, answer.summary)
    tallies.count(tallies.WEBHOOK_CALLS, "accepted" if answer.accepted else "failed")
    return answer.accepted


def _settle(delivery: Delivery, accepted: bool, result: str) -> None:
    changes: dict[str, Any] = {"attempts": delivery.attempts + 1, "last_result": result}
    if accepted:
        changes["state"] = DeliveryState.DELIVERED
    elif delivery.attempts < len(RETRY_SECONDS):
        wait = timedelta(seconds=RETRY_SECONDS[delivery.attempts])
        changes["next_attempt_at"] = timezone.now() + wait
    else:
        changes["state"] = DeliveryState.FAILED
        logger.warning("Gave up on webhook delivery %s: %s", delivery.message_id, result)
    Delivery.objects.filter(pk=delivery.pk).update(**changes)
