"""Storing a wave's demand, all or nothing, and reading it back as a problem."""

import hashlib
import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from itertools import count

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from lines.models import DistributionCentre, Order, OrderLine, PickingLine, Plan, Wave
from lines.models import Sku as StoredSku
from lines.services import ranking
from lines.services.bulk import insert_rows
from lines.services.centres import audit, centres, skus
from lines.services.errors import Conflict, DetailRemoved, WaveFrozen
from lines.services.locks import locked
from optimisation import Demand, InputError, Problem, Sku
from optimisation.arrays import ints
from optimisation.labels import NO_LABELS, Labels
from optimisation.layouts import check_line
from optimisation.problem import Layout


@dataclass(frozen=True)
class Contents:
    """Orders and what came with them, from files or JSON. Only pending demand has dates.

    `columns` are those that the user named, by kind of file, for the centre to remember, and
    `columns_read` all that were used.
    `sized` are the SKUs whose width was stated, and `labels` those that a layout file goes by.
    """

    demand: Demand
    layout: Layout | None = None
    skus: Sequence[Sku] = ()
    warnings: Sequence[str] = ()
    received: Mapping[str, date] = field(default_factory=dict)
    columns: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    barcodes: Mapping[str, str] = field(default_factory=dict)
    sized: Collection[str] = ()
    labels: Labels = NO_LABELS
    due: Mapping[str, date] = field(default_factory=dict)
    columns_read: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    @property
    def pins(self) -> dict[str, int]:
        return {sku.code: sku.pinned_position for sku in self.skus if sku.pinned_position}


def create_wave(
    *,
    line: PickingLine,
    contents: Contents,
    user: User | None,
    reference: str = "",
    synthetic: bool = False,
) -> Wave:
    """Store a wave with its SKUs, all or nothing.

    Args:
        line: Where it will be picked.
        contents: Its orders, and what came with them.
        user: Who stores it.
        reference: Its name on the line; by default, one with today's date.
        synthetic: The orders were generated.

    Raises:
        InputError: The contents do not fit the line, or the reference is taken.
    """
    wave = Wave(line=line, created_by=user, synthetic=synthetic)
    _describe(wave, contents)
    with transaction.atomic():
        locked(line.centre)  # so that two requests cannot both find the reference free
        locked(line)  # it may have been deleted while the files were read
        today = timezone.localdate(timezone=line.centre.zone)
        wave.reference = reference or free_reference(line, f"Wave {today}")
        _check_reference(line, wave.reference)
        _store(wave, contents, user)
        check_line(_problem(wave, contents.demand), line.locations)
        audit.record(wave.centre, user, "added wave", wave)
    return wave


@transaction.atomic
def replace_contents(wave: Wave, contents: Contents, *, user: User, reference: str = "") -> Wave:
    """Replace a wave's orders and layout. Its earlier plans are kept, but cannot be used.

    A SKU that stays keeps its pin, unless the contents give it another.

    Raises:
        InputError: The contents do not fit the line, or the new reference is taken.
        WaveFrozen: The wave has been released.
    """
    locked(wave.centre)
    locked(wave.line)  # before the wave, since it may take the layout's labels
    wave = _unfrozen(wave)
    if reference and reference != wave.reference:
        _check_reference(wave.line, reference)
        wave.reference = reference
    _describe(wave, contents)
    wave.orders.all().delete()
    _store(wave, contents, user)
    if contents.pins:
        check_line(_problem(wave, contents.demand), wave.line.locations)
    ranking.choose_leading_plan(wave)
    audit.record(wave.centre, user, "replaced orders", wave)
    return wave


@transaction.atomic
def delete_wave(wave: Wave, *, user: User) -> None:
    """Delete a wave with its plans and runs. A worker busy with one notices, and stops.

    Raises:
        WaveFrozen: The wave has been released.
    """
    wave = _unfrozen(wave)
    audit.record(wave.centre, user, "deleted wave", wave)
    wave.delete()


def register(
    centre: DistributionCentre, contents: Contents, codes: Iterable[str], *, user: User | None
) -> dict[str, StoredSku]:
    """Store what the contents say of SKUs and columns. Returns the SKUs with these codes."""
    centres.remember_columns(centre, contents.columns, user=user)
    return skus.register(
        centre, codes, contents.skus, contents.barcodes, user=user, sized=contents.sized
    )


def free_reference(line: PickingLine, stem: str) -> str:
    """The stem, with a number added if the line already has a wave of that name."""
    stem = stem[:90]
    taken = set(line.waves.filter(reference__startswith=stem).values_list("reference", flat=True))
    names = (f"{stem} ({number})" if number > 1 else stem for number in count(1))
    return next(name for name in names if name not in taken)


