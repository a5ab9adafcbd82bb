"""One wave as it was picked: its picks in walking order, and from them its orders and layout."""

from collections import Counter
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import numpy.typing as npt

from optimisation.arrays import Floats, Ints, ints
from optimisation.history.log import PickLog
from optimisation.history.rings import Ring
from optimisation.history.waves import usual_skus
from optimisation.problem import MAX_QUANTITY, Demand, Layout
from optimisation.simulation.lists import Handling

Mask = npt.NDArray[np.bool_]

FAR_SHARE = 0.75  # more of a lap than this between two picks may be a few steps back
SOON = 10 * 60


@dataclass(frozen=True, eq=False)
class LoggedWave:
    """Each array has an entry for each pick, one picker after another and each in order of time.

    Attributes:
        codes: The log's SKUs.
        relaxed: Whether pickers begin an order where the last one ended.
        rows: The pick's row in the log.
        who: Its picker.
        skus: Its SKU, as an index into `codes`. It stands in `layout`.
        orders: Its order. One that was picked in several walks counts as several.
        tasks: Its walk, which holds several orders if their picks are mixed.
        steps: The positions walked since the picker's last pick.
        gaps: The seconds since then; NaN for a picker's first.
        worked: Those seconds without breaks; for a first pick, what it should take.
        rested: The breaks in them.
    """

    name: str
    line: str
    layout: Layout
    codes: tuple[str, ...]
    relaxed: bool
    rows: Ints
    who: Ints
    seconds: Floats
    positions: Ints
    skus: Ints
    quantities: Ints
    orders: Ints
    tasks: Ints
    steps: Ints
    gaps: Floats
    worked: Floats
    rested: Floats

    @property
    def size(self) -> int:
        return len(self.layout)

    @cached_property
    def task_starts(self) -> Mask:
        return np.diff(self.tasks, prepend=-1) != 0

    @cached_property
    def task_orders(self) -> list[list[int]]:
        """For each task, its orders as indices into `demand`."""
        _, firsts = np.unique(self.orders, return_index=True)
        tasks: dict[int, list[int]] = {}
        for order, task in enumerate(self.tasks[np.sort(firsts)].tolist()):
            tasks.setdefault(task, []).append(order)
        return list(tasks.values())

    @cached_property
    def handling(self) -> Handling:
        """For each pick. A task's cartons count with its first."""
        cartons, picks = np.zeros(len(self.rows)), np.ones(len(self.rows))
        cartons[self.task_starts] = list(map(len, self.task_orders))
        return Handling(picks, cartons, self.quantities.astype(float), 0 * picks)

    @cached_property
    def demand(self) -> Demand:
        lines: Counter[tuple[int, int]] = Counter()
        columns = self.orders.tolist(), self.skus.tolist(), self.quantities.tolist()
        for order, sku, quantity in zip(*columns, strict=True):
            lines[order, sku] += quantity
        return Demand.from_lines(
            (str(order), self.codes[sku], min(max(units, 1), MAX_QUANTITY))
            for (order, sku), units in lines.items()
        )

    @cached_property
    def team(self) -> int:
        """How many pickers were at work at once, as a picker at work would find it."""
        moments = np.concatenate([self.seconds - self.worked, self.seconds])
        order = np.argsort(moments, kind="stable")
        present = np.cumsum(np.repeat([1, -1], len(self.rows))[order])[:-1]
        spent = present * np.diff(moments[order])
        usual = round(float(spent @ present / spent.sum())) if spent.sum() else 1
        return max(1, min(usual, len(np.unique(self.who))))

    def halves(self) -> list["LoggedWave"]:
        """The tasks that began in the first half of the picks, and the others."""
        began = self.seconds[self.task_starts][np.cumsum(self.task_starts) - 1]
        early = began < np.median(began)
        return [self._where(mask) for mask in (early, ~early) if mask.any()]

    def _where(self, mask: Mask) -> "LoggedWave":
        values = ((field.name, getattr(self, field.name)) for field in fields(self))
        kept: dict[str, Any] = {k: v[mask] for k, v in values if isinstance(v, np.ndarray)}
        return replace(self, **kept)


