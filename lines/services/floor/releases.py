"""Handing a plan to the floor, and taking it back before picking starts."""

from dataclasses import asdict

from django.contrib.auth.models import User
from django.db import transaction

from lines.models import EventKind, PickingLine, Plan, Release, Task, TaskState, Wave, WaveStatus
from lines.services import ranking
from lines.services.centres import audit
from lines.services.errors import Conflict
from lines.services.floor import ledger, pool, regrouping
from lines.services.floor.journal import Journal, changing
from lines.services.floor.picks import ENTRY, steps_from
from lines.services.locks import locked
from lines.services.planning import overlaps, waves
from lines.services.planning.waves import Contents
from optimisation import Demand
from optimisation import Plan as MadePlan
from optimisation.labels import Labels
from optimisation.layouts import described
from optimisation.modes import PickingMode
from optimisation.picks import Pick, task_picks
from optimisation.rules import Violation

NAMED_VIOLATIONS = 3
UNTOUCHED = (TaskState.PENDING, TaskState.CANCELLED)


def release(
    plan: Plan, *, user: User, override_rules: bool = False, allow_what_if: bool = True
) -> Release:
    """Make the plan the wave's work. Releasing the same plan again changes nothing.

    Args:
        plan: Any current plan of the wave, not only its leading one.
        user: Who releases it, for the record.
        override_rules: Release it although its layout breaks the present rules.
        allow_what_if: Release it although it picks in another mode than the line.

    Returns:
        The wave's release. `warnings` says what the caller should know about it.

    Raises:
        Conflict: The plan is out of date or cannot be built, the wave or the line is taken, or
            the plan needs a consent that was not given.
    """
    waves.require_current(plan)
    made = plan.load()
    picks = task_picks(waves.demand_of(plan.wave), made)  # slow, so before any lock
    with transaction.atomic():
        line = locked(plan.wave.line)
        wave = plan.wave = locked(plan.wave)
        wave.line = line
        if existing := Release.objects.filter(wave=wave, plan=plan).first():
            return existing
        _check_free(plan)
        [conflicts] = ranking.conflicts(wave, [made.layout])
        if conflicts:
            raise Conflict(
                f"The plan's layout cannot be built. {described(conflicts)} Plan the wave again.",
                code="cannot_be_built",
            )
        if plan.what_if and not allow_what_if:
            raise Conflict(f"{_other_mode(plan.mode, line)} Confirm that you want to release it.")
        [violations] = ranking.violations(wave, [made.layout])
        if violations and not override_rules:
            raise Conflict(_rules_broken(violations, plan.labels), code="rules_broken")

        released = Release.objects.create(
            wave=wave,
            line=line,
            plan=plan,
            locations=len(made.layout),
            layout=list(made.layout),
            pool=pool.pool_of(range(1, len(picks) + 1)),
            last_event=wave.events.count(),
            overridden=[violation.to_dict() for violation in violations],
            released_by=user,
            **asdict(plan.mode),
        )
        _create_tasks(released, made, picks)
        wave.status, wave.plan = WaveStatus.PICKING, plan
        wave.save(update_fields=["status", "plan"])
        action = "released plan, overriding rules" if violations else "released plan"
        audit.record(wave.centre, user, action, wave, plan=plan.pk, overridden=released.overridden)
        if plan.what_if:
            modes = {"mode": asdict(plan.mode), "line_mode": asdict(line.mode)}
            audit.record(wave.centre, user, "released a what-if", wave, plan=plan.pk, **modes)
        journal = Journal(released, user)
        journal.note(EventKind.RELEASED, plan=plan.pk)
        journal.save()
        transaction.on_commit(lambda: pool.load_solvers(wave.pk), robust=True)
    return released


def warnings(released: Release) -> list[str]:
    """What did not stop the release, but should be known to whoever asked for it."""
    found = duplicates(released.wave)
    if released.mode != released.line.mode:
        found.append(_other_mode(released.mode, released.line))
    return found


