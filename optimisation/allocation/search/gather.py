"""The first stage: anneal on the estimate, to gather each order's picks in few waves.

A step takes one bundle to another wave, and weighs every bundle there as the one to go back in
its place, or none. It draws among those, and doing nothing, by their Boltzmann weights.
"""

import numpy as np
from numpy.random import Generator

from optimisation.allocation.search.estimate import distance
from optimisation.allocation.search.limits import crowding, days_late, excess, in_window
from optimisation.allocation.search.model import Goods, Indices, Table, Waves
from optimisation.arrays import Floats, Ints
from optimisation.compiled import lean_kernel
from optimisation.walk import EMPTY

# A wave's totals. `spans` are in laps, and `lacking` is as `crowding` gives it.
LOAD = np.dtype(
    [(name, "f8") for name in ("spans", "peak", "cartons")]
    + [(name, "i8") for name in ("picks", "width", "awkward", "lacking")]
)
TYPICAL_PICKS = 50  # the temperature is for a bundle of this many, and grows with their root
HOPELESS = 12  # a step that costs so many temperatures is never drawn
# Bundles whose picks differ by more than this factor and margin are seldom worth weighing.
ALIKE_FACTOR, ALIKE_MARGIN, UNLIKE_CHANCE = 3, 10, 0.1


def gather(
    goods: Goods,
    waves: Waves,
    block: Ints,
    allocation: Ints,
    steps: int,
    heat: float,
    rng: Generator,
) -> None:
    """Take so many steps among the waves of the block, changing the allocation in place."""
    held = np.full((len(block), waves.blocked.shape[1]), EMPTY, dtype=np.int64)
    for row, wave in zip(held, block, strict=True):
        bundles = np.flatnonzero(allocation == wave)
        row[: len(bundles)] = bundles
    counts = np.zeros((len(block), goods.order_count), dtype=np.uint32)
    _anneal(goods, waves, block, held, counts, np.zeros(len(block) + 4, LOAD), steps, heat, rng)
    for row, wave in zip(held, block, strict=True):
        allocation[row[row != EMPTY]] = wave


@lean_kernel
def _anneal(
    goods: Goods,
    waves: Waves,
    block: Ints,
    held: Ints,
    counts: Indices,
    loads: Table,
    steps: int,
    heat: float,
    rng: Generator,
) -> None:
    """Row r of `held`, `counts` and `loads` is for wave `block[r]`: its bundles, each order's
    picks, and its totals. The last four loads are room to work in."""
    for row, wave in enumerate(block):
        for bundle in held[row]:
            if bundle != EMPTY:
                _shift(goods, bundle, 1, counts[row], waves.laps[wave], loads[row])
        loads[row]["lacking"] = max(0, crowding(goods, waves, wave, held[row]))
    for _ in range(steps):
        here, there = int(rng.random() * len(block)), int(rng.random() * len(block))
        slot = int(rng.random() * held.shape[1])
        bundle = held[here, slot]
        if here == there or bundle == EMPTY:
            continue
        if in_window(goods.bundles[bundle], waves.table[block[there]]):
            _step(goods, waves, block, held, counts, loads, here, slot, there, heat, rng)


