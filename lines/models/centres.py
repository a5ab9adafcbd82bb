"""A distribution centre and its master data: people and SKUs."""

from collections.abc import Collection, Mapping
from datetime import timedelta
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone

import optimisation
from optimisation.problem import MAX_POSITIONS

CODE_LENGTH = 100
TEXT_LENGTH = 200
CODES_A_QUERY = 2000
AGE_FIELDS = ("keep_trials_days", "keep_detail_days", "keep_names_days")
LONGEST_AGE = 7300  # days
RETENTION_GRACE = timedelta(days=1)  # in which a mistyped age can be put right


def between(least: float, most: float) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(least), MaxValueValidator(most)]


def _age(
    label: str, least: int, help_text: str
) -> "models.PositiveSmallIntegerField[Any, int | None]":
    return models.PositiveSmallIntegerField(
        f"days to keep {label}",
        null=True,
        blank=True,
        validators=between(least, LONGEST_AGE),
        help_text=f"{help_text} At least {least}, or empty for ever.",
    )


@cache
def time_zones() -> frozenset[str]:
    """The names of all zones, found once, since that opens some 600 files."""
    return frozenset(available_timezones())


def validate_time_zone(name: str) -> None:
    if name not in time_zones():
        raise ValidationError("Give a zone's name, such as Africa/Johannesburg or UTC.")


class DistributionCentre(models.Model):
    CENTRE_PATH = "pk"

    code = models.CharField(max_length=CODE_LENGTH, unique=True)
    name = models.CharField(max_length=TEXT_LENGTH)
    time_zone = models.CharField(
        max_length=64,
        default="UTC",
        validators=[validate_time_zone],
        help_text="Pages show times in this zone, for instance Africa/Johannesburg.",
    )
    max_age_days = models.PositiveSmallIntegerField(
        "days to pick a SKU",
        default=5,
        validators=between(1, 365),
        help_text="A SKU is late once it has waited longer than this after receipt.",
    )
    badges_required = models.BooleanField(
        default=False,
        help_text="On the picker's page, only the badge of one of the centre's pickers signs in.",
    )
    keep_trials_days = _age(
        "replays and what-ifs",
        7,
        "Then a wave keeps only its leading or released plan, and unaccepted schedules go.",
    )
    keep_detail_days = _age(
        "the detail of waves",
        30,
        "Then a finished wave keeps only its totals: no orders, picks, cartons or history.",
    )
    keep_names_days = _age(
        "pickers' names", 7, "Then they become Picker 1, Picker 2 and so on, and typed reasons go."
    )
    retention_starts_at = models.DateTimeField(
        null=True,
        editable=False,
        help_text="Nothing is removed before this, which is a day after the ages last changed.",
    )
    # So many of its SKUs have an id up to the second. A list then counts only the later ones.
    skus_counted = models.PositiveBigIntegerField(default=0, editable=False)
    skus_counted_to = models.PositiveBigIntegerField(default=0, editable=False)
    last_sticker = models.PositiveBigIntegerField(default=0, editable=False)
    column_choices = models.JSONField(default=dict, blank=True, editable=False)

    class Meta:
        ordering = ["code"]

    def __str__(self) -> str:
        return self.name

    @property
    def centre(self) -> "DistributionCentre":
        return self

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def in_grace(self) -> bool:
        """Its ages for retention are too new to be applied."""
        return bool(self.retention_starts_at and timezone.now() < self.retention_starts_at)

    def skus_by_code(self, codes: Collection[str]) -> dict[str, "Sku"]:
        listed = list(codes)
        return {
            sku.code: sku
            for start in range(0, len(listed), CODES_A_QUERY)
            for sku in self.skus.filter(code__in=listed[start : start + CODES_A_QUERY])
        }

    def sku_attributes(
        self, codes: Collection[str], pins: Mapping[str, int] | None = None
    ) -> tuple[optimisation.Sku, ...]:
        """What is known of these SKUs today, in the solvers' form, with a wave's or a day's pins.

        One that has been deleted keeps its code, which a rule may name.
        """
        known, pins = self.skus_by_code(codes), pins or {}
        return tuple((known.get(c) or Sku(code=c)).attributes(pins.get(c)) for c in codes)


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator"
    PLANNER = "planner"
    VIEWER = "viewer"
    PICKER = "picker"


class Membership(models.Model):
    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(
        max_length=20,
        choices=Role,
        default=Role.VIEWER,
        help_text="A viewer reads. A picker picks. A planner does both, plans, releases, and "
        "edits lines, SKUs and rules. An administrator also manages members and webhooks.",
    )

    class Meta:
        verbose_name = "member"
        constraints = [
            models.UniqueConstraint(fields=["centre", "user"], name="one_role_in_a_centre"),
            models.CheckConstraint(condition=models.Q(role__in=Role.values), name="known_role"),
        ]

    def __str__(self) -> str:
        return f"{self.user}, {self.role} at {self.centre.code}"


class Sku(models.Model):
    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="skus")
    code = models.CharField(max_length=CODE_LENGTH)
    description = models.CharField(max_length=TEXT_LENGTH, blank=True)
    style = models.CharField(max_length=TEXT_LENGTH, blank=True)
    colour = models.CharField(max_length=TEXT_LENGTH, blank=True)
    size = models.CharField(max_length=TEXT_LENGTH, blank=True)
    barcode = models.CharField(
        max_length=TEXT_LENGTH, blank=True, help_text="Any one form of it: EAN, UPC or GS1."
    )
    positions_needed = models.PositiveSmallIntegerField(
        default=1,
        validators=between(1, MAX_POSITIONS),
        help_text="The adjacent positions that it fills. It is picked at the first.",
    )

    class Meta:
        verbose_name = "SKU"
        ordering = ["centre_id", "code"]
        constraints = [
            models.UniqueConstraint(fields=["centre", "code"], name="sku_code_once_in_a_centre")
        ]

    def __str__(self) -> str:
        return self.code

    def attributes(self, pin: int | None = None) -> optimisation.Sku:
        described = self.code, self.style, self.colour, self.size
        return optimisation.Sku(*described, self.positions_needed, pin)