def pinned(pins: Mapping[str, int], demand: Demand) -> list[Sku]:
    """The pins of the demand's SKUs, as `Contents.skus` for a wave that takes them over."""
    return [Sku(code, pinned_position=pins[code]) for code in demand.skus if code in pins]


def problem_of(wave: Wave) -> Problem:
    """The wave on its line as that is now, with the present rules, pins and SKU attributes."""
    return _problem(wave, demand_of(wave))


def demand_of(wave: Wave) -> Demand:
    """The wave's orders.

    Raises:
        Conflict: They were replaced after this copy of the wave was read, or have been removed.
    """
    require_detail(wave)
    return _read_demand(wave.pk, wave.digest, tuple(wave.layout) if wave.layout else None)


def require_detail(wave: Wave) -> None:
    """Raise `DetailRemoved` if retention has left only the wave's totals."""
    if wave.pruned_at:
        raise DetailRemoved(wave)


def require_unfrozen(wave: Wave) -> None:
    """Raise `WaveFrozen` if the wave has been released."""
    if wave.frozen:
        raise WaveFrozen(wave)


def require_current(plan: Plan) -> None:
    """Raise `Conflict` if the wave's orders or layout have been replaced since the plan."""
    if plan.outdated:
        raise Conflict(
            f"Plan {plan.pk} was made on other demand: the wave's orders or layout have been "
            "replaced since. Plan the wave again.",
            code="other_demand",
        )


def _problem(wave: Wave, demand: Demand) -> Problem:
    line, layout = wave.line, tuple(wave.layout) if wave.layout else None
    codes = dict.fromkeys([*demand.skus, *filter(None, layout or ())])
    return Problem(
        demand,
        layout,
        locations=line.locations,
        skus=wave.centre.sku_attributes(codes, wave.pins),
        rules=ranking.rules_in_force(line),
        blocked=tuple(line.blocked),
        labels=line.position_labels,
    )


@lru_cache(maxsize=8)
def _read_demand(wave_id: int, digest: str, layout: Layout | None) -> Demand:
    rows = OrderLine.objects.filter(order__wave=wave_id).order_by("order__place", "pk")
    lines = list(rows.values_list("order__code", "sku__code", "quantity"))
    if _digest(lines, layout) != digest:
        raise Conflict("The wave's orders were replaced just now. Try again.", code="other_demand")
    return Demand.from_lines(lines)


def _digest(lines: list[tuple[str, str, int]], layout: Layout | None) -> str:
    return hashlib.sha256(json.dumps([lines, layout]).encode()).hexdigest()


def _describe(wave: Wave, contents: Contents) -> None:
    """Check that the contents fit the line, and fill in the wave's own row, unsaved."""
    demand = contents.demand
    layout = Problem(demand, contents.layout, locations=wave.line.locations).layout
    wave.layout = list(layout) if layout else None
    wave.digest = _digest(list(demand.lines()), layout)
    wave.order_count, wave.sku_count = len(demand.orders), len(demand.skus)
    wave.pick_count, wave.unit_count = demand.picks, demand.units
    wave.warnings = list(contents.warnings)
    present = {*demand.skus, *(layout or ())}
    wave.pins = {sku: at for sku, at in (wave.pins | contents.pins).items() if sku in present}


def _store(wave: Wave, contents: Contents, user: User | None) -> None:
    demand = contents.demand
    codes = [*demand.skus, *filter(None, wave.layout or ())]
    stored = register(wave.centre, contents, codes, user=user)
    if contents.labels and not wave.line.labels:
        wave.line = centres.save_line(wave.line, {"labels": list(contents.labels.names)}, user=user)
    wave.save()
    orders = ((wave.pk, code, place) for place, code in enumerate(demand.orders, start=1))
    insert_rows(Order, ("wave_id", "code", "place"), orders)
    order_ids = ints(list(wave.orders.order_by("place").values_list("pk", flat=True)))
    sku_ids = ints([stored[code].pk for code in demand.skus])
    columns = order_ids[demand.line_orders], sku_ids[demand.line_skus], demand.quantities
    lines = zip(*(column.tolist() for column in columns), strict=True)
    insert_rows(OrderLine, ("order_id", "sku_id", "quantity"), lines)


def _check_reference(line: PickingLine, reference: str) -> None:
    if taken := line.waves.filter(reference=reference).first():
        raise InputError(
            f"Line {line.code} already has a wave called {reference} (wave {taken.pk}). "
            "Give this one another reference.",
            field="reference",
        )


def _unfrozen(wave: Wave) -> Wave:
    wave = locked(wave)
    require_unfrozen(wave)
    return wave
