"""Where each unit of a released wave stands: ordered = picked + short + cancelled + open."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from django.db.models import Count, F, Min, Q, QuerySet, Sum

import optimisation
from lines.models import Pick, Plan, Release
from lines.services.prepared import Prepared

_NET = F("quantity") - F("reopened")
_CONFIRMED = Q(cancelled=False, taken__isnull=False)
_OPEN = Q(cancelled=False, taken=None)
# By their names in a ledger's row. Django wants no sum named like a field, hence the suffix.
SUMS = {
    "ordered_units": Sum(_NET, default=0),
    "picked_units": Sum("taken", filter=_CONFIRMED, default=0),
    "short_units": Sum(_NET - F("taken"), filter=_CONFIRMED, default=0),
    "cancelled_units": Sum(_NET, filter=Q(cancelled=True), default=0),
    "open_units": Sum("quantity", filter=_OPEN, default=0),
}


class Totals(NamedTuple):
    ordered: int = 0
    picked: int = 0
    short: int = 0
    cancelled: int = 0
    open: int = 0

    @classmethod
    def of(cls, row: Mapping[str, Any]) -> "Totals":
        return cls(*(row[name] for name in SUMS))


@dataclass(frozen=True)
class Position:
    position: int
    sku: str | None
    picks: int
    units: Totals
    stock_out: bool
    label: str | None  # None on a line without labels

    @property
    def stock(self) -> int:
        """The units that it must supply over the whole wave."""
        return self.units.ordered - self.units.cancelled


def lines(release: Release) -> QuerySet[Any]:
    """A row of `order`, `sku` and `SUMS` for each order line, in the order of `first`."""
    by_line = _picks(release).values("order", "sku")
    return by_line.annotate(first=Min("pk"), **SUMS).order_by("first")


def totals(release: Release) -> Totals:
    return Totals.of(_picks(release).aggregate(**SUMS))


def remainder(release: Release) -> list[tuple[str, str, int]]:
    """The (order, SKU, quantity) lines of what is short or open."""
    return _order_lines(release, F("short_units") + F("open_units"))


def wanted(release: Release) -> list[tuple[str, str, int]]:
    """The (order, SKU, quantity) lines as they stand after the changes, less what is cancelled."""
    return _order_lines(release, F("ordered_units") - F("cancelled_units"))


def positions(release: Release) -> list[Position]:
    rows = {at: (count, Totals(*units)) for at, count, *units in _by_position(release.pk)}
    found, labels = [], release.labels
    for position, sku in enumerate(release.layout, start=1):
        count, units = rows.get(position, (0, Totals()))
        label = labels.name(position) if labels else None
        found.append(Position(position, sku, count, units, sku in release.stock_outs, label))
    return found


def as_it_stands(plan: Plan) -> optimisation.Plan:
    """The plan. Once it is released, its units to stock follow the changes to the orders."""
    made, release = plan.load(), plan.releases.first()
    if release is None:
        return made
    now = positions(release)
    return replace(made, stock=tuple(p.stock for p in now), loads=tuple(p.picks for p in now))


@Prepared
def _by_position(release_id: int) -> QuerySet[Any, Any]:
    picks = Count("pk", filter=Q(cancelled=False, quantity__gt=F("reopened")))
    return (
        Pick.objects.filter(task__release=release_id)
        .values_list("position")
        .annotate(count=picks, **SUMS)
    )


def _picks(release: Release) -> QuerySet[Pick]:
    return Pick.objects.filter(task__release=release)


def _order_lines(release: Release, quantity: Any) -> list[tuple[str, str, int]]:
    rows = lines(release).annotate(units=quantity).filter(units__gt=0)
    return [(row["order"], row["sku"], row["units"]) for row in rows]
