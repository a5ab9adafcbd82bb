"""Background jobs, and the workers that take them."""

from django.conf import settings
from django.db import models
from django.utils import timezone

from lines.limits import MAX_RUN_ATTEMPTS
from lines.models.backtests import Backtest
from lines.models.centres import DistributionCentre
from lines.models.results import Allocation, Plan, Simulation
from lines.models.schedules import Schedule
from lines.models.waves import Wave


class RunKind(models.TextChoices):
    PLAN = "plan", "Planning"
    SIMULATION = "simulation", "Simulating"
    ALLOCATION = "allocation", "Allocating SKUs to lines"
    ADVICE = "advice", "Trying what would help"
    SCHEDULE = "schedule", "Scheduling the backlog"
    SCHEDULED_WAVE = "scheduled_wave", "Arranging a scheduled wave"
    BACKTEST = "backtest", "Backtesting a pick log"


class RunStatus(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


class Failure(models.TextChoices):
    INPUT = "input", "The input must be changed"
    CRASH = "crash", "A fault in Pickweb"
    LOST = "lost", "Its workers kept vanishing"


class Run(models.Model):
    """The source of truth about a job; a Celery message only says "look in this table".

    `attempt` counts claims and never goes back, so it tells the worker that owns the
    run from any that owned it before.
    """

    CENTRE_PATH = "centre"
    OPEN = (RunStatus.QUEUED, RunStatus.RUNNING)

    centre = models.ForeignKey(DistributionCentre, models.CASCADE, related_name="runs")
    wave = models.ForeignKey(Wave, models.CASCADE, null=True, blank=True, related_name="runs")
    kind = models.CharField(max_length=20, choices=RunKind)
    options = models.JSONField(default=dict)
    follow_up = models.JSONField(
        default=list, blank=True, help_text="The steps to queue, one by one, when this run ends."
    )
    status = models.CharField(max_length=20, choices=RunStatus, default=RunStatus.QUEUED)
    progress = models.FloatField(default=0, help_text="From 0 to 1.")
    attempt = models.PositiveIntegerField(default=0)
    attempts_left = models.PositiveSmallIntegerField(default=MAX_RUN_ATTEMPTS)
    worker = models.CharField(max_length=300, blank=True)
    lease_until = models.DateTimeField(null=True, blank=True)
    cancel_requested = models.BooleanField(default=False)
    failure = models.CharField(max_length=20, choices=Failure, blank=True)
    error = models.TextField(blank=True)
    plan = models.ForeignKey(Plan, models.SET_NULL, null=True, blank=True, related_name="runs")
    simulation = models.ForeignKey(
        Simulation, models.SET_NULL, null=True, blank=True, related_name="runs"
    )
    allocation = models.ForeignKey(
        Allocation, models.CASCADE, null=True, blank=True, related_name="runs"
    )
    schedule = models.ForeignKey(
        Schedule, models.CASCADE, null=True, blank=True, related_name="runs"
    )
    backtest = models.ForeignKey(
        Backtest, models.CASCADE, null=True, blank=True, related_name="runs"
    )
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    queued_at = models.DateTimeField(
        default=timezone.now, help_text="When it last joined the queue."
    )
    started_at = models.DateTimeField(null=True, blank=True)
    finished_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["status", "id"], name="runs_by_status")]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(status="running", lease_until__isnull=False)
                | (~models.Q(status="running") & models.Q(lease_until__isnull=True)),
                name="leased_while_running",
            ),
            models.CheckConstraint(
                condition=~models.Q(status="failed", error=""), name="failure_has_a_reason"
            ),
        ]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN

    @property
    def can_retry(self) -> bool:
        return self.status in (RunStatus.FAILED, RunStatus.CANCELLED)


class Worker(models.Model):
    name = models.CharField(max_length=300, unique=True)
    last_seen = models.DateTimeField()

    def __str__(self) -> str:
        return self.name
