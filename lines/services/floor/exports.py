"""A released wave's picks as files."""

from collections.abc import Iterator

from django.db.models import F

from lines import files
from lines.files.exports.writing import Cell, Export
from lines.models import Release, TaskState
from lines.services.floor import dispatch


def picked_file(release: Release, format: str) -> Export:
    """Every order line, with what was picked and short of it. Times are the centre's."""
    headers = ("order", "sku", "quantity", "picked", "short", "position", "picker", "completed")
    data = files.write_table("Picked", headers, _picked_rows(release), format)
    return Export.of(f"{release.wave} picked", format, data)


def _picked_rows(release: Release) -> Iterator[tuple[Cell, ...]]:
    zone = release.line.centre.zone
    tasks = release.tasks.order_by(F("completed_at").asc(nulls_last=True), "number")
    for task in tasks.select_related("picker"):
        short = {(entry["order"], entry["sku"]): entry["quantity"] for entry in task.shorts}
        picker = task.picker.name if task.picker else None
        completed = task.completed_at and task.completed_at.astimezone(zone)
        for position, sku, quantity, order in dispatch.route(task):
            missing = short.get((order, sku), 0)
            picked = quantity - missing if task.state == TaskState.DONE else 0
            yield order, sku, quantity, picked, missing, position, picker, completed
