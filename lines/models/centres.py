"""A distribution centre and its master data: people, lines and SKUs."""

from collections.abc import Collection, Mapping
from dataclasses import fields
from functools import cache, lru_cache
from zoneinfo import ZoneInfo, available_timezones

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models.functions import Length

import optimisation
from optimisation.labels import NO_LABELS, Labels
from optimisation.metres import check_position_metres
from optimisation.modes import MAX_BATCH, PickingMode
from optimisation.problem import MAX_POSITIONS, MAX_QUANTITY, blocked_positions, check_labels
from optimisation.scheduling.inputs import DEFAULT_BUILD_MINUTES, MAX_BUILD_MINUTES
from optimisation.simulation.times import DEFAULT_PICKERS, MAX_PICKERS, Times

CODE_LENGTH = 100
TEXT_LENGTH = 200
CODES_A_QUERY = 2000
TIME_FIELDS = tuple(field.name for field in fields(Times))

_checked_labels = lru_cache(maxsize=64)(Labels)


def between(least: float, most: float) -> list[MinValueValidator | MaxValueValidator]:
    return [MinValueValidator(least), MaxValueValidator(most)]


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
