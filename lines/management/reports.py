"""The short comparisons that the file commands print. Distance comes first: cycles on rings of
different length do not compare."""

from collections.abc import Iterable, Sequence
from typing import cast

from rich.console import RenderableType
from rich.table import Table

from lines.files import Markings, Reading
from lines.files.exports.results import SIMULATED
from lines.files.fields import FIELDS, plain
from lines.files.wording import printable, quoted, size_of
from optimisation import Plan
from optimisation.allocation import Allocation
from optimisation.labels import Labels
from optimisation.metres import length
from optimisation.rules import Violation
from optimisation.scheduling import Schedule
from optimisation.simulation import FIXED_LIST, OPTIMISED, Simulation
from optimisation.simulation.results import Interval, Saving
from optimisation.wording import counted, listed

_MOST_LISTED = 10
_MOST_WAVES = 40


def wave_report(reading: Reading) -> list[RenderableType]:
    """What was read, and from which column where the header is not the field's own name."""
    report: list[RenderableType] = [f"{size_of(reading.demand)}."]
    for kind, columns in reading.columns.items():
        if renamed := [
            f"{FIELDS[field].label} from {quoted(header)}"
            for field, header in columns.items()
            if plain(header) != plain(field)
        ]:
            report.append(f"In the {kind} file: {', '.join(renamed)}.")
    if names := reading.labels.names:
        report.append(f"The positions are walked from {names[0]} to {names[-1]}.")
    return report


def plan_report(plan: Plan, markings: Markings, *, layout_given: bool) -> list[RenderableType]:
    baseline, before, after = plan.baseline, len(plan.baseline.layout), len(plan.layout)
    rows: list[Sequence[str | int]] = [
        ("Distance (positions)", baseline.distance, plan.distance),
        *_lengths("Distance walked", markings, baseline.distance, plan.distance),
        ("Cycles", baseline.cycles, plan.cycles),
        ("Positions on the line", before, after),
    ]
    batched = len(plan.sequence) < plan.wave.orders
    if batched:
        rows.append(("Tasks", plan.wave.orders, len(plan.sequence)))
    if baseline.violations or plan.violations:
        rows.append(("Rule violations", len(baseline.violations), len(plan.violations)))
    walked = _change(baseline.distance, plan.distance)
    report = [
        *grid(("", "Fixed list", "This plan"), rows),
        f"One picker walks {walked} the fixed list{_cycles_saved(plan)}.",
    ]
    if before != after:
        report.append("The lines differ in length, so compare the distance and not the cycles.")
    scope = f"these {plan.mode.groups} on this layout" if batched else "this layout"
    report.append(_proof(plan, scope))
    if not layout_given:
        report.append("No layout was given, so the fixed list has the densest SKUs evenly spread.")
    report += _left_empty(plan, markings.labels)
    broken = [_broken(violation, markings.labels) for violation in plan.violations]
    return report + bullets("This layout breaks a rule:", broken)


def simulation_report(simulation: Simulation, markings: Markings) -> list[RenderableType]:
    fixed, planned = (simulation.scenarios[name] for name in (FIXED_LIST, OPTIMISED))
    rows = [
        (
            label,
            *(f"{side[key]['mean']:,.1f} ({side[key]['sd']:,.1f})" for side in (fixed, planned)),
        )
        for key, label in SIMULATED.items()
    ]
    rows += _lengths("Team's walk", markings, *(s["distance"]["mean"] for s in (fixed, planned)))
    return [
        f"\nSimulated with {counted(simulation.pickers, 'picker')}: the mean (and standard "
        f"deviation) of {counted(simulation.replications, 'replication')}.",
        *grid(("Simulated", "Fixed list", "This plan"), rows),
        _time_saved(cast(Saving, planned["saving"])["minutes"]),
        "This assumes that each picker gets the next task by position, not from a shared list.",
    ]


