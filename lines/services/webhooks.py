"""Signed calls to a centre's own systems.

A delivery is stored in the transaction that makes its event true, and sent later by the
sweeper. So none is lost, though a receiver may get one twice.
"""

import hashlib
import hmac
import json
import logging
import socket
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from http import HTTPStatus
from typing import Any
from urllib.parse import urlsplit

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from lines.models import Delivery, DeliveryState, DistributionCentre, Run, Wave, Webhook
from lines.models.webhooks import is_forbidden
from lines.services import audit

logger = logging.getLogger(__name__)

RETRY_SECONDS = (10, 30, 120, 600, 1800, 3600, 4 * 3600, 12 * 3600)
TIMEOUT_SECONDS = 5
AT_ONCE = 8
# A sender that dies mid-call leaves the delivery to be picked up again after this long.
SENDING = timedelta(seconds=30)


@transaction.atomic
def save_webhook(webhook: Webhook, *, user: User) -> None:
    webhook.full_clean()
    webhook.save()
    audit.record(webhook.centre, user, "set webhook", webhook, enabled=webhook.enabled)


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
    }
    _announce(run.centre, "run.ended", data)


def wave_closed(wave: Wave) -> None:
    data = {
        "wave": wave.pk,
        "reference": wave.reference,
        "line": wave.line_id,
        "plan": wave.plan_id,
    }
    _announce(wave.centre, "wave.closed", data)


def send_again(deliveries: QuerySet[Delivery]) -> int:
    return deliveries.update(
        state=DeliveryState.PENDING, attempts=0, next_attempt_at=timezone.now()
    )


def deliver_due() -> None:
    while claimed := _claim_due():
        with ThreadPoolExecutor(AT_ONCE) as senders:
            results = list(senders.map(_send, claimed))
        for delivery, (accepted, result) in zip(claimed, results, strict=True):
            _settle(delivery, accepted, result)


def _announce(centre: DistributionCentre, event: str, data: dict[str, Any]) -> None:
    payload = {"event": event, "at": timezone.now().isoformat(), "dc": centre.pk, "data": data}
    Delivery.objects.bulk_create(
        Delivery(webhook=webhook, event=event, payload=payload)
        for webhook in centre.webhooks.filter(enabled=True)
    )


def _claim_due() -> list[Delivery]:
    now = timezone.now()
    due = Delivery.objects.filter(state=DeliveryState.PENDING, next_attempt_at__lte=now)
    candidates = due.filter(webhook__enabled=True).select_related("webhook").order_by("pk")
    return [
        delivery
        for delivery in list(candidates[:AT_ONCE])
        if due.filter(pk=delivery.pk).update(next_attempt_at=now + SENDING)
    ]


def _send(delivery: Delivery) -> tuple[bool, str]:
    """Whether the receiver accepted it, and in a few words what happened."""
    import requests

    url = delivery.webhook.url
    body = json.dumps({"id": str(delivery.message_id), **delivery.payload}).encode()
    sent = str(int(timezone.now().timestamp()))
    signed = hmac.new(delivery.webhook.secret.encode(), f"{sent}.".encode() + body, hashlib.sha256)
    headers = {
        "Content-Type": "application/json",
        "Pickweb-Timestamp": sent,
        "Pickweb-Signature": f"sha256={signed.hexdigest()}",
    }
    try:
        addresses = socket.getaddrinfo(urlsplit(url).hostname, None)
        if any(is_forbidden(str(address[4][0])) for address in addresses):
            return False, "Not sent: the host has a link-local, multicast or unspecified address"
        with requests.post(
            url, body, headers=headers, timeout=TIMEOUT_SECONDS, allow_redirects=False, stream=True
        ) as response:
            accepted = HTTPStatus.OK <= response.status_code < HTTPStatus.MULTIPLE_CHOICES
            return accepted, f"HTTP {response.status_code}"
    except socket.gaierror:
        return False, "The host name is unknown"
    except (OSError, ValueError) as error:
        return False, f"No answer: {type(error).__name__}"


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