@lean_kernel
def _step(
    goods: Goods,
    waves: Waves,
    block: Ints,
    held: Ints,
    counts: Indices,
    loads: Table,
    here: int,
    slot: int,
    there: int,
    heat: float,
    rng: Generator,
) -> None:
    out, bundles = held[here, slot], goods.bundles
    source, target = waves.table[block[here]], waves.table[block[there]]
    source_laps, target_laps = waves.laps[block[here]], waves.laps[block[there]]
    source_counts, target_counts = counts[here], counts[there]
    prices = waves.excess_price, waves.clash_price
    heat *= np.sqrt(bundles[out]["picks"] / TYPICAL_PICKS)
    before = _cost(source, loads[here], *prices) + _cost(target, loads[there], *prices)
    before -= waves.late_price * (days_late(bundles[out], target) - days_late(bundles[out], source))
    loads[-4], loads[-3] = loads[here], loads[there]
    _shift(goods, out, -1, source_counts, source_laps, loads[here])
    _shift(goods, out, 1, target_counts, target_laps, loads[there])

    any_size, vacancy_seen = rng.random() < UNLIKE_CHANCE, False
    chosen, least, lacking = (
        EMPTY,
        _noise(rng, heat),
        (loads[here]["lacking"], loads[there]["lacking"]),
    )
    for other in range(held.shape[1]):
        back, late = held[there, other], 0
        if back == EMPTY:
            hopeful, vacancy_seen = not vacancy_seen, True
        else:
            hopeful = any_size or alike(bundles[back]["picks"], bundles[out]["picks"])
            hopeful &= in_window(bundles[back], source)
        if not hopeful:
            continue
        loads[-2], loads[-1] = loads[here], loads[there]
        left, joined = loads[-2], loads[-1]
        if back != EMPTY:
            late = days_late(bundles[back], source) - days_late(bundles[back], target)
            _preview(goods, back, 1, source_counts, source_laps, left)
            _preview(goods, back, -1, target_counts, target_laps, joined)
        if left["width"] > source["usable"] or joined["width"] > target["usable"]:
            continue
        # Crowding is slow to count, so first see whether the step could win without any.
        left["lacking"] = joined["lacking"] = 0
        change = _cost(source, left, *prices) + _cost(target, joined, *prices) - before
        change += waves.late_price * late
        if change > least + HOPELESS * heat:
            continue
        change += _noise(rng, heat)
        if change < least and left["awkward"] + joined["awkward"]:
            held[here, slot], held[there, other] = back, out
            left["lacking"] = crowding(goods, waves, block[here], held[here])
            joined["lacking"] = crowding(goods, waves, block[there], held[there])
            held[here, slot], held[there, other] = out, back
            roomy = min(left["lacking"], joined["lacking"]) >= 0
            change += waves.clash_price * (left["lacking"] + joined["lacking"]) if roomy else np.inf
        if change < least:
            chosen, least, lacking = other, change, (left["lacking"], joined["lacking"])

    back = out if chosen == EMPTY else held[there, chosen]
    if back != EMPTY:
        _shift(goods, back, -1, target_counts, target_laps, loads[there])
        _shift(goods, back, 1, source_counts, source_laps, loads[here])
    if chosen == EMPTY:
        loads[here], loads[there] = loads[-4], loads[-3]  # without the rounding errors
    else:
        held[here, slot], held[there, chosen] = back, out
        loads[here]["lacking"], loads[there]["lacking"] = lacking


@lean_kernel
def alike(picks: int, other: int) -> bool:
    return max(picks, other) <= ALIKE_FACTOR * min(picks, other) + ALIKE_MARGIN


@lean_kernel
def _noise(rng: Generator, heat: float) -> float:
    """Gumbel noise: the least of the costs plus this is a draw by Boltzmann weights."""
    return heat * np.log(1e-300 - np.log(1 - rng.random()))


@lean_kernel
def _cost(wave: np.void, load: np.void, excess_price: float, clash_price: float) -> float:
    work = wave["step_price"] * distance(wave, load["spans"], load["peak"])
    work += wave["carton_price"] * load["cartons"] + wave["pick_price"] * load["picks"]
    return work + excess_price * excess(wave, load["picks"]) + clash_price * load["lacking"]


@lean_kernel
def _shift(
    goods: Goods, bundle: int, sign: int, counts: Indices, laps: Floats, load: np.void
) -> None:
    """Add a bundle to a wave, or with a sign of -1 take it off."""
    _preview(goods, bundle, sign, counts, laps, load)
    for at in range(goods.bundles[bundle]["first"], goods.bundles[bundle]["end"]):
        counts[goods.bundle_orders[at]] += sign * np.int64(goods.bundle_picks[at])


@lean_kernel
def _preview(
    goods: Goods, number: int, sign: int, counts: Indices, laps: Floats, load: np.void
) -> None:
    """As `_shift`, but change only the totals."""
    bundle, orders, picks = goods.bundles[number], goods.bundle_orders, goods.bundle_picks
    spans, cartons = 0.0, 0
    for at in range(np.uint64(bundle["first"]), np.uint64(bundle["end"])):
        before = counts[orders[at]]
        after = np.uint32(np.int64(before) + sign * np.int64(picks[at]))
        spans += laps[after] - laps[before]
        cartons += (before == 0) - (after == 0)
    load["spans"] += spans
    load["cartons"] += cartons
    load["peak"] += sign * bundle["peak"]
    load["picks"] += sign * bundle["picks"]
    load["width"] += sign * bundle["width"]
    load["awkward"] += sign * bundle["awkward"]
