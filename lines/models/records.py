"""Bookkeeping: who did what, which requests were answered, and what tokens are for."""

from django.conf import settings
from django.db import models

from lines.limits import MAX_KEY_LENGTH
from lines.models.centres import DistributionCentre


class AuditEvent(models.Model):
    """Names are kept as text, so the record outlives the user and the thing changed."""

    CENTRE_PATH = "centre"

    centre = models.ForeignKey(
        DistributionCentre,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="events",
        help_text="Empty for an event of the whole site, such as a change to a user.",
    )
    username = models.CharField("who", max_length=150)
    action = models.CharField(max_length=50)
    subject = models.CharField(max_length=300)
    detail = models.JSONField(default=dict, blank=True)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.username} {self.action} {self.subject}"


class IdempotentAnswer(models.Model):
    """The answer to a POST with an `Idempotency-Key`, kept to be given again."""

    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, related_name="+", db_index=False
    )
    key = models.CharField(max_length=MAX_KEY_LENGTH)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(default=0)
    body = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="key_once_a_user")]

    def __str__(self) -> str:
        return self.key


class TokenLabel(models.Model):
    token = models.OneToOneField("knox.AuthToken", models.CASCADE, related_name="label")
    text = models.CharField(max_length=100)

    def __str__(self) -> str:
        return self.text