def allocation_report(allocation: Allocation, markings: Markings) -> list[RenderableType]:
    dealt = allocation.baseline
    lines = [
        (
            str(wave.line),
            f"{len(wave.demand.skus)} of {len(wave.plan.layout) - len(wave.plan.blocked)}",
            wave.plan.distance,
            wave.plan.cycles,
            len(wave.demand.orders),
            wave.demand.picks,
            f"{wave.deviation:+.1%}",
        )
        for wave in allocation.waves
    ]
    sides = dealt.summary(), allocation.summary()
    totals = [
        ("Distance (positions)", *(f"{side.distance:,}" for side in sides)),
        ("Once arranged", *(f"{side.arranged_distance:,}" for side in sides)),
        ("Furthest from fair share", *(f"{side.imbalance:.1%}" for side in sides)),
        ("Orders per line", *(f"{side.orders_per_line:,.0f}" for side in sides)),
        ("One-pick cartons", *(f"{side.one_pick_cartons:,}" for side in sides)),
    ]
    totals[1:1] = _lengths("Distance walked", markings, dealt.distance, allocation.distance)
    left_over = [
        left.sku
        + ("" if left.age_days is None else f", {counted(left.age_days, 'day')} old")
        + (", overdue" if left.overdue else "")
        for left in allocation.left_over
    ]
    return [
        *grid(("Line", "SKUs", "Distance", "Cycles", "Orders", "Picks", "Off share"), lines)[:-1],
        *grid(("", "Dealt by density", "This allocation"), totals),
        f"These waves walk {_change(dealt.distance, allocation.distance)} SKUs dealt out by "
        "density. Both are sequenced on evenly spread layouts. Once both are arranged, they walk "
        f"{_change(dealt.arranged_distance, allocation.arranged_distance)} those.",
        _balance_cost(allocation),
        *bullets("Lines left empty:", list(map(str, allocation.empty_lines))),
        *bullets("Left over, in the order of their turn:", left_over),
    ]


def schedule_report(schedule: Schedule, markings: Markings) -> list[RenderableType]:
    baseline, steps = schedule.baseline, schedule.steps
    waves: list[Sequence[str | int]] = [
        (
            str(number),
            wave.line_name,
            len(wave.skus),
            wave.pickers,
            *(f"{moment:%d %b %H:%M}" for moment in (wave.build_start, wave.start, wave.end)),
            f"{wave.picker_hours:,.1f}",
        )
        for number, wave in enumerate(schedule.waves[:_MOST_WAVES], start=1)
    ]
    sides = baseline, schedule
    totals = [
        ("Picker-hours (simulated)", *(f"{side.picker_hours:,.1f}" for side in sides)),
        ("Distance (positions)", *(f"{side.distance:,}" for side in sides)),
        *_lengths("Distance walked", markings, baseline.distance, schedule.distance),
        ("Cartons", *(f"{side.cartons:,}" for side in sides)),
        ("One-pick cartons", *(f"{side.one_pick_cartons:,}" for side in sides)),
    ]
    saved, unlisted = (
        baseline.picker_hours - schedule.picker_hours,
        len(schedule.waves) - len(waves),
    )
    late = [
        f"{sku.sku}, due {sku.due}: {counted(sku.days_late, 'day')} late in wave {sku.wave}"
        + (f"; cured by {counted(sku.extra_pickers, 'more picker')}" if sku.extra_pickers else "")
        for sku in schedule.late
    ]
    return [
        *grid(("Wave", "Line", "SKUs", "Team", "Build", "Pick", "End", "Hours"), waves)[:-1],
        *([f"and {unlisted:,} more, which --output lists."] if unlisted else []),
        *grid(("", "Usual practice", "This schedule"), totals),
        f"In the simulation this takes {abs(saved):,.1f} picker-hours ({abs(schedule.saving):.1%}) "
        f"{'less' if saved >= 0 else 'more'} than the usual practice: oldest first, dealt by "
        "density, evenly spread, and picked from a fixed list.",
        f"Allocation saves {steps.allocation:z,.1f}, sequencing {steps.sequencing:z,.1f} and "
        f"arranging {steps.arranging:z,.1f}.",
        f"The last wave ends on {schedule.end:%a %d %b %Y at %H:%M}, and "
        + (f"{len(late):,} of the SKUs will be late." if late else "no SKU is late."),
        *bullets("Late:", late),
        *bullets("In no wave:", [each.reason for each in schedule.unplaced]),
    ]


