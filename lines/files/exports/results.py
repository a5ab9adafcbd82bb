"""The files that Pickweb hands out. Each imports again."""

from collections.abc import Iterable, Mapping
from datetime import date
from itertools import product
from typing import Literal

from lines.files.exports.build_sheet import Describer, build_sheet, describer, placing_columns
from lines.files.exports.markings import UNMARKED, Markings
from lines.files.exports.writing import Cell, Tab, write_tabs
from lines.files.fields import REQUIRED
from optimisation.allocation import Allocation
from optimisation.metres import in_metres
from optimisation.picks import carton, task_picks
from optimisation.plans import Plan
from optimisation.problem import Demand
from optimisation.rules import ATTRIBUTES, Sku
from optimisation.simulation import Simulation

SIMULATED: dict[Literal["minutes", "distance", "cycles", "lost_minutes"], str] = {
    "minutes": "Minutes to finish",
    "distance": "Team's distance",
    "cycles": "Team's cycles",
    "lost_minutes": "Minutes lost per picker",
}

_TEMPLATES = {
    "orders": Tab(
        "Orders",
        ("order", "sku", "quantity"),
        [("B001", "TEE-RED-S", 4), ("B001", "SOCK-GREY-M", 12), ("B002", "TEE-RED-M", 6)],
    ),
    "skus": Tab(
        "SKUs",
        ("sku", *ATTRIBUTES),
        [
            ("TEE-RED-S", "TEE", "Red", "S"),
            ("TEE-RED-M", "TEE", "Red", "M"),
            ("SOCK-GREY-M", "SOCK", "Grey", "M"),
        ],
    ),
    "layout": Tab(
        "Layout",
        ("position", "sku"),
        [(1, "TEE-RED-S"), (2, "SOCK-GREY-M"), (3, "TEE-RED-M"), (4, None)],
    ),
}


def write_plan(
    demand: Demand, plan: Plan, skus: Iterable[Sku], format: str, markings: Markings = UNMARKED
) -> bytes:
    """The picks in walking order. A workbook adds the summary and the build sheet."""
    return write_tabs(_plan_tabs(demand, plan, skus, markings), format)


def write_simulation(
    demand: Demand,
    plan: Plan,
    skus: Iterable[Sku],
    simulation: Simulation,
    format: str,
    markings: Markings = UNMARKED,
) -> bytes:
    """The simulated figures. A workbook adds the plan."""
    measures: tuple[Literal["mean", "sd"], ...] = ("mean", "sd")
    parts = list(product(SIMULATED, measures))
    rows: list[tuple[Cell, ...]] = [
        (name, simulation.pickers, simulation.replications, *(found[k][p] for k, p in parts))
        for name, found in simulation.scenarios.items()
    ]
    figures = [f"{SIMULATED[key]} ({part})" for key, part in parts]
    tab = Tab("Simulated", ("simulated scenario", "pickers", "replications", *figures), rows)
    return write_tabs([tab, *_plan_tabs(demand, plan, skus, markings)], format)


def write_build_sheet(
    plan: Plan, skus: Iterable[Sku], format: str, markings: Markings = UNMARKED
) -> bytes:
    """What to stock where. Empty positions are listed too, so the ring keeps its size."""
    return write_tabs([build_sheet(plan, skus, markings)], format)


def write_allocation(
    allocation: Allocation,
    skus: Iterable[Sku],
    received: Mapping[str, date],
    format: str,
    markings: Markings = UNMARKED,
) -> bytes:
    """Each SKU's line, or none if it is left over. A workbook adds each line's orders."""
    known = {sku.code: sku for sku in skus}
    describe = describer(known.values())
    placed: list[tuple[Cell, ...]] = [
        (code, wave.line, *describe(code), received.get(code), picks, "allocated")
        for wave in allocation.waves
        for code, picks in zip(wave.demand.skus, wave.demand.density.tolist(), strict=True)
    ]
    for left in allocation.left_over:
        status = "overdue" if left.overdue else "left over"
        facts = *describe(left.sku), received.get(left.sku)
        placed.append((left.sku, None, *facts, left.picks, status))
    more = placing_columns([known.get(str(row[0])) for row in placed], markings)
    headers = ("sku", "line", *ATTRIBUTES, "received", "picks", "status", *more)
    rows = [(*row, *(column[at] for column in more.values())) for at, row in enumerate(placed)]
    tabs = [
        Tab("Allocation", headers, rows),
        *(
            Tab(f"Line {wave.line}", REQUIRED["orders"], wave.demand.lines())
            for wave in allocation.waves
        ),
    ]
    return write_tabs(tabs, format)


def write_template(kind: str, format: str) -> bytes:
    """An example file of kind "orders", "skus" or "layout". The three make a wave together."""
    return write_tabs([_TEMPLATES[kind]], format)


def _plan_tabs(demand: Demand, plan: Plan, skus: Iterable[Sku], markings: Markings) -> list[Tab]:
    skus = tuple(skus)
    picks = _picks(demand, plan, describer(skus), markings)
    return [picks, _summary(plan, markings), build_sheet(plan, skus, markings)]


def _picks(demand: Demand, plan: Plan, describe: Describer, markings: Markings) -> Tab:
    batched = any(len(task.orders) > 1 for task in plan.sequence)
    tasks = zip(plan.sequence, task_picks(demand, plan), strict=True)
    rows: Iterable[tuple[Cell, ...]] = (
        (
            number,
            pick.order,
            *([carton(task.orders, pick.order)] if batched else []),
            markings.cell(pick.position),
            pick.sku,
            pick.quantity,
            *describe(pick.sku),
        )
        for number, (task, picks) in enumerate(tasks, start=1)
        for pick in picks
    )
    cartons = ["carton"] if batched else []
    return Tab(
        "Picks", ("task", "order", *cartons, "position", "sku", "quantity", *ATTRIBUTES), rows
    )


def _summary(plan: Plan, markings: Markings) -> Tab:
    wave, baseline = plan.wave, plan.baseline
    batched = len(plan.sequence) < wave.orders
    scope = f"this layout and these {plan.mode.groups}" if batched else "this layout"
    rows: list[tuple[Cell, ...]] = [
        ("Distance (positions walked)", plan.distance, baseline.distance),
        ("Cycles", plan.cycles, baseline.cycles),
        ("Positions on the line", wave.locations, len(baseline.layout)),
        ("Tasks", len(plan.sequence), wave.orders),
        ("Rule violations", len(plan.violations), len(baseline.violations)),
        (f"Lower bound on cycles, for {scope}", plan.lower_bound),
        (f"Proven optimal, for {scope}", "yes" if plan.optimal else "no"),
        ("Number of orders", wave.orders, wave.orders),
        ("Number of SKUs", wave.skus, wave.skus),
        ("Number of picks", wave.picks, wave.picks),
        ("Units picked in all", wave.units, wave.units),
    ]
    if metres := markings.position_metres:
        walked = (in_metres(side.distance, metres) for side in (plan, baseline))
        rows.insert(1, ("Distance (metres)", *walked))
    for name, value in plan.options.to_dict().items():
        if value is not None:
            shown = ("yes" if value else "no") if isinstance(value, bool) else value
            rows.append((f"Option: {name.replace('_', ' ')}", shown))
    for broken in plan.violations:
        sides = (
            f"{sku} at {markings.cell(at)}"
            for sku, at in zip(broken.skus, broken.positions, strict=True)
        )
        rows.append((f"Breaks the rule: {broken.rule}", " and ".join(sides)))
    return Tab("Summary", ("figure", "this plan", "fixed list"), rows)
