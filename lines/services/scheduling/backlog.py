"""A centre's pending demand. Units are in the backlog or in a wave, and never in both.

Every change locks the centre, so uploads, returns and accepted schedules take turns.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, OuterRef, QuerySet, Subquery, Sum
from django.utils import timezone

from lines import files
from lines.files.exports.writing import Export
from lines.limits import MAX_BACKLOG_LINES
from lines.models import DistributionCentre, PendingLine, PendingSku
from lines.services.bulk import insert_rows
from lines.services.centres import audit, edits, shifts
from lines.services.centres.edits import Changes
from lines.services.errors import Conflict
from lines.services.locks import locked
from lines.services.planning import overlaps, waves
from lines.services.planning.waves import Contents
from optimisation import Demand, InputError
from optimisation.problem import MAX_QUANTITY
from optimisation.scheduling import Backlog
from optimisation.wording import counted

Repeats = Literal["refuse", "add", "replace"]
BATCH = 2000


@dataclass(frozen=True)
class Totals:
    skus: int
    picks: int
    units: int


@transaction.atomic
def add(
    centre: DistributionCentre,
    contents: Contents,
    *,
    user: User | None,
    repeats: Repeats = "refuse",
    synthetic: bool = False,
) -> list[str]:
    """Add orders to the backlog, all or nothing.

    Args:
        centre: Whose backlog it is.
        contents: The orders. A date or pin that they give replaces the stored one, and a new
            SKU without a received date was received today.
        user: Who adds them.
        repeats: What to do with a line whose order and SKU are in the backlog already.
        synthetic: The orders were generated.

    Returns:
        Warnings: those of the contents, and of each wave that has the same order lines.

    Raises:
        Conflict: A line is there already, and `repeats` is "refuse".
        InputError: The backlog, or a line's quantity, would pass its limit.
    """
    locked(centre)
    warnings = [*contents.warnings, *overlaps.with_any(centre, contents.demand)]
    store(centre, contents, user=user, repeats=repeats, synthetic=synthetic)
    size = {"picks": contents.demand.picks, "units": contents.demand.units}
    subject = counted(len(contents.demand.skus), "SKU")
    audit.record(centre, user, "added to backlog", subject, repeats=repeats, **size)
    return warnings


def store(
    centre: DistributionCentre,
    contents: Contents,
    *,
    user: User | None,
    repeats: Repeats,
    synthetic: bool,
) -> None:
    """The work of `add`, for a caller that has locked the centre and keeps its own record."""
    pending = _pending_skus(centre, contents, user, synthetic)
    wanted = {(pending[sku], order): units for order, sku, units in contents.demand.lines()}
    stored = _lines(centre).values_list("pk", "pending", "order", "quantity").iterator()
    again = [row for row in stored if row[1:3] in wanted]
    if again and repeats == "refuse":
        _, sku, order, _ = again[0]
        raise Conflict(
            f"The backlog already has {counted(len(again), 'order line')} of these, such as "
            f"{PendingSku.objects.get(pk=sku)} for order {order}. Say whether the new quantities "
            "are added to those, or replace them.",
            code="already_pending",
        )
    for _, sku, order, quantity in again if repeats == "add" else ():
        wanted[sku, order] += quantity
    if max(wanted.values()) > MAX_QUANTITY:
        raise InputError(f"An order line would pass {MAX_QUANTITY:,} units.", field="orders")
    if totals(centre).picks + len(wanted) - len(again) > MAX_BACKLOG_LINES:
        raise InputError(
            f"The backlog would pass {MAX_BACKLOG_LINES:,} order lines. Accept some waves first.",
            field="orders",
        )
    for start in range(0, len(again), BATCH):
        PendingLine.objects.filter(pk__in=[row[0] for row in again[start : start + BATCH]]).delete()
    rows = ((sku, order, units) for (sku, order), units in wanted.items())
    insert_rows(PendingLine, ("pending_id", "order", "quantity"), rows)
    own = PendingLine.objects.filter(pending=OuterRef("pk")).values("pending")
    centre.backlog.update(
        picks=Subquery(own.annotate(n=Count("pk")).values("n")),
        units=Subquery(own.annotate(n=Sum("quantity")).values("n")),
    )
    shifts.outdate_schedules(centre.pk)


@transaction.atomic
def change(pending: PendingSku, changes: Changes, *, user: User) -> PendingSku:
    """Change a SKU's dates or pin, as `edits.save` does."""
    pending, changed = edits.save(pending, changes, noun="backlog SKU", user=user)
    if changed:
        shifts.outdate_schedules(pending.centre_id)
    return pending


