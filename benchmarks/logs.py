"""Pick logs whose truth is known. Plain Python: this shares no code with Pickweb's simulation."""

import csv
import heapq
import io
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

Order = dict[int, int]  # the units wanted at each position
NOISE = 0.2


class Row(NamedTuple):
    time: datetime
    picker: str
    order: str
    sku: str
    position: int | str
    quantity: int
    wave: str


@dataclass
class Picked:
    """`seconds` leave out breaks. `walking` is a part of them."""

    rows: list[Row] = field(default_factory=list)
    steps: int = 0
    seconds: float = 0
    walking: float = 0
    steps_back: int = 0


def random_orders(count: int, picks: float, size: int, seed: int) -> list[Order]:
    rng = random.Random(seed)
    appeal = [rng.lognormvariate(0, 0.6) for _ in range(size)]
    wanted = (
        rng.choices(range(1, size + 1), appeal, k=1 + int(rng.expovariate(1 / (picks - 0.5))))
        for _ in range(count)
    )
    return [{at: 1 + int(rng.expovariate(0.4)) for at in positions} for positions in wanted]


@dataclass(frozen=True)
class Warehouse:
    """A line and its team. With `turns`, a picker waits while another picks at the position.
    With `relaxed`, an order may begin where the last one ended."""

    size: int = 40
    pickers: int = 6
    walk: float = 2.0
    pick: float = 7.0
    unit: float = 1.0
    carton: float = 15.0
    turns: bool = False
    relaxed: bool = False
    back_chance: float = 0.0

    def pick_wave(
        self,
        orders: Sequence[Order],
        *,
        name: str = "W",
        start: datetime = datetime(2027, 1, 24, 22),
        seed: int = 0,
        first_picks: Sequence[int] | None = None,
    ) -> Picked:
        """Pick the orders as listed; or, given each one's planned first pick, the nearest next."""
        rng, done = random.Random(seed), Picked()
        paces = [0.85 + 0.3 * (who + 0.5) / self.pickers for who in range(self.pickers)]
        waiting, free = list(range(len(orders)))[::-1], [0.0] * (self.size + 1)
        # Each picker's clock, number, position, order, and the stops that are left of it.
        team: list[tuple[float, int, int, int, list[int]]] = [
            (10.0 * who, who, 0, 0, []) for who in range(self.pickers)
        ]
        while team:
            clock, who, at, order, stops = heapq.heappop(team)
            began = clock
            if stops:  # the picker has just reached the first of them
                units = orders[order][stops.pop(0)]
                clock = max(clock, free[at]) if self.turns else clock
                clock = free[at] = clock + _noisy(rng, (self.pick + self.unit * units) * paces[who])
                time = start + timedelta(seconds=int(clock))
                done.rows.append(
                    Row(time, f"P{who}", f"{name}-{order}", f"{name}-S{at}", at, units, name)
                )
            if not stops and waiting:
                order = self._take(waiting, at, first_picks)
                stops = self._route(orders[order], at, rng)
                clock += _noisy(rng, self.carton * paces[who])
                rest = rng.uniform(900, 2700) * (rng.random() < 0.02)
                began, clock = began + rest, clock + rest
                steps = self._ahead(at, stops[0])
            elif stops:
                back = 0 < at - stops[0] <= 3 and bool(self.back_chance)
                steps = at - stops[0] if back else (stops[0] - at) % self.size
                done.steps_back += back
            if stops:
                walking = _noisy(rng, steps * self.walk * paces[who])
                clock, done.steps = clock + walking, done.steps + steps
                done.walking += walking
                heapq.heappush(team, (clock, who, stops[0], order, stops))
            done.seconds += clock - began
        return done

    def _ahead(self, at: int, position: int) -> int:
        steps = (position - at) % self.size
        return steps if steps or (self.relaxed and at) else self.size

    def _take(self, waiting: list[int], at: int, first_picks: Sequence[int] | None) -> int:
        if first_picks is None:
            return waiting.pop()
        waiting.remove(order := min(waiting, key=lambda k: self._ahead(at, first_picks[k])))
        return order

    def _route(self, order: Order, at: int, rng: random.Random) -> list[int]:
        stops = sorted(order, key=lambda position: self._ahead(at, position))
        if len(stops) > 1 and 0 < stops[-1] - stops[-2] <= 3 and rng.random() < self.back_chance:
            stops[-2:] = stops[-1], stops[-2]
        return stops


def _noisy(rng: random.Random, seconds: float) -> float:
    return seconds * rng.lognormvariate(-(NOISE**2) / 2, NOISE)


def as_csv(rows: Iterable[Row], *, named: bool = True) -> bytes:
    text, width = io.StringIO(), len(Row._fields) - (not named)
    csv.writer(text).writerows(row[:width] for row in (Row._fields, *rows))
    return text.getvalue().encode()
