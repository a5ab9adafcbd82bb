"""Planning the day: which pending SKUs go on which free line."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, TypeVar

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from lines.models import Allocation, DistributionCentre, PickingLine, Run, RunKind, Wave
from lines.services import ranking
from lines.services.centres import audit
from lines.services.errors import Conflict
from lines.services.locks import locked
from lines.services.planning import overlaps, plans, waves
from lines.services.planning.waves import Contents
from lines.services.runs import queue
from lines.services.runs.job import Store
from lines.services.runs.queue import Step
from optimisation import Demand, InputError
from optimisation.allocation import Line, allocate
from optimisation.allocation.summary import AllocationResult, SplitSummary
from optimisation.documents import to_json
from optimisation.options import check_search
from optimisation.stop import Cancelled, Progress

Split = TypeVar("Split", bound=SplitSummary)


@transaction.atomic
def request_allocation(
    *,
    lines: Sequence[PickingLine],
    contents: Contents,
    options: Mapping[str, Any],
    user: User,
    reference: str = "",
) -> Run:
    """Store a day's pending orders, and queue the run that splits them over the lines.

    Args:
        lines: The free lines, all of one centre.
        contents: The orders, with what is known of their SKUs.
        options: Any of `balance`, `time_limit`, `iterations` and `seed`.
        user: Who asks.
        reference: Its name; by default, today's date.

    Returns:
        The run, whose `allocation` is the new row.

    Raises:
        InputError: An option is out of range, or the lines are not those of one centre.
        QueueFull: The centre has too many runs waiting.
    """
    check_search(options.get("time_limit"), options.get("iterations"), options.get("seed", 0))
    centre = _centre_of(lines)
    waves.register(centre, contents, contents.demand.skus, user=user)
    allocation = Allocation.objects.create(
        centre=centre,
        reference=reference or f"Day {timezone.localdate(timezone=centre.zone)}",
        demand=list(contents.demand.lines()),
        received={code: day.isoformat() for code, day in contents.received.items()},
        pins=contents.pins,
        warnings=list(contents.warnings),
        created_by=user,
    )
    allocation.lines.set(lines)
    step = Step(kind=RunKind.ALLOCATION, options={**options, "lines": [line.pk for line in lines]})
    return queue.enqueue([step], centre=centre, user=user, allocation=allocation)


def compute(run: Run, cancelled: Cancelled, progress: Progress) -> Store:
    """Do an allocation run, and return the function that stores its result."""
    allocation = Allocation.objects.select_related("centre").get(pk=run.allocation_id or 0)
    centre, options = allocation.centre, dict(run.options)
    lines = _lines(centre, options.pop("lines"))
    demand = Demand.from_lines(allocation.demand)
    found = allocate(
        demand,
        [_free_line(line) for line in lines],
        skus=centre.sku_attributes(demand.skus, allocation.pins),
        rules=(),
        received={code: date.fromisoformat(day) for code, day in allocation.received.items()},
        today=timezone.localdate(timezone=centre.zone),
        age_limit=centre.max_age_days,
        cancelled=cancelled,
        progress=progress,
        **options,
    )
    results = to_json(_with_stored_lines(found.summary(), lines))

    def store(run: Run) -> None:
        # A retried run must not change what a planner has already accepted.
        Allocation.objects.filter(pk=allocation.pk, accepted_at=None).update(results=results)

    return store


@transaction.atomic
def accept(allocation: Allocation, *, user: User, plan_them: bool = False) -> list[Wave]:
    """Create a wave on each line. Accepting again returns the same waves.

    Args:
        allocation: One whose run has ended.
        user: Who accepts it, for the record.
        plan_them: Also queue the usual planning of each wave.

    Returns:
        The waves, in the result's order.

    Raises:
        Conflict: It has no result, or one of its lines or SKUs has been deleted.
    """
    allocation = locked(allocation)
    if allocation.accepted_at:
        return list(allocation.waves.order_by("pk"))
    parts = result_of(allocation).waves
    locked(allocation.centre)  # so that no line or SKU goes after it is checked
    lines = _lines(allocation.centre, [part.line for part in parts])
    created, demands = [], [_demand_of(allocation, part.skus) for part in parts]
    duplicates = [overlaps.with_any(allocation.centre, demand) for demand in demands]
    for line, demand, warnings in zip(lines, demands, duplicates, strict=True):
        allocation.warnings += warnings
        _require_skus(allocation.centre, demand.skus)
        reference = waves.free_reference(line, f"{allocation.reference} {line.code}")
        contents = Contents(demand, skus=waves.pinned(allocation.pins, demand), warnings=warnings)
        wave = waves.create_wave(line=line, contents=contents, user=user, reference=reference)
        created.append(wave)
        if plan_them:
            plans.request_comparison(wave, plans.options_for(line, {"arrange": "auto"}), user=user)
    allocation.waves.set(created)
    allocation.accepted_at = timezone.now()
    allocation.save(update_fields=["accepted_at", "warnings"])
    audit.record(allocation.centre, user, "accepted allocation", allocation)
    return created


def result_of(allocation: Allocation) -> AllocationResult:
    """Its result. Raises `Conflict` while it has none."""
    if (result := allocation.load()) is None:
        raise Conflict("This allocation has no result yet: see its run.", code="no_result")
    return result


def _free_line(line: PickingLine) -> Line:
    return Line(line.locations, ranking.rules_in_force(line), line.code, tuple(line.blocked))


def _demand_of(allocation: Allocation, skus: Sequence[str]) -> Demand:
    codes = set(skus)
    return Demand.from_lines(row for row in allocation.demand if row[1] in codes)


def _centre_of(lines: Sequence[PickingLine]) -> DistributionCentre:
    if len({line.centre_id for line in lines}) != 1 or len(set(lines)) < len(lines):
        raise InputError("Name one or more lines of a single centre, each once.", field="lines")
    return lines[0].centre


def _lines(centre: DistributionCentre, ids: Sequence[int]) -> list[PickingLine]:
    found = centre.lines.in_bulk(ids)
    if len(found) < len(ids):
        raise Conflict("One of its lines has been deleted. Plan the day again.", code="line_gone")
    return [found[pk] for pk in ids]


def _require_skus(centre: DistributionCentre, codes: Sequence[str]) -> None:
    """A deleted SKU would come back without the attributes that rules go by."""
    if gone := set(codes).difference(centre.skus_by_code(codes)):
        raise Conflict(f"SKU {min(gone)} has been deleted. Plan the day again.", code="sku_gone")


def _with_stored_lines(found: AllocationResult, lines: Sequence[PickingLine]) -> AllocationResult:
    """The solver numbers the lines from 1; outside, they go by id and code."""
    line = dict(enumerate(lines, start=1))

    def renamed(split: Split) -> Split:
        waves = (replace(w, line=line[w.line].pk, line_code=line[w.line].code) for w in split.waves)
        empty = (line[number].pk for number in split.empty_lines)
        return replace(split, waves=tuple(waves), empty_lines=tuple(empty))

    unmet = (replace(wish, line=wish.line and line[wish.line].pk) for wish in found.unmet)
    return replace(renamed(found), baseline=renamed(found.baseline), unmet=tuple(unmet))