def rebuild(log: PickLog, rows: Ints, ring: Ring, name: str, odd: Counter[str]) -> LoggedWave:
    """Put a wave's picks in walking order. `odd` counts what does not fit a picking line."""
    place = np.zeros(len(log.position.names), dtype=np.int64)
    place[list(ring.places)] = list(ring.places.values())
    rows = _in_order(log, rows, place, ring.size, odd)
    who, seconds, positions = log.picker.ids[rows], log.seconds[rows], place[log.position.ids[rows]]
    first = np.diff(who, prepend=-1) != 0
    steps = np.where(first, positions + 1, np.diff(positions, prepend=0) % ring.size)

    # An order's picks belong to one walk while the picker passes no position twice between them.
    walked, by_order = np.cumsum(steps), np.lexsort((log.order.ids[rows], who))
    again = (np.diff(who[by_order]) == 0) & (np.diff(log.order.ids[rows][by_order]) == 0)
    same_walk = again & (np.diff(walked[by_order]) < ring.size)
    orders = np.empty(len(rows), dtype=np.int64)
    orders[by_order] = np.cumsum([0, *~same_walk])
    last = by_order[np.append(~same_walk, True)][orders]
    starts = np.append(True, np.maximum.accumulate(last)[:-1] < np.arange(1, len(rows)))
    tasks = ints(np.cumsum(starts) - 1)

    onward = np.where(steps > FAR_SHARE * ring.size, steps - ring.size, steps) * ~starts
    tangled = np.bincount(tasks, onward)[tasks] > ring.size
    tangled[by_order[1:][again & ~same_walk & (np.diff(seconds[by_order]) < SOON)]] = True
    odd["tangled"] += int(tangled.sum())
    odd["split"] += int(orders.max()) + 1 - len(np.unique(log.order.ids[rows]))

    usual, skus = _layout(positions, log.sku.ids[rows], seconds, ring.size, odd)
    gaps = np.where(first, np.nan, np.diff(seconds, prepend=0))
    return LoggedWave(
        name=name,
        line=log.line.names[log.line.ids[rows[0]]],
        layout=tuple(log.sku.names[usual[at]] if at in usual else None for at in range(ring.size)),
        codes=log.sku.names,
        relaxed=False,
        rows=rows,
        who=who,
        seconds=seconds,
        positions=positions,
        skus=skus,
        quantities=log.quantities[rows],
        orders=orders,
        tasks=tasks,
        steps=np.where(starts & (steps == 0), ring.size, steps),
        gaps=gaps,
        worked=np.nan_to_num(gaps),
        rested=np.zeros(len(rows)),
    )


def _in_order(log: PickLog, rows: Ints, place: Ints, size: int, odd: Counter[str]) -> Ints:
    """Picks with one time go by their orders' other picks, and then by the way round the line."""
    who, seconds = log.picker.ids[rows], log.seconds[rows]
    _, own = np.unique(who * len(log.order.names) + log.order.ids[rows], return_inverse=True)
    begins, ends = np.full(own.max() + 1, np.inf), np.full(own.max() + 1, -np.inf)
    np.minimum.at(begins, own, seconds)
    np.maximum.at(ends, own, seconds)
    order = np.lexsort((own, ends[own], begins[own], seconds, who))
    rows, who, seconds, own = rows[order], who[order], seconds[order], own[order]

    tied = (np.diff(who) == 0) & (np.diff(seconds) == 0)
    instant = (begins == ends)[own]
    odd["tied"] += int(tied.sum())
    odd["unordered"] += int((tied & (np.diff(own) != 0) & instant[1:] & instant[:-1]).sum())
    edges = np.flatnonzero(np.diff(tied & (np.diff(own) == 0), prepend=False, append=False))
    places = place[log.position.ids[rows]]
    for first, last in edges.reshape(-1, 2).tolist():
        stood = places[first - 1] if first and who[first - 1] == who[first] else -1
        group = slice(first, last + 1)
        onward = np.argsort((places[group] - stood - 1) % size, kind="stable")
        rows[group], places[group] = rows[group][onward], places[group][onward]
    return rows


def _layout(
    positions: Ints, skus: Ints, seconds: Floats, size: int, odd: Counter[str]
) -> tuple[dict[int, int], Ints]:
    """A SKU that moved stands where it was picked most. One that never held a position for
    long counts as the SKU whose position it shared."""
    usual = usual_skus(positions, skus)
    stand_ins = ints([usual.get(position, 0) for position in range(size)])[positions]
    moved = set(skus[stand_ins != skus].tolist())
    for sku in [sku for sku, count in Counter(usual.values()).items() if count > 1]:
        held = {at: seconds[(positions == at) & (skus == sku)] for at in usual if usual[at] == sku}
        most = max(held.values(), key=len)
        for at, times in held.items():
            if times is not most and (times.min() > most.max() or times.max() < most.min()):
                del usual[at]
                moved.add(sku)
    odd["moved"] += len(moved)
    return usual, np.where(np.isin(skus, list(usual.values())), skus, stand_ins)