def _balance_cost(allocation: Allocation) -> str:
    if not (cost := allocation.balance_cost):
        return "The balance costs nothing: no shorter split was found without it."
    return (
        f"The balance costs {counted(cost, 'position')}, or "
        f"{cost / allocation.arranged_distance:.1%} of the arranged distance. The schedule command "
        "does without it, and moves pickers instead."
    )


def grid(headers: Sequence[str], rows: Iterable[Sequence[str | int]]) -> list[RenderableType]:
    """A table between blank lines, with labels to the left and figures to the right."""
    table = Table(box=None, pad_edge=False)
    for index, header in enumerate(headers):
        table.add_column(header, justify="right" if index else "left", overflow="fold")
    for row in rows:
        table.add_row(*(cell if isinstance(cell, str) else f"{cell:,}" for cell in row))
    return ["", table, ""]


def _lengths(label: str, markings: Markings, *distances: float) -> list[tuple[str, ...]]:
    """A row of distances in metres or kilometres, if the length of a position is known."""
    metres = markings.position_metres
    return [(label, *(length(distance, metres) for distance in distances))] if metres else []


def _left_empty(plan: Plan, labels: Labels) -> list[str]:
    kinds = {
        "Blocked": [labels.name(position) for position in plan.blocked],
        "Reserved": [f"{labels.name(r.position)} for {printable(r.sku)}" for r in plan.reserved],
    }
    return [f"{kind}: {listed(names, _MOST_LISTED)}." for kind, names in kinds.items() if names]


def bullets(title: str, items: Sequence[str]) -> list[RenderableType]:
    if not items:
        return []
    more = [f"and {len(items) - _MOST_LISTED:,} more"] if len(items) > _MOST_LISTED else []
    return [f"\n{title}", *(f"  {printable(item, 500)}" for item in [*items[:_MOST_LISTED], *more])]


def _change(before: int, after: int) -> str:
    """`120 positions (4.0%) less than`, ready for what it is compared with."""
    if before == after:
        return "as far as"
    difference = abs(before - after)
    way = "less" if after < before else "more"
    return f"{counted(difference, 'position')} ({difference / before:.1%}) {way} than"


def _cycles_saved(plan: Plan) -> str:
    saved = plan.baseline.cycles - plan.cycles
    if saved > 0 and len(plan.layout) == len(plan.baseline.layout):
        return f", which saves {counted(saved, 'cycle')}"
    return ""


def _proof(plan: Plan, scope: str) -> str:
    least = f"no sequence of {scope} takes fewer than {counted(plan.lower_bound, 'cycle')}"
    if plan.optimal:
        return f"Proven optimal: {least}."
    return f"Lower bound: {least}, so at most {plan.cycles - plan.lower_bound:,} more can be saved."


def _broken(violation: Violation, labels: Labels) -> str:
    sides = zip(violation.skus, map(labels.name, violation.positions), strict=True)
    return f"{violation.rule}: " + " and ".join(f"{sku} on {position}" for sku, position in sides)


def _time_saved(saved: Interval) -> str:
    mean, low, high = saved["mean"], saved["low"], saved["high"]
    ends = f"In the simulation the wave ends {abs(mean):,.1f} minutes "
    ends += "sooner" if mean >= 0 else "later"
    if low is None or high is None:
        return f"{ends}; one replication gives no confidence interval."
    unclear = ", so the difference may be chance" if low <= 0 <= high else ""
    return f"{ends} (95% confidence: {low:,.1f} to {high:,.1f} saved){unclear}."
