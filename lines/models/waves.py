"""The demand: waves, their orders, and the orders' lines."""

from django.conf import settings
from django.db import models

from lines.models.centres import CODE_LENGTH, DistributionCentre, Sku
from lines.models.picking_lines import PickingLine
from lines.models.totals import WaveTotals
from optimisation.documents import from_json


class WaveStatus(models.TextChoices):
    NEW = "new"
    PLANNED = "planned"
    PICKING = "picking"
    DONE = "done"


class Wave(models.Model):
    CENTRE_PATH = "line__centre"

    line = models.ForeignKey(PickingLine, models.RESTRICT, related_name="waves")
    reference = models.CharField(max_length=CODE_LENGTH)
    status = models.CharField(max_length=20, choices=WaveStatus, default=WaveStatus.NEW)
    closed_early = models.BooleanField(default=False, help_text="It was closed before its end.")
    layout = models.JSONField(null=True, blank=True, help_text="Today's layout, if one was given.")
    pins = models.JSONField(default=dict, blank=True, help_text="The position of each pinned SKU.")
    digest = models.CharField(max_length=64, help_text="Changes when the orders or layout do.")
    order_count = models.PositiveIntegerField()
    sku_count = models.PositiveIntegerField()
    pick_count = models.PositiveIntegerField()
    unit_count = models.PositiveBigIntegerField()
    warnings = models.JSONField(default=list, blank=True)
    synthetic = models.BooleanField(default=False, help_text="The orders were generated.")
    plan = models.ForeignKey(
        "Plan",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="The released plan, or else the best one for the present orders.",
    )
    allocation = models.ForeignKey(
        "Allocation", models.SET_NULL, null=True, blank=True, related_name="waves"
    )
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    names_removed_at = models.DateTimeField(null=True, blank=True)
    pruned_at = models.DateTimeField(
        null=True, blank=True, help_text="When retention removed all but its totals."
    )
    totals = models.JSONField(null=True, blank=True, help_text="A `WaveTotals`, once it is pruned.")

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["line", "reference"], name="reference_once_on_a_line"),
            models.CheckConstraint(
                condition=models.Q(pruned_at=None, totals__isnull=True)
                | models.Q(pruned_at__isnull=False, totals__isnull=False, status="done"),
                name="pruned_wave_has_totals",
            ),
        ]

    def __str__(self) -> str:
        return self.reference

    @property
    def centre(self) -> DistributionCentre:
        return self.line.centre

    @property
    def frozen(self) -> bool:
        return self.status in (WaveStatus.PICKING, WaveStatus.DONE)

    def load_totals(self) -> WaveTotals | None:
        return None if self.totals is None else from_json(self.totals, WaveTotals)


class Order(models.Model):
    wave = models.ForeignKey(Wave, models.CASCADE, related_name="orders", db_index=False)
    code = models.CharField(max_length=CODE_LENGTH)
    place = models.PositiveIntegerField(help_text="In the fixed list, from 1.")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["wave", "place"], name="one_order_in_a_place"),
            models.UniqueConstraint(fields=["wave", "code"], name="order_once_in_a_wave"),
        ]

    def __str__(self) -> str:
        return self.code


class OrderLine(models.Model):
    order = models.ForeignKey(Order, models.CASCADE, related_name="lines", db_index=False)
    sku = models.ForeignKey(Sku, models.RESTRICT, related_name="+")
    quantity = models.PositiveIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["order", "sku"], name="sku_once_in_an_order"),
            models.CheckConstraint(condition=models.Q(quantity__gt=0), name="quantity_above_zero"),
        ]

    def __str__(self) -> str:
        return f"{self.quantity} of {self.sku}"
