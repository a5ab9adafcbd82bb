import ipaddress
import secrets
import uuid
from contextlib import suppress
from urllib.parse import urlsplit

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone

from lines.models.centres import DistributionCentre
from lines.models.events import EventKind

# Where clouds serve a machine's credentials outside the link-local ranges.
CLOUD_SERVICES = tuple(map(ipaddress.ip_network, ("fd00:ec2::/32", "100.100.100.0/24")))
RUN_ENDED = "run.ended"
CARTON_PACKED = "carton.packed"
# What a receiver may ask for.
EVENTS = {
    RUN_ENDED: "Run ended",
    CARTON_PACKED: "Carton packed",
    **{
        kind.value: kind.label
        for kind in (
            EventKind.CLOSED,
            EventKind.CLOSED_EARLY,
            EventKind.TASK_DONE,
            EventKind.TASK_CORRECTED,
            EventKind.STOCK_OUT,
            EventKind.RESTOCKED,
        )
    },
}


def usual_events() -> list[str]:
    return [RUN_ENDED, EventKind.CLOSED.value]


def new_secret() -> str:
    return secrets.token_hex(32)


def is_forbidden(address: str) -> bool:
    """A WMS may be anywhere on the intranet, but not on a link-local address: that is
    where clouds serve a machine's credentials."""
    with suppress(ValueError):
        ip = ipaddress.ip_address(address)
        ip = getattr(ip, "ipv4_mapped", None) or ip
        cloud = any(ip in network for network in CLOUD_SERVICES)
        return cloud or ip.is_link_local or ip.is_multicast or ip.is_unspecified
    return False


def validate_webhook_url(url: str) -> None:
    """Unlike Django's validator, this accepts intranet hosts without a dot."""
    try:
        parts = urlsplit(url)
        host, _ = parts.hostname, parts.port
    except ValueError as error:
        raise ValidationError(f"This is no URL: {error}.") from error
    if parts.scheme not in ("http", "https") or not host or any(c.isspace() for c in url):
        raise ValidationError("Give a URL that starts with https:// or http://.")
    if is_forbidden(host):
        raise ValidationError("Link-local, multicast and cloud metadata addresses are not allowed.")


class Webhook(models.Model):
    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="webhooks")
    url = models.CharField(
        "URL",
        max_length=500,
        validators=[validate_webhook_url],
        help_text="Gets a POST for each of the events below.",
    )
    secret = models.CharField(
        max_length=100, default=new_secret, help_text="Signs each call. Give it to the receiver."
    )
    enabled = models.BooleanField("on", default=True)
    events = models.JSONField(default=usual_events)

    def __str__(self) -> str:
        return f"{self.centre.code} to {urlsplit(self.url).hostname}"


class DeliveryState(models.TextChoices):
    PENDING = "pending"
    DELIVERED = "delivered"
    FAILED = "failed", "Given up"


class Delivery(models.Model):
    CENTRE_PATH = "webhook__centre"

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    message_id = models.UUIDField(default=uuid.uuid4, editable=False)
    event = models.CharField(max_length=50)
    payload = models.JSONField()
    state = models.CharField(max_length=20, choices=DeliveryState, default=DeliveryState.PENDING)
    attempts = models.PositiveSmallIntegerField(default=0)
    next_attempt_at = models.DateTimeField(default=timezone.now)
    last_result = models.CharField(max_length=300, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        verbose_name = "webhook delivery"
        verbose_name_plural = "webhook deliveries"
        indexes = [models.Index(fields=["state", "next_attempt_at"], name="deliveries_due")]

    def __str__(self) -> str:
        return f"{self.event} {self.message_id}"

    @property
    def centre(self) -> DistributionCentre:
        return self.webhook.centre
