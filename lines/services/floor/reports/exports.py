"""A released wave's picks, ledger and remainder as files."""

from collections.abc import Iterable, Iterator

from django.db.models import F

from lines import files
from lines.files.exports.writing import Cell, Export
from lines.models import Release
from lines.services.floor import ledger
from lines.services.floor.cartons import Packed
from lines.services.floor.picks import Route


def picked_file(release: Release, format: str) -> Export:
    """Every pick, with what became of its units. Times are the centre's."""
    headers = ("order", "sku", "quantity", "picked", "short", "position", "picker", "completed")
    data = files.write_table("Picked", (*headers, "cancelled"), _picked_rows(release), format)
    return Export.of(f"{release.wave} picked", format, data)


def ledger_file(release: Release, format: str) -> Export:
    headers = ("order", "sku", *ledger.Totals._fields)
    rows = ((r["order"], r["sku"], *ledger.Totals.of(r)) for r in ledger.lines(release))
    data = files.write_table("Ledger", headers, rows, format)
    return Export.of(f"{release.wave} ledger", format, data)


def cartons_file(release: Release, cartons: Iterable[Packed], format: str) -> Export:
    rows = (
        (carton["carton"], carton["order"], line["sku"], line["quantity"])
        for carton in cartons
        for line in carton["lines"]
    )
    data = files.write_table("Cartons", ("carton", "order", "sku", "quantity"), rows, format)
    return Export.of(f"{release.wave} cartons", format, data)


def remainder_file(release: Release, format: str) -> Export:
    """What is short or open, as an orders file."""
    rows = ledger.remainder(release)
    data = files.write_table("Orders", ("order", "sku", "quantity"), rows, format)
    return Export.of(f"{release.wave} remainder", format, data)


def _picked_rows(release: Release) -> Iterator[tuple[Cell, ...]]:
    zone, cell = release.line.centre.zone, files.Markings(release.labels).cell
    tasks = release.tasks.order_by(F("completed_at").asc(nulls_last=True), "number")
    for task in tasks.prefetch_related("picks").iterator(chunk_size=500):
        for pick in Route.of(task, task.picks.all()).all_picks:
            if not (quantity := pick.quantity - pick.reopened):
                continue
            if pick.cancelled:
                yield (
                    pick.order,
                    pick.sku,
                    quantity,
                    0,
                    0,
                    cell(pick.position),
                    None,
                    None,
                    quantity,
                )
                continue
            units = quantity, pick.taken or 0, pick.missing - pick.reopened
            at = pick.at and pick.at.astimezone(zone)
            yield pick.order, pick.sku, *units, cell(pick.position), pick.picker, at, 0
