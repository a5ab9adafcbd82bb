"""A quick estimate of an allocation's distance, and compiled annealing on it.

An order with k picks on a ring of m positions skips only its largest gap, so on an unknown
layout it walks about m - (m - k) * H(k) / k steps, where H is the harmonic number. That is
concave in k: it pays to gather an order's picks on few lines. A line also takes a lap for
each order that wants its densest SKU.

The lines' positions stand in one array of slots, each holding a SKU or EMPTY. The only move
swaps two slots, so no line ever has too many SKUs. A swap is refused if wide SKUs, pins or
blocked positions would leave a line without room for them.
"""

from typing import NamedTuple

import numpy as np

from optimisation.allocation.day import Day
from optimisation.allocation.room import has_room
from optimisation.arrays import Floats, Ints, ints
from optimisation.compiled import kernel
from optimisation.walk import EMPTY

NO_PART = -1


class Model(NamedTuple):
    """Arrays by SKU end in a spare entry, which EMPTY reaches and no order wants."""

    firsts: Ints  # SKU s is wanted by `orders[firsts[s]:firsts[s] + density[s]]`
    density: Ints
    orders: Ints
    bounds: Ints  # line l has the slots from `bounds[l]` up to `bounds[l + 1]`
    slot_lines: Ints
    added_steps: Floats  # [line, k]: what one more pick adds to an order that has k there
    fewest: Ints  # picks, by line
    most: Ints
    # The groups of SKUs that a rule might find too crowded: those of line l run from
    # `group_bounds[l]`. `parts[group, sku]` is the SKU's part in it, or NO_PART.
    group_bounds: Ints
    parts: Ints
    gaps: Ints  # by group: the positions that must lie between two parts
    pick_penalty: float  # for each pick beyond the balance
    rule_penalty: float  # for each position that a group lacks
    plain: bool  # no position is blocked, and no SKU is wide or pinned
    widths: Ints  # by SKU; 0 for EMPTY
    pins: Ints  # by SKU: a position from 1, or 0
    blocked: Ints  # by slot: 1 if the line's position of that number is blocked


class State(NamedTuple):
    slots: Ints
    counts: Ints  # [line, order]: the order's picks on that line
    spans: Floats  # by line: the orders' estimated steps
    picks: Ints  # by line
    distances: Floats  # by line
    penalties: Floats  # by line


def model_of(day: Day) -> Model:
    demand, sizes = day.demand, day.sizes
    picks = np.arange(1, sizes.max() + 2)
    harmonic = np.cumsum(1 / picks)
    steps = sizes[:, None] - np.maximum(sizes[:, None] - picks, 0) * harmonic / picks
    group_bounds, parts, gaps = _crowded_groups(day)
    fewest, most = day.pick_limits
    pick_penalty = float(sizes.max())
    return Model(
        firsts=ints(np.cumsum([0, *demand.density])),
        density=ints([*demand.density, 0]),
        orders=demand.line_orders[np.argsort(demand.line_skus, kind="stable")],
        bounds=ints(np.cumsum([0, *sizes])),
        slot_lines=ints(np.repeat(np.arange(len(sizes)), sizes)),
        added_steps=np.diff(steps, prepend=0),
        fewest=fewest,
        most=most,
        group_bounds=group_bounds,
        parts=parts,
        gaps=gaps,
        pick_penalty=pick_penalty,
        rule_penalty=4 * pick_penalty * float(demand.density.max()),
        plain=day.plain,
        widths=ints([*(sku.positions_needed for sku in day.skus), 0]),
        pins=ints([*(sku.pinned_position or 0 for sku in day.skus), 0]),
        blocked=ints(
            [at + 1 in line.blocked for line in day.lines for at in range(line.locations)]
        ),
    )


def _crowded_groups(day: Day) -> tuple[Ints, Ints, Ints]:
    """For each line, the groups that it could not keep apart if it got all their SKUs."""
    index = {code: sku for sku, code in enumerate(day.demand.skus)}
    rules = {rule for line in day.lines for rule in line.rules}
    groups = {rule: rule.groups(day.skus) for rule in rules}
    bounds, parts, gaps = [0], [], []
    for line in day.lines:
        for rule in line.rules:
            gap = rule.separation - 1
            for group in groups[rule]:
                filled = sum(day.skus[index[code]].positions_needed for code in group.skus)
                if filled + len(group.parts) * gap > line.locations:
                    gaps.append(gap)
                    parts.append(np.full(len(index) + 1, NO_PART))
                    for part, codes in enumerate(group.parts):
                        parts[-1][[index[code] for code in codes]] = part
        bounds.append(len(parts))
    return ints(bounds), ints(parts).reshape(len(parts), len(index) + 1), ints(gaps)


def state_of(model: Model, allocation: Ints) -> State:
    lines = len(model.bounds) - 1
    slots = np.full(len(model.slot_lines), EMPTY, dtype=np.int64)
    for line, first in enumerate(model.bounds[:-1]):
        skus = np.flatnonzero(allocation == line)
        slots[first : first + len(skus)] = skus
    counts = np.zeros((lines, model.orders.max() + 1), dtype=np.int64)
    spans, distances, penalties = np.zeros((3, lines))
    state = State(slots, counts, spans, np.zeros(lines, dtype=np.int64), distances, penalties)
    _fill(model, state)
    return state


def allocation_of(model: Model, slots: Ints) -> Ints:
    allocation = np.empty(len(model.density), dtype=np.int64)
    allocation[slots] = model.slot_lines
    return allocation[:-1]


