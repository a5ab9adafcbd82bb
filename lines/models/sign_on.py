"""Single sign-on: who the provider says someone is, and the roles that its groups give."""

from django.conf import settings
from django.db import models

from lines.models.centres import DistributionCentre, Membership, Role

CLAIM_LENGTH = 255


class GroupRole(models.Model):
    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="group_roles")
    group = models.CharField(
        max_length=CLAIM_LENGTH,
        help_text="Exactly as the provider sends it. Microsoft Entra ID sends the object id.",
    )
    role = models.CharField(
        max_length=20,
        choices=Role,
        default=Role.VIEWER,
        help_text="Someone in several groups gets the first of administrator, planner, picker "
        "and viewer.",
    )

    class Meta:
        verbose_name = "sign-on group"
        ordering = ["centre_id", "group"]
        constraints = [
            models.UniqueConstraint(fields=["centre", "group"], name="one_role_for_a_group"),
            models.CheckConstraint(condition=models.Q(role__in=Role.values), name="group_role"),
        ]

    def __str__(self) -> str:
        return f"{self.group}, {self.role} at {self.centre.code}"


class Identity(models.Model):
    """A user is known by the provider's `subject` alone: names and addresses get reused."""

    user = models.OneToOneField(settings.AUTH_USER_MODEL, models.CASCADE, related_name="identity")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=CLAIM_LENGTH)
    groups = models.JSONField(default=list, help_text="At their last sign-in.")
    granted = models.ManyToManyField(
        Membership, related_name="identities", help_text="The roles that follow their groups."
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_identity")]

    def __str__(self) -> str:
        return self.subject