def duplicates(wave: Wave) -> list[str]:
    """A warning for each other released wave that has this one's orders too."""
    return overlaps.with_released(wave, waves.demand_of(wave))


def withdraw(wave: Wave, *, user: User) -> Wave:
    """Undo a release before picking starts. Changes made to its orders pass to the wave.

    Raises:
        Conflict: The wave is not released, is closed, or has a task that is out or done.
    """
    with transaction.atomic():
        with changing(wave.pk, user=user, action="withdrew release") as journal:
            released = journal.release
            if released.tasks.exclude(picker=None, state__in=UNTOUCHED).exists():
                raise Conflict(
                    f"Picking of wave {wave} has started, so its release cannot be withdrawn. "
                    "Close it early instead.",
                    code="picking_started",
                )
            journal.require_open()
            journal.note(EventKind.WITHDRAWN, plan=released.plan_id)
        lines = ledger.wanted(released)
        locked(wave.centre)  # before the wave, as replacing its orders would
        wave = locked(wave)
        released.delete()
        wave.status = WaveStatus.PLANNED
        ranking.choose_leading_plan(wave)
        if set(lines) != set(waves.demand_of(wave).lines()):
            wave = waves.replace_contents(wave, _changed_contents(wave, lines), user=user)
    return wave


def _changed_contents(wave: Wave, lines: list[tuple[str, str, int]]) -> Contents:
    """The orders keep their places in the fixed list, and new ones follow."""
    places = {order: place for place, order in enumerate(waves.demand_of(wave).orders)}
    demand = Demand.from_lines(sorted(lines, key=lambda line: places.get(line[0], len(places))))
    return Contents(demand, tuple(wave.layout) if wave.layout else None, warnings=wave.warnings)


def _create_tasks(released: Release, made: MadePlan, picks: list[list[Pick]]) -> None:
    origins = [ENTRY, *(task.end for task in made.sequence)]
    tasks = [
        Task(
            release=released,
            number=index + 1,
            rank=index + 1,
            orders=list(task.orders),
            order_count=len(task.orders),
            pick_count=len(picks[index]),
            start=task.start,
            planned_steps=steps_from(released, origins[index])[task.end - 1],
        )
        for index, task in enumerate(made.sequence)
    ]
    regrouping.store_picks(Task.objects.bulk_create(tasks, batch_size=2000), picks)


def _check_free(plan: Plan) -> None:
    wave, line = plan.wave, plan.wave.line
    if wave.frozen:
        raise Conflict(
            f"Wave {wave} has already been released, with plan {wave.plan_id}.", code="wave_frozen"
        )
    waves.require_current(plan)
    if not plan.fits_line:
        raise Conflict(
            f"The plan is for {plan.locations} positions, and line {line.code} now has "
            f"{line.locations}. Plan the wave again.",
            code="other_line_size",
        )
    if busy := line.releases.filter(closed_at=None).select_related("wave").first():
        raise Conflict(
            f"Line {line.code} is busy with wave {busy.wave}. Finish that wave, or close it early.",
            code="line_busy",
        )


def _other_mode(mode: PickingMode, line: PickingLine) -> str:
    return f"This plan is a what-if. It picks {mode}, and line {line.code} picks {line.mode}."


def _rules_broken(violations: tuple[Violation, ...], labels: Labels) -> str:
    at = labels.name
    named = "; ".join(
        f"{v.skus[0]} at {at(v.positions[0])} and {v.skus[1]} at {at(v.positions[1])} ({v.rule})"
        for v in violations[:NAMED_VIOLATIONS]
    )
    more = len(violations) - NAMED_VIOLATIONS
    return (
        f"The plan's layout breaks the present rules: {named}"
        f"{f'; and {more} more' if more > 0 else ''}. "
        "Arrange the wave again, or override the rules, which is recorded."
    )
