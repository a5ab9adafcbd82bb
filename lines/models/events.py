"""The history of a wave on the floor."""

from typing import TypedDict

from django.db import models

from lines.models.floor import REASON_LENGTH
from lines.models.waves import Wave


class EventKind(models.TextChoices):
    RELEASED = "wave.released", "Released"
    WITHDRAWN = "wave.withdrawn", "Release withdrawn"
    CLOSED_EARLY = "wave.closed_early", "Closed early"
    CLOSED = "wave.closed", "Wave closed"
    CARRIED_OVER = "wave.carried_over", "Remainder made a new wave"
    TO_BACKLOG = "wave.to_backlog", "Remainder returned to the backlog"
    TASK_STARTED = "task.started", "Task given out"
    TASK_DONE = "task.done", "Task done"
    TASK_DROPPED = "task.dropped", "Cancelled task put back"
    TASK_RETURNED = "task.returned", "Task returned"
    TASK_RESUMED = "task.resumed", "Task sent out again"
    TASK_HANDED_OVER = "task.handed_over", "Task handed over"
    TASK_CORRECTED = "task.corrected", "Shorts corrected"
    PICK_CONFIRMED = "pick.confirmed", "Pick confirmed"
    PICK_UNDONE = "pick.undone", "Pick undone"
    LATE_PICK = "pick.late", "Picked too late, to be put back"
    WRONG_SCAN = "pick.wrong_scan", "Wrong scan"
    CARTON_STARTED = "carton.started", "Carton started"
    ORDER_ADDED = "order.added", "Order added"
    ORDER_REPLACED = "order.replaced", "Order replaced"
    ORDER_CANCELLED = "order.cancelled", "Order cancelled"
    ORDER_HURRIED = "order.hurried", "Order hurried"
    STOCK_OUT = "stock.out", "Out of stock"
    RESTOCKED = "stock.restocked", "Restocked"
    NAME_SHARED = "picker.name_shared", "One name on two devices"


class Units(TypedDict):
    order: str
    sku: str
    quantity: int


class EventDetail(TypedDict, total=False):
    """An event's own fields. Each kind has those that bear on it."""

    plan: int
    remainder: int
    task: int
    picker: str
    previous_picker: str
    orders: list[str]
    order: str
    sku: str
    position: int
    quantity: int
    carton: str
    scanned: str
    scanned_sku: str
    lines: list[Units]
    shorts: list[Units]
    before: list[Units]


class Event(models.Model):
    """Written under the release's lock, so a wave's events are numbered without gaps.

    They belong to the wave, and so outlast a release that is withdrawn.
    """

    wave = models.ForeignKey(Wave, models.CASCADE, related_name="events", db_index=False)
    number = models.PositiveIntegerField()
    at = models.DateTimeField()
    kind = models.CharField(max_length=30, choices=EventKind)
    by = models.CharField(max_length=150, blank=True, help_text="The user who made the change.")
    reason = models.CharField(max_length=REASON_LENGTH, blank=True)
    detail = models.JSONField(default=dict, blank=True)

    class Meta:
        # Without `number`, so that PostgreSQL stores each wave and kind once.
        indexes = [models.Index(fields=["wave", "kind"], name="events_by_kind")]
        constraints = [
            models.UniqueConstraint(fields=["wave", "number"], name="event_once_in_a_wave")
        ]

    def __str__(self) -> str:
        return f"{self.number}. {self.kind}"
