"""What the floor scans: pickers' badges, cartons' stickers, and the wrong SKUs."""

import secrets

from django.core.exceptions import ValidationError
from django.db import models

from lines.models.centres import CODE_LENGTH, DistributionCentre
from lines.models.floor import NAME_LENGTH, Picker
from lines.models.tasks import Task


def new_badge_code() -> str:
    return f"B{secrets.randbelow(10**9):09d}"


class Badge(models.Model):
    """One of a centre's pickers, who signs in on a device by scanning `code`."""

    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="badges")
    name = models.CharField(max_length=NAME_LENGTH)
    code = models.CharField(
        "badge code",
        max_length=CODE_LENGTH,
        default=new_badge_code,
        help_text="Keep this one and print it, or give the code on their staff card.",
    )
    active = models.BooleanField(default=True, help_text="Only an active badge signs in.")

    class Meta:
        verbose_name = "picker"
        ordering = ["centre_id", "name"]
        constraints = [
            models.UniqueConstraint(fields=["centre", "code"], name="badge_once_in_a_centre")
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        others = Badge.objects.filter(centre=self.centre_id).exclude(pk=self.pk)
        if Picker.key_of(self.name) in map(Picker.key_of, others.values_list("name", flat=True)):
            raise ValidationError({"name": "The centre has a picker of this name. Add an initial."})


class StickerInUse(models.Model):
    """A carton's code, reserved while its wave is picked. After that a tote may be used again."""

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="+", db_index=False)
    code = models.CharField(max_length=CODE_LENGTH)
    task = models.ForeignKey(Task, models.CASCADE, related_name="stickers")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["centre", "code"], name="sticker_once_in_a_centre")
        ]

    def __str__(self) -> str:
        return self.code


class MixUp(models.Model):
    """How often pickers scanned one of two SKUs for the other. `sku` sorts before `other`."""

    CENTRE_PATH = "centre"

    centre = models.ForeignKey(
        DistributionCentre, models.CASCADE, related_name="mix_ups", db_index=False
    )
    sku = models.CharField(max_length=CODE_LENGTH)
    other = models.CharField(max_length=CODE_LENGTH)
    count = models.PositiveIntegerField(default=0)
    last_at = models.DateTimeField()

    class Meta:
        ordering = ["-count", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["centre", "sku", "other"], name="pair_once_in_a_centre")
        ]

    def __str__(self) -> str:
        return f"{self.sku} and {self.other}"
