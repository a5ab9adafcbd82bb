"""A closer estimate of a line's distance, from where `spread` would put its SKUs.

Under the sequencer's weights on positions, the sum of each order's lightest span is a lower
bound on the line's distance, and a tight one while the weights still suit the line.
"""

from typing import NamedTuple

import numpy as np

from optimisation.allocation.estimate import Model, State, orders_wanting, try_swap
from optimisation.arrays import Floats, Ints
from optimisation.compiled import kernel
from optimisation.walk import EMPTY

FIRST, LATEST, GAP = range(3)  # the columns of `marks` in `weigh`


class Rings(NamedTuple):
    """`turns` and `weights` give each line's positions in turn, as the slots do."""

    ranks: Ints  # by SKU: 0 for the densest, and last of all for EMPTY
    turns: Ints  # the rank, among its line's SKUs, of the one that `spread` puts there
    weights: Floats  # 1 on average over a line


@kernel
def polish(
    model: Model,
    state: State,
    rings: Rings,
    ones: Ints,
    others: Ints,
    screens: Floats,
    allowances: Floats,
) -> None:
    """Anneal on the closer estimate, for the swaps that pass the quick one by `screens`."""
    marks = np.empty((state.counts.shape[1], 3))
    weighed = np.empty(len(state.picks))
    for line in range(len(weighed)):
        weighed[line] = weigh(model, state.slots, rings, line, marks) + state.penalties[line]
    for trial in range(len(ones)):
        one, other = ones[trial], others[trial]
        if not try_swap(model, state, one, other, screens[trial]):
            continue
        here, there = model.slot_lines[one], model.slot_lines[other]
        new_here = weigh(model, state.slots, rings, here, marks) + state.penalties[here]
        new_there = weigh(model, state.slots, rings, there, marks) + state.penalties[there]
        if new_here + new_there - weighed[here] - weighed[there] < allowances[trial]:
            weighed[here], weighed[there] = new_here, new_there
        else:
            try_swap(model, state, one, other, np.inf)


@kernel
def weigh(model: Model, slots: Ints, rings: Rings, line: int, marks: Floats) -> float:
    """The total weight of the orders' lightest spans: each the ring less its heaviest gap.

    Going once round, `marks` notes for each order the weight passed before its first pick,
    that passed after its latest, and its heaviest gap so far.
    """
    first, end = model.bounds[line], model.bounds[line + 1]
    ranked = np.full(end - first, EMPTY)
    for slot in range(first, end):
        denser = 0
        for rival in range(first, end):
            denser += rings.ranks[slots[rival]] < rings.ranks[slots[slot]]
        ranked[denser] = slots[slot]

    for order in range(len(marks)):
        marks[order, FIRST], marks[order, LATEST], marks[order, GAP] = np.inf, np.inf, 0.0
    passed = 0.0
    for position in range(first, end):
        after = passed + rings.weights[position]
        for order in orders_wanting(model, ranked[rings.turns[position]]):
            marks[order, FIRST] = min(marks[order, FIRST], passed)
            marks[order, GAP] = max(marks[order, GAP], passed - marks[order, LATEST])
            marks[order, LATEST] = after
        passed = after
    total = 0.0
    for order in range(len(marks)):
        if marks[order, FIRST] < np.inf:
            total += min(marks[order, LATEST] - marks[order, FIRST], passed - marks[order, GAP])
    return total