@transaction.atomic
def remove(pending: PendingSku, *, user: User) -> None:
    """Take a SKU's orders out of the backlog, for good."""
    edits.delete(pending, noun="backlog SKU", user=user)
    shifts.outdate_schedules(pending.centre_id)


@transaction.atomic
def clear(centre: DistributionCentre, *, user: User) -> None:
    """Empty the backlog. Waves that were made of it stay."""
    size = totals(locked(centre))
    if size.skus:
        centre.backlog.all().delete()
        audit.record(centre, user, "emptied backlog", counted(size.skus, "SKU"), **vars(size))
        shifts.outdate_schedules(centre.pk)


def totals(centre: DistributionCentre) -> Totals:
    sums = centre.backlog.aggregate(Count("pk"), Sum("picks"), Sum("units"))
    return Totals(*(sums[name] or 0 for name in ("pk__count", "picks__sum", "units__sum")))


def demand_of(pending: Collection[PendingSku]) -> Demand:
    """The order lines of a few SKUs, in the order in which they came."""
    return Demand.from_lines(_listed(PendingLine.objects.filter(pending__in=pending)))


def load(centre: DistributionCentre) -> Backlog:
    """The whole backlog, for the scheduler.

    Raises:
        Conflict: It is empty.
    """
    require_some(centre)
    demand = Demand.from_lines(_listed(_lines(centre)))
    pending = list(centre.backlog.select_related("sku"))
    return Backlog(
        demand,
        tuple(one.sku.attributes(one.pinned_position) for one in pending),
        {one.sku.code: one.received for one in pending},
        {one.sku.code: one.due for one in pending if one.due},
    )


def require_some(centre: DistributionCentre) -> None:
    if not centre.backlog.exists():
        raise Conflict("The backlog is empty. Add pending orders to it.", code="empty_backlog")


def export(centre: DistributionCentre, format: str) -> Export:
    """An orders file with each SKU's dates and pin, which can be added again."""
    more = ("received", "due", "pinned_position")
    rows = _listed(_lines(centre), *(f"pending__{name}" for name in more))
    data = files.write_table("Orders", ("order", "sku", "quantity", *more), rows, format)
    return Export.of(f"{centre.code} backlog", format, data)


def _lines(centre: DistributionCentre) -> QuerySet[PendingLine]:
    return PendingLine.objects.filter(pending__centre=centre)


def _listed(lines: QuerySet[PendingLine], *more: str) -> Iterable[Any]:
    return lines.order_by("pk").values_list("order", "pending__sku__code", "quantity", *more)


def _pending_skus(
    centre: DistributionCentre, contents: Contents, user: User | None, synthetic: bool
) -> dict[str, int]:
    """Store the SKUs' own rows. Returns their keys by code."""
    codes, pins = contents.demand.skus, contents.pins
    skus = waves.register(centre, contents, codes, user=user)
    known = {one.sku_id: one for one in centre.backlog.all()}
    today, rows = timezone.localdate(timezone=centre.zone), []
    for code in codes:
        old = known.get(skus[code].pk) or PendingSku(received=today)
        rows.append(
            PendingSku(
                centre=centre,
                sku=skus[code],
                received=contents.received.get(code, old.received),
                due=contents.due.get(code, old.due),
                pinned_position=pins.get(code, old.pinned_position),
                synthetic=synthetic or old.synthetic,
            )
        )
    PendingSku.objects.bulk_create(
        rows,
        batch_size=BATCH,
        update_conflicts=True,
        update_fields=["received", "due", "pinned_position", "synthetic"],
        unique_fields=["sku"],
    )
    return {row.sku.code: row.pk for row in rows}
