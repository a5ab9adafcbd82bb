"""Stored plans and allocations as files. `format` is "csv" or "xlsx".

A plan whose orders have been replaced, or an allocation without a result, raises `Conflict`.
"""

from dataclasses import replace
from datetime import date

import optimisation
from lines import files
from lines.files.exports.writing import Export
from lines.models import Allocation, Plan
from lines.services.planning import allocations, waves
from optimisation import Sku
from optimisation.layouts import reserved_positions
from optimisation.picks import carton
from optimisation.simulation import PickerList, picker_lists


def plan_file(plan: Plan, format: str) -> Export:
    """The picks in walking order. A workbook adds the summary and the build sheet."""
    waves.require_current(plan)
    demand, made = waves.demand_of(plan.wave), plan.load()
    data = files.write_plan(demand, with_room(plan, made), skus_of(plan), format, markings(plan))
    return Export.of(f"{plan.wave} plan {plan.pk}", format, data)


def build_sheet(plan: Plan, made: optimisation.Plan, format: str) -> Export:
    """What to stock at each position. `made` is the plan, with today's units to stock."""
    waves.require_current(plan)
    data = files.write_build_sheet(with_room(plan, made), skus_of(plan), format, markings(plan))
    return Export.of(f"{plan.wave} build sheet {plan.pk}", format, data)


def lists_of(plan: Plan, pickers: int) -> list[PickerList]:
    """The plan as one list for each picker, balanced at the line's times."""
    waves.require_current(plan)
    return picker_lists(waves.demand_of(plan.wave), plan.load(), pickers, plan.wave.line.times())


def picker_lists_file(plan: Plan, pickers: int, format: str) -> Export:
    """Those lists, with a row for each pick."""
    sequence, cell = plan.load().sequence, markings(plan).cell
    rows = (
        (
            listed.picker,
            number,
            pick.order,
            carton(sequence[task].orders, pick.order),
            cell(pick.position),
            pick.sku,
            pick.quantity,
        )
        for listed in lists_of(plan, pickers)
        for number, (task, picks) in enumerate(zip(listed.tasks, listed.picks, strict=True), 1)
        for pick in picks
    )
    headers = ("picker", "task", "order", "carton", "position", "sku", "quantity")
    data = files.write_table("Picker lists", headers, rows, format)
    return Export.of(f"{plan.wave} lists for {pickers} pickers", format, data)


def allocation_file(allocation: Allocation, format: str, *, left_over: bool) -> Export:
    """The order lines with their picking line; or those left over, to drop in on another day."""
    result = allocations.result_of(allocation)
    line_of = {code: str(wave.line_code) for wave in result.waves for code in wave.skus}
    received = {code: date.fromisoformat(day) for code, day in allocation.received.items()}
    last = "received" if left_over else "picking line"
    pins = allocation.pins if left_over and allocation.pins.keys() - line_of.keys() else {}
    rows = (
        (order, sku, quantity, received.get(sku) if left_over else line_of[sku])
        + ((pins.get(sku),) if pins else ())
        for order, sku, quantity in allocation.demand
        if (sku in line_of) != left_over
    )
    headers = ("order", "sku", "quantity", last, *(["pinned_position"] if pins else []))
    data = files.write_table("Orders", headers, rows, format)
    return Export.of(f"{allocation} {'left over' if left_over else 'by line'}", format, data)


def skus_of(plan: Plan) -> tuple[Sku, ...]:
    """The present attributes and pins of the SKUs in the plan's layout."""
    codes = dict.fromkeys(filter(None, plan.load().layout))
    return plan.centre.sku_attributes(codes, plan.wave.pins)


def markings(plan: Plan) -> files.Markings:
    """How the plan's positions and distances are shown."""
    return files.Markings(plan.labels, plan.wave.line.position_metres)


def with_room(plan: Plan, made: optimisation.Plan) -> optimisation.Plan:
    """`made` with the positions that are blocked and reserved now, while it may yet be built."""
    if plan.wave.frozen or not plan.fits_line:
        return made
    reserved = reserved_positions(made.layout, skus_of(plan))
    return replace(made, blocked=tuple(plan.wave.line.blocked), reserved=reserved)
