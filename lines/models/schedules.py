"""A centre's shifts and backlog, and the schedules that are made of them."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models

from lines.models.centres import CODE_LENGTH, TEXT_LENGTH, DistributionCentre, Sku, between
from lines.models.waves import Wave
from optimisation import InputError, scheduling
from optimisation.documents import from_json
from optimisation.scheduling.shifts import EXAMPLE, MAX_SHIFT_PICKERS


class Shift(models.Model):
    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="shifts")
    hours = models.CharField(
        "days, hours and breaks",
        max_length=TEXT_LENGTH,
        help_text=f"In the centre's time zone, such as {EXAMPLE}. Without days: every day.",
    )
    pickers = models.PositiveSmallIntegerField(
        validators=between(1, MAX_SHIFT_PICKERS), help_text="On all lines together."
    )

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.hours

    def clean(self) -> None:
        if not (self.hours and self.pickers and self.pickers <= MAX_SHIFT_PICKERS):
            return  # already reported
        try:
            written = self.load().pickers
        except InputError as error:
            raise ValidationError({"hours": str(error)}) from error
        if written != self.pickers:
            raise ValidationError({"hours": "Give the pickers in their own field only."})

    def load(self) -> scheduling.Shift:
        return scheduling.Shift.parse(self.hours, self.pickers)


class PendingSku(models.Model):
    """A SKU in the backlog. Its order lines leave together, for one wave."""

    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="backlog")
    sku = models.OneToOneField(Sku, models.RESTRICT, related_name="pending")
    received = models.DateField(help_text="It can be built from the start of this day.")
    due = models.DateField(
        null=True, blank=True, help_text="Its last day, if that is before the centre's limit."
    )
    pinned_position = models.PositiveSmallIntegerField(null=True, blank=True)
    picks = models.PositiveIntegerField(default=0)
    units = models.PositiveBigIntegerField(default=0)
    synthetic = models.BooleanField(default=False, help_text="Its orders were generated.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.sku.code


class PendingLine(models.Model):
    pending = models.ForeignKey(PendingSku, models.CASCADE, related_name="lines", db_index=False)
    order = models.CharField(max_length=CODE_LENGTH)
    quantity = models.PositiveIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["pending", "order"], name="order_once_for_a_sku")
        ]

    def __str__(self) -> str:
        return f"{self.quantity} for {self.order}"


class Schedule(models.Model):
    """A proposal for the backlog. It holds no units: accepting a wave moves them."""

    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="schedules")
    options = models.JSONField(help_text="A `ScheduleOptions`.")
    lines = models.JSONField(help_text="The ids of the lines that it may use.")
    draft = models.JSONField(null=True, blank=True, help_text="Only while it is being made.")
    results = models.JSONField(null=True, blank=True)
    outdated = models.BooleanField(
        default=False, help_text="The backlog, the shifts or the lines have changed since."
    )
    synthetic = models.BooleanField(default=False, help_text="It has generated orders.")
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Schedule {self.pk}"

    def load(self) -> scheduling.Schedule | None:
        """Its result, once its run has made one. Lines go by their ids."""
        return None if self.results is None else from_json(self.results, scheduling.Schedule)

    def load_options(self) -> scheduling.ScheduleOptions:
        return from_json(self.options, scheduling.ScheduleOptions)


class DraftedWave(models.Model):
    """One wave of a schedule that is being made, for whichever worker arranges it."""

    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="drafted")
    index = models.PositiveIntegerField()
    demand = models.JSONField(help_text="[order, SKU, quantity] for each order line.")
    arranged = models.JSONField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Wave {self.index + 1} of {self.schedule}"


class Booking(models.Model):
    """A wave that came from the backlog: its scheduled times, and what it needs to go back."""

    wave = models.OneToOneField(Wave, models.CASCADE, related_name="booking")
    schedule = models.ForeignKey(Schedule, models.CASCADE, related_name="bookings")
    number = models.PositiveIntegerField(help_text="Its place among the schedule's waves, from 1.")
    pickers = models.PositiveSmallIntegerField()
    build_start = models.DateTimeField()
    build_end = models.DateTimeField()
    start = models.DateTimeField()
    end = models.DateTimeField()
    received = models.JSONField(help_text="The day on which each SKU came in.")
    due = models.JSONField(help_text="The due date of each SKU that had its own.")

    class Meta:
        ordering = ["start", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["schedule", "number"], name="wave_accepted_once")
        ]

    def __str__(self) -> str:
        return f"Wave {self.number} of {self.schedule}"