@kernel
def _fill(model: Model, state: State) -> None:
    for slot, sku in enumerate(state.slots):
        line = model.slot_lines[slot]
        state.spans[line] += _add(model, state.counts[line], line, sku)
        state.picks[line] += model.density[sku]
    for line in range(len(state.picks)):
        state.distances[line] = _distance(model, state.slots, line, state.spans[line])
        state.penalties[line] = _penalty(model, state.slots, line, state.picks[line])


@kernel
def anneal(model: Model, state: State, ones: Ints, others: Ints, allowances: Floats) -> None:
    for trial in range(len(ones)):
        try_swap(model, state, ones[trial], others[trial], allowances[trial])


@kernel
def try_swap(model: Model, state: State, one: int, other: int, allowance: float) -> bool:
    """Swap two slots if that adds less than the allowance to the distances and penalties."""
    slots = state.slots
    here, there = model.slot_lines[one], model.slot_lines[other]
    out, back = slots[one], slots[other]
    if here == there or out == back:
        return False
    slots[one], slots[other] = back, out
    # An endless allowance undoes a swap, which brings back lines that had room.
    if not (model.plain or allowance == np.inf or _have_room(model, slots, one, other)):
        slots[one], slots[other] = out, back
        return False
    shift = model.density[back] - model.density[out]
    penalty_here = _penalty(model, slots, here, state.picks[here] + shift)
    penalty_there = _penalty(model, slots, there, state.picks[there] - shift)
    change = penalty_here + penalty_there - state.penalties[here] - state.penalties[there]

    change_here, change_there = _span_changes(model, state.counts, here, there, out, back)
    distance_here = _distance(model, slots, here, state.spans[here] + change_here)
    distance_there = _distance(model, slots, there, state.spans[there] + change_there)
    change += distance_here + distance_there - state.distances[here] - state.distances[there]
    if change >= allowance:
        slots[one], slots[other] = out, back
        return False
    _move(model, state, out, here, there)
    _move(model, state, back, there, here)
    state.distances[here], state.distances[there] = distance_here, distance_there
    state.penalties[here], state.penalties[there] = penalty_here, penalty_there
    return True


@kernel
def _have_room(model: Model, slots: Ints, one: int, other: int) -> bool:
    """Whether both lines still have room for their SKUs, now that these slots were swapped."""
    widths, pins = model.widths, model.pins
    if widths[slots[one]] == widths[slots[other]] and pins[slots[one]] == pins[slots[other]]:
        return True
    for slot in (one, other):
        first, end = model.bounds[model.slot_lines[slot]], model.bounds[model.slot_lines[slot] + 1]
        if not has_room(slots[first:end], widths, pins, model.blocked[first:end]):
            return False
    return True


@kernel
def _span_changes(
    model: Model, counts: Ints, here: int, there: int, out: int, back: int
) -> tuple[float, float]:
    """What swapping SKU `out` of one line with `back` of the other adds to each line's spans."""
    steps_here, steps_there = model.added_steps[here], model.added_steps[there]
    counts_here, counts_there = counts[here], counts[there]
    change_here, change_there = 0.0, 0.0
    # An order may want both SKUs, so the first is moved while the second is weighed.
    for order in orders_wanting(model, out):
        counts_here[order] -= 1
        change_here -= steps_here[counts_here[order]]
        change_there += steps_there[counts_there[order]]
        counts_there[order] += 1
    for order in orders_wanting(model, back):
        change_here += steps_here[counts_here[order]]
        change_there -= steps_there[counts_there[order] - 1]
    for order in orders_wanting(model, out):
        counts_here[order] += 1
        counts_there[order] -= 1
    return change_here, change_there


@kernel
def orders_wanting(model: Model, sku: int) -> Ints:
    return model.orders[model.firsts[sku] : model.firsts[sku] + model.density[sku]]


@kernel
def _add(model: Model, counts: Ints, line: int, sku: int) -> float:
    added = 0.0
    for order in orders_wanting(model, sku):
        added += model.added_steps[line, counts[order]]
        counts[order] += 1
    return added


@kernel
def _move(model: Model, state: State, sku: int, source: int, target: int) -> None:
    for order in orders_wanting(model, sku):
        state.counts[source, order] -= 1
        state.spans[source] -= model.added_steps[source, state.counts[source, order]]
    state.spans[target] += _add(model, state.counts[target], target, sku)
    state.picks[source] -= model.density[sku]
    state.picks[target] += model.density[sku]


@kernel
def _distance(model: Model, slots: Ints, line: int, spans: float) -> float:
    """A smooth maximum, the 8-norm, of the line's spans and its densest SKU's laps."""
    densest = 0
    for slot in range(model.bounds[line], model.bounds[line + 1]):
        densest = max(densest, model.density[slots[slot]])
    laps = float(densest * (model.bounds[line + 1] - model.bounds[line]))
    return np.sqrt(np.sqrt(np.sqrt(spans**8 + laps**8)))


@kernel
def _penalty(model: Model, slots: Ints, line: int, picks: int) -> float:
    """For missing the balance, and for each group that the line is too short to keep apart."""
    first, end = model.bounds[line], model.bounds[line + 1]
    penalty = model.pick_penalty * max(0, model.fewest[line] - picks, picks - model.most[line])
    for group in range(model.group_bounds[line], model.group_bounds[line + 1]):
        seen, members, parts = np.zeros(len(model.density), np.bool_), 0, 0
        for slot in range(first, end):
            part = model.parts[group, slots[slot]]
            if part != NO_PART:
                members += model.widths[slots[slot]]
                parts, seen[part] = parts + (not seen[part]), True
        if parts > 1:
            lacking = members + parts * model.gaps[group] - (end - first)
            penalty += model.rule_penalty * max(0, lacking)
    return penalty
