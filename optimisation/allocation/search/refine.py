"""The second stage: swap SKUs between the positions of arranged waves, judged on their cuts.

Counts cannot see that a SKU suits one place in one layout. Here a SKU moves only to where the
orders that want it walk anyway. Wide and pinned SKUs stay where they are, and a SKU that is
bundled with others stays in its wave.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from optimisation.allocation.search import cuts
from optimisation.allocation.search.gather import TYPICAL_PICKS, UNLIKE_CHANCE, alike
from optimisation.allocation.search.limits import days_late, excess, in_window
from optimisation.allocation.search.model import Goods, Indices, Table, Waves
from optimisation.allocation.search.rings import clashes
from optimisation.arrays import Floats, Ints
from optimisation.compiled import lean_kernel
from optimisation.walk import EMPTY

WITHIN_SHARE = 0.25  # of the swaps, which stay within one wave
SWAPS_PER_LEVELLING = 4
FIRST_LEVELLINGS = 8


class State(NamedTuple):
    """Row r is for wave `block[r]`. The last three are room to work in, for a swap's two waves."""

    orders: Ints  # [row, order], as `cuts` describes it
    cuts: Ints
    prefixes: Floats
    distances: Floats
    picks: Ints
    swaps: Ints
    changes: Ints
    changed: Ints
    moved: Ints


