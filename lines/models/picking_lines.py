"""A picking line: how it stands, how it is picked, and its times."""

from dataclasses import fields
from functools import lru_cache

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Length

import optimisation
from lines.models.centres import CODE_LENGTH, DistributionCentre, between
from optimisation.labels import NO_LABELS, Labels
from optimisation.metres import check_position_metres
from optimisation.modes import MAX_BATCH, PickingMode
from optimisation.problem import MAX_POSITIONS, MAX_QUANTITY, blocked_positions, check_labels
from optimisation.scheduling.inputs import DEFAULT_BUILD_MINUTES, MAX_BUILD_MINUTES
from optimisation.simulation.times import DEFAULT_PICKERS, MAX_PICKERS, Times

TIME_FIELDS = tuple(field.name for field in fields(Times))

_checked_labels = lru_cache(maxsize=64)(Labels)


class Verification(models.TextChoices):
    NONE = "none", "None"
    POSITION = "position", "The position's check digits"
    BARCODE = "barcode", "The SKU's barcode"


class PickingLine(models.Model):
    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="lines")
    code = models.CharField(max_length=CODE_LENGTH)
    locations = models.PositiveSmallIntegerField(
        "positions",
        validators=between(1, MAX_POSITIONS),
        help_text="How many stand round the loop.",
    )
    labels = models.JSONField(
        default=list, blank=True, help_text="What the positions are called, in walking order."
    )
    blocked = models.JSONField(default=list, blank=True, help_text="Positions that stay empty.")
    position_metres = models.FloatField(
        "length of a position (metres)",
        null=True,
        blank=True,
        help_text="With it, distances show in metres and kilometres.",
    )
    pickers = models.PositiveSmallIntegerField(
        default=DEFAULT_PICKERS,
        validators=between(1, MAX_PICKERS),
        help_text="The usual team, and the most that a schedule puts on it.",
    )
    build_minutes = models.PositiveSmallIntegerField(
        "minutes to build a wave",
        default=DEFAULT_BUILD_MINUTES,
        validators=between(0, MAX_BUILD_MINUTES),
        help_text="A schedule allows this much working time to stock the line.",
    )
    relaxed = models.BooleanField(
        "back-to-back picks",
        default=False,
        help_text="A picker may start an order at the position where the last one ended.",
    )
    batch = models.PositiveSmallIntegerField(
        "orders a walk",
        default=1,
        validators=between(1, MAX_BATCH),
        help_text=f"The most cartons that a picker carries, 1 to {MAX_BATCH}.",
    )
    batch_units = models.PositiveIntegerField(
        "most units in a batch",
        null=True,
        blank=True,
        validators=between(1, MAX_QUANTITY),
        help_text="Empty for no cap.",
    )
    verification = models.CharField(
        max_length=20,
        choices=Verification,
        default=Verification.NONE,
        help_text="What a picker must scan or type to confirm each pick.",
    )
    carton_stickers = models.BooleanField(
        default=False,
        help_text="The picker's page asks for each carton's sticker. Else Pickweb numbers them.",
    )
    walk_seconds = models.FloatField(
        default=Times.walk_seconds, help_text="To walk from one position to the next, unhindered."
    )
    pick_seconds = models.FloatField(
        default=Times.pick_seconds, help_text="To pick one order line."
    )
    carton_seconds = models.FloatField(
        default=Times.carton_seconds, help_text="To handle a carton once."
    )
    carton_chance = models.FloatField(
        default=Times.carton_chance,
        help_text="The chance, 0 to 1, of carton handling after a pick.",
    )
    variation = models.FloatField(
        default=Times.variation,
        help_text="Standard deviation of a pick's or a carton's time, as a share of its mean.",
    )
    speed_spread = models.FloatField(
        default=Times.speed_spread,
        help_text="How much slower the slowest picker may be than the fastest, as a share.",
    )
    entry_seconds = models.FloatField(
        default=Times.entry_seconds, help_text="Between one picker entering and the next."
    )
    unit_seconds = models.FloatField(
        default=Times.unit_seconds, help_text="Added to a pick for each unit taken."
    )
    sort_seconds = models.FloatField(
        default=Times.sort_seconds,
        help_text="To put a pick in the right carton, when a picker carries several.",
    )

    class Meta:
        ordering = ["centre_id", Length("code"), "code"]  # L2 before L10
        constraints = [
            models.UniqueConstraint(fields=["centre", "code"], name="line_code_once_in_a_centre"),
            models.CheckConstraint(
                condition=models.Q(locations__gte=1, pickers__gte=1), name="line_is_not_empty"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.centre.code} {self.code}"

    def clean(self) -> None:
        if None in (getattr(self, name) for name in ("locations", *TIME_FIELDS)):
            return  # already reported as required
        try:
            self.times()
            check_labels(Labels(self.labels), self.locations)
            if 0 < len(blocked_positions(self.blocked, self.locations)) == self.locations:
                raise ValidationError({"blocked": "Leave at least one position free."})
            if self.position_metres is not None:
                check_position_metres(self.position_metres)
        except optimisation.InputError as error:
            raise ValidationError({error.field or "__all__": str(error)}) from error

    @property
    def mode(self) -> PickingMode:
        return PickingMode(self.relaxed, self.batch, self.batch_units)

    @property
    def position_labels(self) -> Labels:
        return _checked_labels(tuple(self.labels))

    def labels_for(self, locations: int) -> Labels:
        """The labels, unless the line has been resized since it had so many positions."""
        return self.position_labels if locations == self.locations else NO_LABELS

    def times(self) -> Times:
        return Times(**{name: getattr(self, name) for name in TIME_FIELDS})
