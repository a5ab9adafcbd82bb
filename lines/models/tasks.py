"""The work of a released wave: its tasks, and their picks."""

from typing import TypedDict

from django.db import models

from lines.models.centres import CODE_LENGTH, DistributionCentre
from lines.models.floor import NAME_LENGTH, REASON_LENGTH, Picker, Release
from optimisation.picks import carton


class Part(TypedDict):
    """Units of the pick at this position that were in a carton when it filled up."""

    position: int
    quantity: int


class TaskCarton(TypedDict):
    order: str
    carton: str
    parts: list[Part]


class TaskState(models.TextChoices):
    PENDING = "pending"
    ACTIVE = "active"
    DONE = "done"
    CANCELLED = "cancelled"


class Task(models.Model):
    """One walk: an order, or a batch of them.

    A task that ended without being given out, cancelled or wholly out of stock, has no picker.
    """

    CENTRE_PATH = "release__line__centre"

    release = models.ForeignKey(Release, models.CASCADE, related_name="tasks", db_index=False)
    number = models.PositiveIntegerField(
        help_text="Its place in the plan's sequence, from 1. Tasks made later follow on."
    )
    orders = models.JSONField()
    order_count = models.PositiveSmallIntegerField()
    pick_count = models.PositiveIntegerField()
    rank = models.PositiveIntegerField(default=0, help_text="Its place when last sequenced.")
    start = models.PositiveSmallIntegerField(default=1, help_text="Its planned first position.")
    planned_steps = models.PositiveSmallIntegerField()
    state = models.CharField(max_length=20, choices=TaskState, default=TaskState.PENDING)
    hurried_at = models.DateTimeField(null=True, blank=True)
    set_aside_at = models.DateTimeField(null=True, blank=True)
    set_aside_reason = models.CharField(max_length=REASON_LENGTH, blank=True)
    picker = models.ForeignKey(Picker, models.CASCADE, null=True, blank=True, related_name="tasks")
    devices = models.JSONField(default=list, blank=True, help_text="Those that asked for it.")
    cartons = models.JSONField(default=list, blank=True, help_text="See `all_cartons`.")
    origin = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="Where the picker stood on getting it; 0 is the entry."
    )
    steps = models.PositiveSmallIntegerField(default=0, help_text="From there to its last pick.")
    reported_shorts = models.JSONField(
        default=list,
        blank=True,
        db_column="shorts",
        help_text="As sent on completing it, to tell a repeat from a different report.",
    )
    started_at = models.DateTimeField(null=True, blank=True)
    completed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        indexes = [models.Index(fields=["release", "state"], name="tasks_by_state")]
        constraints = [
            models.UniqueConstraint(fields=["release", "number"], name="task_once_in_a_release"),
            models.UniqueConstraint(
                fields=["picker"], condition=models.Q(state="active"), name="one_open_task_a_picker"
            ),
            models.CheckConstraint(
                condition=models.Q(state="pending", picker=None, completed_at=None)
                | models.Q(state="active", picker__isnull=False, completed_at=None)
                | models.Q(state__in=["done", "cancelled"], completed_at__isnull=False),
                name="task_state_is_whole",
            ),
            models.CheckConstraint(
                condition=models.Q(picker=None, started_at=None)
                | models.Q(picker__isnull=False, started_at__isnull=False),
                name="task_starts_with_its_picker",
            ),
        ]

    def __str__(self) -> str:
        return " + ".join(self.orders)

    @property
    def centre(self) -> DistributionCentre:
        return self.release.line.centre

    @property
    def ended(self) -> bool:
        return self.state in (TaskState.DONE, TaskState.CANCELLED)

    def carton(self, order: str) -> str:
        return carton(self.orders, order)

    def all_cartons(self) -> list[TaskCarton]:
        """Oldest first. Until it gets a sticker, an order's first has a number of Pickweb's."""
        started = {one["order"] for one in self.cartons}
        stem = f"{self.release.wave_id}-{self.number}"
        numbered = [
            TaskCarton(order=order, carton=f"{stem}{self.carton(order)}-1", parts=[])
            for order in self.orders
            if order not in started
        ]
        return [*numbered, *self.cartons]


class Pick(models.Model):
    """Units of one SKU for one order. They are open until `taken` is known; the rest is short.

    A restock moves short units to a new pick, and counts them here as `reopened`. Whatever
    was taken for a cancelled pick goes back on the line.
    """

    task = models.ForeignKey(Task, models.CASCADE, related_name="picks")
    order = models.CharField(max_length=CODE_LENGTH)
    sku = models.CharField(max_length=CODE_LENGTH)
    position = models.PositiveSmallIntegerField()
    quantity = models.PositiveIntegerField()
    taken = models.PositiveIntegerField(null=True, blank=True)
    reopened = models.PositiveIntegerField(db_default=0, default=0)
    cancelled = models.BooleanField(db_default=False, default=False)
    changed = models.BooleanField(
        db_default=False, default=False, help_text="Its order was sent after the release."
    )
    carton = models.PositiveSmallIntegerField(
        db_default=1, default=1, help_text="Which of its order's cartons it ended in, from 1."
    )
    picker = models.CharField(max_length=NAME_LENGTH, blank=True, db_default="", default="")
    at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.CheckConstraint(
                condition=models.Q(taken=None, reopened=0)
                | models.Q(
                    taken__isnull=False, quantity__gte=models.F("taken") + models.F("reopened")
                ),
                name="pick_adds_up",
            )
        ]

    def __str__(self) -> str:
        return f"{self.quantity} of {self.sku} for {self.order}"

    @property
    def is_open(self) -> bool:
        return self.taken is None and not self.cancelled

    @property
    def missing(self) -> int:
        """The units that were not there, whether or not they have been reopened since."""
        return 0 if self.cancelled or self.taken is None else self.quantity - self.taken

    @property
    def skipped(self) -> bool:
        """Its SKU had run out, so nobody was sent for it."""
        return self.taken == 0 and not self.picker