def refine(
    goods: Goods, waves: Waves, block: Ints, rings: Ints, steps: int, heat: float, rng: Generator
) -> None:
    """Try so many swaps, mostly between neighbours in the block, changing the rings in place."""
    rows, longest = len(block), rings.shape[1]
    state = State(
        orders=np.zeros((rows, goods.order_count, cuts.MASK - longest // -cuts.WORD), np.int64),
        cuts=np.zeros((rows, longest), np.int64),
        prefixes=np.zeros((rows, longest + 1)),
        distances=np.zeros(rows),
        picks=np.zeros(rows, np.int64),
        swaps=np.zeros(rows, np.int64),
        changes=np.zeros((2, 2 * longest + 1), np.int64),
        changed=np.zeros((2, longest), np.int64),
        moved=np.zeros(2 * goods.order_count, np.int64),
    )
    _lay_out(goods, waves.table, block, rings, state)
    _anneal(goods, waves, block, rings, state, steps, heat, rng)


@lean_kernel
def _lay_out(goods: Goods, table: Table, block: Ints, rings: Ints, state: State) -> None:
    for row, wave in enumerate(block):
        for position in range(table[wave]["size"]):
            for order in goods.orders[_wanting(goods.skus, rings[wave, position])]:
                cuts.flip(state.orders[row], order, position)
                state.picks[row] += 1
        for _ in range(FIRST_LEVELLINGS):
            _level(state, row, table[wave])


@lean_kernel
def _anneal(
    goods: Goods,
    waves: Waves,
    block: Ints,
    rings: Ints,
    state: State,
    steps: int,
    heat: float,
    rng: Generator,
) -> None:
    skus, bundles, ties, table = goods.skus, goods.bundles, goods.ties, waves.table
    for _ in range(steps):
        here = there = int(rng.random() * len(block))
        if rng.random() > WITHIN_SHARE:
            there += 1 + int(rng.random() ** 3 * (len(block) - 1 - here))
        if there >= len(block):
            continue
        source, target = table[block[here]], table[block[there]]
        one, other = int(rng.random() * source["size"]), int(rng.random() * target["size"])
        out, back = rings[block[here], one], rings[block[there], other]
        if out == back or waves.blocked[block[here], one] or waves.blocked[block[there], other]:
            continue
        if not (_movable(skus, out) and _movable(skus, back)):
            continue
        leaving, coming = goods.orders[_wanting(skus, out)], goods.orders[_wanting(skus, back)]
        if not alike(len(leaving), len(coming)) and rng.random() > UNLIKE_CHANCE:
            continue

        change, shift = 0.0, (len(coming) - len(leaving)) * (here != there)
        if here != there:
            late = _delay(skus, bundles, out, source, target)
            change = waves.late_price * (late + _delay(skus, bundles, back, target, source))
            if change == np.inf:
                continue
            beyond = excess(source, state.picks[here] + shift) - excess(source, state.picks[here])
            beyond += excess(target, state.picks[there] - shift)
            change += waves.excess_price * (beyond - excess(target, state.picks[there]))
            change += shift * (source["pick_price"] - target["pick_price"])
        for wave, position, old, new in (
            (block[here], one, out, back),
            (block[there], other, back, out),
        ):
            if len(ties):  # one position after the other, so a clash of the two counts once
                ring, rules = rings[wave, : table[wave]["size"]], waves.rules[wave]
                more = clashes(skus, ties, rules, ring, position, new)
                change += waves.clash_price * (
                    more - clashes(skus, ties, rules, ring, position, old)
                )
            rings[wave, position] = new

        scale = np.sqrt((len(leaving) + len(coming)) / (2 * TYPICAL_PICKS))
        allowance = -heat * scale * np.log(1 - rng.random()) - change
        if allowance > -waves.late_price / 2 and _swap(
            state, source, target, (here, one), (there, other), leaving, coming, allowance
        ):
            state.picks[here] += shift
            state.picks[there] -= shift
        else:
            rings[block[here], one], rings[block[there], other] = out, back


@lean_kernel
def _swap(
    state: State,
    source: np.void,
    target: np.void,
    origin: tuple[int, int],
    goal: tuple[int, int],
    leaving: Indices,
    coming: Indices,
    allowance: float,
) -> bool:
    """Swap the SKUs at two places, each a row and a position, if that costs less than the
    allowance. `leaving` and `coming` are the orders that want them."""
    (here, one), (there, other) = origin, goal
    # An order that wants both SKUs keeps its picks.
    moved, count, near, far = state.moved, 0, state.orders[here], state.orders[there]
    for order in leaving:
        moved[count] = order
        count += not cuts.picks_at(far, order, other)
    for order in coming:
        moved[count] = order
        count += not cuts.picks_at(near, order, one)
    moved, apart = moved[:count], here != there

    change, near_distance = _weigh(state, 0, here, source, moved, one, EMPTY if apart else other)
    far_distance = 0.0
    if apart:
        more, far_distance = _weigh(state, 1, there, target, moved, other, EMPTY)
        change += more
    if change >= allowance:
        return False
    _make(state, 0, here, source, moved, one, EMPTY if apart else other, near_distance)
    if apart:
        _make(state, 1, there, target, moved, other, EMPTY, far_distance)
    return True


@lean_kernel
def _weigh(
    state: State, side: int, row: int, wave: np.void, moved: Ints, one: int, other: int
) -> tuple[float, float]:
    """What it costs a wave if these orders gain or lose their pick at one position, and at
    another unless that is EMPTY; and the wave's smooth distance then."""
    size, relaxed, cartons = wave["size"], wave["relaxed"], 0
    orders, changes, prefix = (
        state.orders[row],
        state.changes[side],
        state.prefixes[row, : size + 1],
    )
    for order in moved:
        _flip(orders, order, one, other)
        start, end = cuts.lightest_span(orders, order, prefix, relaxed)
        _flip(orders, order, one, other)
        cuts.note(changes, orders, order, start, end)
        cartons += (end > 0) - (orders[order, cuts.END] > 0)
    distance = cuts.smooth_distance(state.cuts[row, :size], changes, state.changed[side])
    steps = wave["batching"] * (distance - state.distances[row])
    return wave["step_price"] * steps + wave["carton_price"] * cartons, distance


@lean_kernel
def _make(
    state: State,
    side: int,
    row: int,
    wave: np.void,
    moved: Ints,
    one: int,
    other: int,
    distance: float,
) -> None:
    """Make the change that `_weigh` last weighed on this side."""
    orders, prefix = state.orders[row], state.prefixes[row, : wave["size"] + 1]
    for order in moved:
        _flip(orders, order, one, other)
        start, end = cuts.lightest_span(orders, order, prefix, wave["relaxed"])
        orders[order, cuts.START], orders[order, cuts.END] = start, end
    cuts.adopt(state.cuts[row, : wave["size"]], state.changed[side], prefix)
    state.distances[row] = distance
    state.swaps[row] += 1
    if state.swaps[row] % SWAPS_PER_LEVELLING == 0:
        _level(state, row, wave)


@lean_kernel
def _level(state: State, row: int, wave: np.void) -> None:
    size, room = wave["size"], (state.changes[0], state.changed[0])
    held = state.orders[row], state.cuts[row, :size], state.prefixes[row, : size + 1]
    state.distances[row] = cuts.level(*held, wave["relaxed"], *room)


@lean_kernel
def _flip(orders: Ints, order: int, one: int, other: int) -> None:
    cuts.flip(orders, order, one)
    if other != EMPTY:
        cuts.flip(orders, order, other)


@lean_kernel
def _wanting(skus: Table, sku: int) -> slice:
    """Where the orders that want it stand in `goods.orders`."""
    return slice(skus[sku]["first"], skus[sku]["end"]) if sku >= 0 else slice(0, 0)


@lean_kernel
def _movable(skus: Table, sku: int) -> bool:
    return sku == EMPTY or (sku >= 0 and skus[sku]["width"] == 1 and not skus[sku]["pin"])


@lean_kernel
def _delay(skus: Table, bundles: Table, sku: int, source: np.void, target: np.void) -> float:
    """How many days later than due the SKU would be in the other wave; endless if it cannot go."""
    if sku == EMPTY:
        return 0.0
    bundle = bundles[skus[sku]["bundle"]]
    if bundle["width"] > 1 or not in_window(bundle, target):
        return np.inf
    return float(days_late(bundle, target) - days_late(bundle, source))
