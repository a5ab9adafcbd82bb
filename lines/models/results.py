"""What runs produce. A result is written once, and only retention changes it.

Its JSON column holds a document of `optimisation`. Read it through the model's typed accessor.
"""

from functools import cached_property

from django.conf import settings
from django.db import models

import optimisation
from lines.models.centres import CODE_LENGTH, DistributionCentre
from lines.models.picking_lines import PickingLine
from lines.models.waves import Wave
from optimisation import advice
from optimisation.allocation.summary import AllocationResult
from optimisation.documents import from_json
from optimisation.labels import Labels
from optimisation.modes import PickingMode
from optimisation.simulation import FIXED_LIST
from optimisation.simulation.results import Figures


class StoredMode(models.Model):
    """A `PickingMode` as columns. Write and filter them with `**asdict(mode)`."""

    relaxed = models.BooleanField(default=False)
    batch = models.PositiveSmallIntegerField(default=1)
    batch_units = models.PositiveIntegerField(null=True, blank=True)

    class Meta:
        abstract = True

    @property
    def mode(self) -> PickingMode:
        return PickingMode(self.relaxed, self.batch, self.batch_units)


class LayoutSource(models.TextChoices):
    KEPT = "kept"  # today's, perhaps with second positions
    ARRANGED = "arranged"
    BY_HAND = "by_hand"


class Plan(StoredMode):
    """`document` is the plan in its JSON form; the columns repeat what lists show.

    A pruned wave's plan has only those columns.
    """

    CENTRE_PATH = "wave__line__centre"

    wave = models.ForeignKey(Wave, models.CASCADE, related_name="plans")
    digest = models.CharField(max_length=64, help_text="The wave's digest when it was planned.")
    label = models.CharField(max_length=200)
    layout_source = models.CharField(max_length=20, choices=LayoutSource, default=LayoutSource.KEPT)
    stopped_early = models.BooleanField(default=False, help_text="Its run was cancelled.")
    document = models.JSONField()
    locations = models.PositiveSmallIntegerField()
    distance = models.PositiveBigIntegerField()
    cycles = models.PositiveIntegerField()
    lower_bound = models.PositiveIntegerField()
    baseline_distance = models.PositiveBigIntegerField()
    baseline_cycles = models.PositiveIntegerField()
    outcome = models.ForeignKey(
        "Outcome",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="From its latest simulation, with the line's usual team if there is one.",
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(lower_bound__lte=models.F("cycles")), name="bound_holds"
            )
        ]

    def __str__(self) -> str:
        return f"{self.label} (plan {self.pk})"

    @property
    def centre(self) -> DistributionCentre:
        return self.wave.centre

    @property
    def optimal(self) -> bool:
        return self.cycles == self.lower_bound

    @property
    def distance_saved(self) -> int:
        return self.baseline_distance - self.distance

    @property
    def outdated(self) -> bool:
        return self.digest != self.wave.digest

    @property
    def fits_line(self) -> bool:
        return self.locations == self.wave.line.locations

    @property
    def labels(self) -> Labels:
        return self.wave.line.labels_for(self.locations)

    @property
    def what_if(self) -> bool:
        """It picks in another way than its line is now set to."""
        return self.mode != self.wave.line.mode

    def load(self) -> optimisation.Plan:
        return optimisation.Plan.from_dict(self.document)


class Simulation(models.Model):
    """A plan simulated beside the fixed list, and perhaps beside other plans of its wave."""

    CENTRE_PATH = "plan__wave__line__centre"

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="simulations")
    pickers = models.PositiveSmallIntegerField()
    replications = models.PositiveIntegerField()
    seed = models.PositiveIntegerField()
    times = models.JSONField()
    results = models.JSONField()
    packed_replay = models.BinaryField(null=True, help_text="See `replays`. Retention removes it.")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Simulation {self.pk}"

    @property
    def centre(self) -> DistributionCentre:
        return self.plan.centre

    @cached_property
    def scenarios(self) -> dict[str, Figures]:
        return from_json(self.results, dict[str, Figures])


class Outcome(models.Model):
    """One plan's headline figures in one simulation, for lists and totals."""

    simulation = models.ForeignKey(Simulation, models.CASCADE, related_name="outcomes")
    plan = models.ForeignKey(Plan, models.CASCADE, related_name="outcomes")
    pickers = models.PositiveSmallIntegerField()
    minutes = models.FloatField()
    baseline_scenario = models.CharField(
        max_length=100,
        default=FIXED_LIST,
        blank=True,
        help_text="The key of the plan's own fixed list in the simulation's results. Empty where "
        "version 0.1.0 measured it against another plan's: that saving is never shown.",
    )
    baseline_minutes = models.FloatField()
    picker_hours_saved = models.FloatField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["simulation", "plan"], name="one_outcome_for_a_plan")
        ]

    def __str__(self) -> str:
        return f"{self.plan} in {self.simulation}"

    @property
    def minutes_saved(self) -> float:
        return self.baseline_minutes - self.minutes


class Advice(models.Model):
    """What each change of practice would save on a wave, best first."""

    wave = models.ForeignKey(Wave, models.CASCADE, related_name="advice")
    digest = models.CharField(max_length=64)
    results = models.JSONField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"Advice on {self.wave}"

    def load(self) -> advice.Advice:
        return from_json(self.results, advice.Advice)


class Allocation(models.Model):
    """Pending demand and free lines; its run adds `results`, and accepting makes waves."""

    CENTRE_PATH = "centre"

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="allocations")
    reference = models.CharField(max_length=CODE_LENGTH)
    lines = models.ManyToManyField(PickingLine, related_name="+")
    demand = models.JSONField(help_text="[order, SKU, quantity] for each order line.")
    received = models.JSONField(default=dict, help_text="The day each SKU came in.")
    pins = models.JSONField(default=dict, blank=True, help_text="The position of each pinned SKU.")
    warnings = models.JSONField(default=list, blank=True)
    results = models.JSONField(null=True, blank=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    accepted_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.reference

    def load(self) -> AllocationResult | None:
        """Its result, once its run has made one."""
        return None if self.results is None else from_json(self.results, AllocationResult)
