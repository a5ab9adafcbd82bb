"""A centre's pick log, and what a backtest made of it."""

from django.conf import settings
from django.db import models

from lines.models.centres import CODE_LENGTH, DistributionCentre, between
from lines.models.picking_lines import PickingLine
from optimisation.documents import from_json
from optimisation.history import BacktestResult
from optimisation.history.options import MAX_HOURLY_COST


class Backtest(models.Model):
    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="backtests")
    line = models.ForeignKey(
        PickingLine,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="The line whose size, labels and rules it goes by, if one was named.",
    )
    reference = models.CharField(max_length=CODE_LENGTH)
    log = models.BinaryField(null=True, help_text="A `PickLog`, until its run has succeeded.")
    skus = models.JSONField(default=list, blank=True, help_text="Those of its own SKU file.")
    warnings = models.JSONField(default=list, blank=True)
    results = models.JSONField(null=True, blank=True)
    hourly_cost = models.FloatField(
        null=True,
        blank=True,
        validators=between(0, MAX_HOURLY_COST),
        help_text="Of one picker, in any currency.",
    )
    names = models.BooleanField(default=True, help_text="Whether pickers are named or numbered.")
    names_removed_at = models.DateTimeField(null=True, blank=True)
    synthetic = models.BooleanField(default=False, help_text="Its log was generated.")
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.reference

    def load(self) -> BacktestResult | None:
        """Its result as it is to be shown, once its run has made one."""
        if self.results is None:
            return None
        return from_json(self.results, BacktestResult).presented(self.hourly_cost, names=self.names)
