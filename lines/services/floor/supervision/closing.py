"""Ending a wave before all of it is picked, and carrying what is left over to a new one."""

from django.contrib.auth.models import User
from django.db import transaction

from lines.models import EventKind, PickingLine, Release, TaskState, Wave
from lines.services.errors import Conflict
from lines.services.floor import ledger, pool
from lines.services.floor.journal import changing
from lines.services.floor.picks import Route
from lines.services.floor.supervision.tasks import take_from_picker
from lines.services.locks import locked
from lines.services.planning import plans, waves
from lines.services.planning.waves import Contents
from optimisation import Demand, InputError


def close_early(wave: Wave, *, user: User, reason: str) -> Wave:
    """Close the wave and free its line. What is not confirmed stays open, in hand or not.

    A wave that is closed already stays as it is.

    Raises:
        Conflict: The wave is not released.
    """
    with changing(wave.pk, user=user, reason=reason, action="closed wave early") as journal:
        release = journal.release
        if not release.closed_at:
            for task in release.tasks.filter(state=TaskState.ACTIVE).select_related("picker"):
                holder = str(task.picker)
                journal.note(
                    EventKind.TASK_RETURNED, task=task.pk, picker=holder, orders=task.orders
                )
                task.cartons = task.all_cartons()  # their numbers must outlast a split
                take_from_picker(journal, task)
                journal.packed.append(Route.of(task))
            release.pool, release.urgent = pool.pool_of([]), []
            journal.close(early=True)
        return Wave.objects.select_related("line__centre").get(pk=wave.pk)


def unclaimed_remainder(release: Release) -> list[tuple[str, str, int]]:
    """The order lines that a locked release left short or open, for whoever takes them on.

    Raises:
        Conflict: It is still being picked, left nothing, or they have gone elsewhere already.
    """
    wave = release.wave
    if not release.closed_at:
        raise Conflict(
            f"Wave {wave} is still being picked. Close it first, so that nothing is picked twice.",
            code="wave_open",
        )
    if release.remainder or release.in_backlog:
        raise Conflict(
            f"The remainder of wave {wave} is already {release.remainder_place}.",
            code="no_remainder",
        )
    if not (lines := ledger.remainder(release)):
        raise Conflict(f"Nothing of wave {wave} is short or open.", code="no_remainder")
    return lines


@transaction.atomic
def carry_over(
    wave: Wave,
    *,
    user: User,
    line: PickingLine | None = None,
    reason: str = "",
    plan_it: bool = False,
) -> Wave:
    """Make a new wave of what a closed one left short or open. A repeat returns the same wave.

    Args:
        wave: The closed wave.
        user: Who asks.
        line: Where to pick it. On the same line, the default, it keeps the layout and the pins.
        reason: Why.
        plan_it: Also queue its planning.

    Raises:
        InputError: The line is another centre's, or too short.
        Conflict: The wave is still being picked, or left nothing that is not in the backlog.
    """
    locked(wave.centre)  # before the release, as `locks` asks
    with changing(wave.pk, user=user, reason=reason, action="carried over remainder") as journal:
        release = journal.release
        if release.remainder:
            return release.remainder
        lines = unclaimed_remainder(release)
        line = line or release.line
        if line.centre_id != release.line.centre_id:
            raise InputError("The remainder stays in its own centre.", field="line")
        stands = line == release.line and line.locations == release.locations
        demand = Demand.from_lines(lines)
        pinned = waves.pinned(wave.pins if stands else {}, demand)
        new = release.remainder = waves.create_wave(
            line=line,
            contents=Contents(demand, tuple(release.layout) if stands else None, pinned),
            user=user,
            reference=waves.free_reference(line, f"{wave.reference[:80]} remainder"),
            synthetic=wave.synthetic,
        )
        release.save(update_fields=["remainder"])
        journal.note(EventKind.CARRIED_OVER, remainder=new.pk)
        if plan_it:
            options = plans.options_for(line, {"arrange": "keep" if stands else "auto"})
            plans.request_comparison(new, options, user=user)
        return new
