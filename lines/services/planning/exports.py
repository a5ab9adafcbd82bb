"""Stored plans and picked waves as files."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.db.models import F

from lines import files
from lines.files.exports.writing import Cell
from lines.models import Allocation, Plan, Release, TaskState
from lines.services.centres import skus
from lines.services.floor import dispatch
from lines.services.planning import allocations, waves
from optimisation import Sku
from optimisation.picks import carton
from optimisation.simulation import PickerList, picker_lists


class Export(NamedTuple):
    name: str
    content_type: str
    data: bytes


def plan_file(plan: Plan, format: str) -> Export:
    waves.require_current(plan)
    data = files.write_plan(waves.demand_of(plan.wave), plan.load(), skus_of(plan), format)
    return _export(f"{plan.wave} plan {plan.pk}", format, data)


def build_sheet(plan: Plan, format: str) -> Export:
    waves.require_current(plan)
    data = files.write_build_sheet(plan.load(), skus_of(plan), format)
    return _export(f"{plan.wave} build sheet {plan.pk}", format, data)


def lists_of(plan: Plan, pickers: int) -> list[PickerList]:
    waves.require_current(plan)
    return picker_lists(waves.demand_of(plan.wave), plan.load(), pickers, plan.wave.line.times())


def picker_lists_file(plan: Plan, pickers: int, format: str) -> Export:
    sequence = plan.load().sequence
    rows = (
        (
            listed.picker,
            number,
            pick.order,
            carton(sequence[task].orders, pick.order),
            pick.position,
            pick.sku,
            pick.quantity,
        )
        for listed in lists_of(plan, pickers)
        for number, (task, picks) in enumerate(zip(listed.tasks, listed.picks, strict=True), 1)
        for pick in picks
    )
    headers = ("picker", "task", "order", "carton", "position", "sku", "quantity")
    data = files.write_table("Picker lists", headers, rows, format)
    return _export(f"{plan.wave} lists for {pickers} pickers", format, data)


def picked_file(release: Release, format: str) -> Export:
    """Every order line, with what was picked and short of it. Times are the centre's."""
    headers = ("order", "sku", "quantity", "picked", "short", "position", "picker", "completed")
    data = files.write_table("Picked", headers, _picked_rows(release), format)
    return _export(f"{release.wave} picked", format, data)


def allocation_file(allocation: Allocation, format: str, *, left_over: bool) -> Export:
    """The order lines with their picking line; or those left over, to drop in on another day."""
    results = allocations.results_of(allocation)
    line_of = {code: wave["line_code"] for wave in results["waves"] for code in wave["skus"]}
    received = {code: date.fromisoformat(day) for code, day in allocation.received.items()}
    last = "received" if left_over else "picking line"
    rows = (
        (order, sku, quantity, received.get(sku) if left_over else line_of[sku])
        for order, sku, quantity in allocation.demand
        if (sku in line_of) != left_over
    )
    data = files.write_table("Orders", ("order", "sku", "quantity", last), rows, format)
    return _export(f"{allocation} {'left over' if left_over else 'by line'}", format, data)


def skus_of(plan: Plan) -> tuple[Sku, ...]:
    return skus.attributes(plan.centre, dict.fromkeys(filter(None, plan.document["layout"])))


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


def _export(stem: str, format: str, data: bytes) -> Export:
    return Export(files.safe_file_name(stem, format), files.CONTENT_TYPES[format], data)
