"""A released plan, as the floor works through it."""

from django.conf import settings
from django.db import models

from lines.models.picking_lines import PickingLine
from lines.models.results import Plan, StoredMode
from lines.models.waves import Wave
from optimisation.labels import Labels

NAME_LENGTH = 150
REASON_LENGTH = 200


class Release(StoredMode):
    """Dispatch locks this row, so changes to one wave's tasks happen one at a time."""

    CENTRE_PATH = "line__centre"

    wave = models.OneToOneField(Wave, models.CASCADE, related_name="release")
    line = models.ForeignKey(PickingLine, models.CASCADE, related_name="releases")
    plan = models.ForeignKey(Plan, models.RESTRICT, related_name="releases")
    locations = models.PositiveSmallIntegerField()
    layout = models.JSONField(default=list, help_text="The plan's, as the line stands.")
    revision = models.PositiveIntegerField(
        default=0, help_text="Goes up whenever the pending tasks are sequenced again."
    )
    pool = models.BinaryField(
        help_text="A bit for each task, set while it is ready to go: saves reading every task."
    )
    urgent = models.JSONField(default=list, blank=True, help_text="The tasks to give out first.")
    stock_outs = models.JSONField(default=list, blank=True, help_text="The SKUs that have run out.")
    last_event = models.PositiveIntegerField(default=0)
    final_tasks = models.PositiveIntegerField(
        null=True,
        blank=True,
        help_text="Its tasks, counted afresh at each change once it is closed.",
    )
    final_done = models.PositiveIntegerField(null=True, blank=True, help_text="The done ones.")
    remainder = models.ForeignKey(
        Wave,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="The wave that was made of what this one left.",
    )
    in_backlog = models.BooleanField(
        default=False, help_text="What it left has gone back to the backlog."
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

    @property
    def remainder_place(self) -> str:
        """Where its remainder has gone, in words; empty while it has not."""
        if self.remainder:
            return f"wave {self.remainder}"
        return "in the backlog" if self.in_backlog else ""

    @property
    def labels(self) -> Labels:
        return self.line.labels_for(self.locations)


class Picker(models.Model):
    """Someone working on a release, under the name that the WMS or they themselves gave."""

    release = models.ForeignKey(Release, models.CASCADE, related_name="pickers", db_index=False)
    name = models.CharField(max_length=NAME_LENGTH)
    key = models.CharField(max_length=3 * NAME_LENGTH, default="", help_text="See `key_of`.")
    position = models.PositiveSmallIntegerField(
        default=0, help_text="Where they last picked; 0 is the entry."
    )
    last_seen = models.DateTimeField()
    away = models.BooleanField(default=False, help_text="They stopped, or handed their task over.")

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["release", "name"], name="picker_once_in_a_release")
        ]

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def key_of(name: str) -> str:
        """What all spellings of one name share: `ana`, `Ana` and `ANA` are one picker."""
        return " ".join(name.casefold().split())
