"""A released plan, as the floor works through it."""

from django.conf import settings
from django.db import models

from lines.models.centres import DistributionCentre, PickingLine
from lines.models.results import Plan, StoredMode
from lines.models.waves import Wave
from optimisation.picks import carton

NAME_LENGTH = 150


class Release(StoredMode):
    """Dispatch locks this row, so changes to one wave's tasks happen one at a time."""

    wave = models.OneToOneField(Wave, models.CASCADE, related_name="release")
    line = models.ForeignKey(PickingLine, models.CASCADE, related_name="releases")
    plan = models.ForeignKey(Plan, models.RESTRICT, related_name="releases")
    locations = models.PositiveSmallIntegerField()
    pool = models.BinaryField(
        help_text="A bit for each task, set while it is pending: saves reading every task."
    )
    overridden = models.JSONField(
        default=list, blank=True, help_text="The rule violations that the planner accepted."
    )
    released_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    released_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True, blank=True)
    closed_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["line"],
                condition=models.Q(closed_at__isnull=True),
                name="one_open_release_on_a_line",
            )
        ]

    def __str__(self) -> str:
        return f"Release of {self.wave}"


class Picker(models.Model):
    """Someone working on a release, under the name that the WMS or they themselves gave."""

    release = models.ForeignKey(Release, models.CASCADE, related_name="pickers", db_index=False)
    name = models.CharField(max_length=NAME_LENGTH)
    position = models.PositiveSmallIntegerField(
        default=0, help_text="Where they last picked; 0 is the entry."
    )
    last_seen = models.DateTimeField()

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["release", "name"], name="picker_once_in_a_release")
        ]

    def __str__(self) -> str:
        return self.name


class TaskState(models.TextChoices):
    PENDING = "pending"
    ACTIVE = "active"
    DONE = "done"


class Task(models.Model):
    """One walk: an order, or two when paired."""

    CENTRE_PATH = "release__line__centre"

    release = models.ForeignKey(Release, models.CASCADE, related_name="tasks", db_index=False)
    number = models.PositiveIntegerField(help_text="Its place in the plan's sequence, from 1.")
    orders = models.JSONField()
    picks = models.JSONField(help_text="[position, SKU, quantity, order] for each order line.")
    order_count = models.PositiveSmallIntegerField()
    pick_count = models.PositiveIntegerField()
    planned_steps = models.PositiveSmallIntegerField()
    state = models.CharField(max_length=20, choices=TaskState, default=TaskState.PENDING)
    picker = models.ForeignKey(Picker, models.CASCADE, null=True, blank=True, related_name="tasks")
    origin = models.PositiveSmallIntegerField(
        null=True, blank=True, help_text="Where the picker stood on getting it; 0 is the entry."
    )
    steps = models.PositiveSmallIntegerField(default=0, help_text="From there to its last pick.")
    shorts = models.JSONField(default=list, blank=True)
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
                condition=models.Q(state="pending", picker=None, started_at=None, completed_at=None)
                | models.Q(
                    state="active",
                    picker__isnull=False,
                    started_at__isnull=False,
                    completed_at=None,
                )
                | models.Q(
                    state="done",
                    picker__isnull=False,
                    started_at__isnull=False,
                    completed_at__isnull=False,
                ),
                name="task_state_is_whole",
            ),
        ]

    def __str__(self) -> str:
        return " + ".join(self.orders)

    @property
    def centre(self) -> DistributionCentre:
        return self.release.line.centre

    def carton(self, order: str) -> str:
        return carton(self.orders, order)
