"""Queueing, cancelling, retrying and ending runs."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any, TypedDict

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from lines.limits import MAX_QUEUED_RUNS, MAX_RUN_ATTEMPTS
from lines.models import DistributionCentre, Run, RunKind, RunStatus
from lines.services import tallies
from lines.services.centres import audit
from lines.services.errors import Conflict, QueueFull, WaveFrozen
from lines.services.locks import locked
from lines.services.runs import broker
from lines.services.webhooks import outbox
from pickweb.logs import for_run

logger = logging.getLogger(__name__)


class Step(TypedDict):
    """A run yet to be queued. A simulation takes in the plans of the steps before it."""

    kind: str
    options: dict[str, Any]


@transaction.atomic
def enqueue(
    steps: Sequence[Step], *, centre: DistributionCentre, user: User | None, **subject: Any
) -> Run:
    """Queue the first step; each of the others is queued when the one before it ends."""
    _check_room(centre)
    return _create(steps, centre=centre, requested_by=user, **subject)


def share_out(run: Run, steps: Iterable[Step]) -> None:
    """Queue parts of a schedule's run for other workers. A full queue does not refuse them."""
    for step in steps:
        _create([step], centre=run.centre, requested_by=run.requested_by, schedule=run.schedule)


@transaction.atomic
def cancel(run: Run, *, user: User | None = None) -> Run:
    """Cancel a run. A running solver keeps its best so far; an ended run stays as it is."""
    run = locked(run)
    if run.is_open and not run.cancel_requested:
        run.cancel_requested = True
        run.save(update_fields=["cancel_requested"])
        audit.record(run.centre, user, "cancelled run", run)
    if run.status == RunStatus.QUEUED:
        end(run, RunStatus.CANCELLED)
    return run


@transaction.atomic
def retry(run: Run, *, user: User | None = None) -> Run:
    """Queue a failed or cancelled run again. One that is still open stays as it is.

    Raises:
        QueueFull: The centre has too many runs waiting.
        Conflict: The run succeeded, or is part of another.
        WaveFrozen: It would plan a wave that has been released.
    """
    _check_room(run.centre)
    run = locked(run)
    if run.is_open:
        return run
    if not run.can_retry:
        raise Conflict(f"{run} succeeded. Start a new run to do it again.", code="run_succeeded")
    if run.kind == RunKind.SCHEDULED_WAVE:
        raise Conflict(f"{run} is part of a schedule. Retry that run instead.", code="part_of_run")
    if run.kind == RunKind.PLAN and run.wave and run.wave.frozen:
        raise WaveFrozen(run.wave)
    run.status, run.progress, run.attempts_left = RunStatus.QUEUED, 0, MAX_RUN_ATTEMPTS
    run.cancel_requested, run.failure, run.error, run.worker = False, "", "", ""
    run.queued_at = timezone.now()
    run.started_at = run.finished_at = run.simulation = None
    if run.kind == RunKind.PLAN:
        run.plan = None
    run.save()
    audit.record(run.centre, user, "retried run", run)
    transaction.on_commit(broker.announce_run)
    return run


def end(run: Run, status: RunStatus, *, failure: str = "", error: str = "") -> None:
    """Close a locked run, inside the transaction that stores its result."""
    run.status, run.failure, run.error = status, failure, error
    run.lease_until, run.finished_at = None, timezone.now()
    if status == RunStatus.SUCCEEDED:
        run.progress = 1
    run.save()
    outbox.run_ended(run)
    tallies.count(tallies.RUNS, run.kind, status.value)
    if status != RunStatus.CANCELLED and (steps := _steps_after(run)):
        _create(steps, centre=run.centre, requested_by=run.requested_by, wave=run.wave)
    with for_run(run.pk):
        logger.info("%s%s", status.label, f": {error}" if error else "")


def _steps_after(run: Run) -> list[Step]:
    steps: list[Step] = []
    for step in run.follow_up:
        options = step["options"]
        if step["kind"] == RunKind.SIMULATION and run.plan_id:
            options = {**options, "plans": [run.plan_id, *options["plans"]]}
        steps.append(Step(kind=step["kind"], options=options))
    nothing_to_simulate = steps and steps[0]["options"].get("plans") == []
    return steps[1:] if nothing_to_simulate else steps


def _create(steps: Sequence[Step], **fields: Any) -> Run:
    first, *rest = steps
    if first["kind"] == RunKind.SIMULATION:
        fields["plan_id"] = first["options"]["plans"][0]
    run = Run.objects.create(kind=first["kind"], options=first["options"], follow_up=rest, **fields)
    transaction.on_commit(broker.announce_run)
    return run


def _check_room(centre: DistributionCentre) -> None:
    if locked(centre).runs.filter(status=RunStatus.QUEUED).count() >= MAX_QUEUED_RUNS:
        raise QueueFull(
            f"Centre {centre.code} has {MAX_QUEUED_RUNS} runs waiting, which is the limit. "
            "Wait for some to finish, or cancel some.",
            code="queue_full",
        )
