"""A synthetic pick log for the demo and as an example. Nobody picked it."""

from collections.abc import Iterator
from datetime import date, datetime, time, timedelta

import numpy as np

from optimisation.generate import generate
from optimisation.problem import Problem
from optimisation.simulation.times import Times

HEADERS = ("time", "picker", "order", "sku", "position", "quantity", "wave")
WAVES = ((400, 3.0), (300, 5.0))  # orders, and picks an order
POSITIONS, PICKERS = 56, 6
TIMES = Times(1.8, 8, 12, carton_chance=0, unit_seconds=0.8)
BREAK_CHANCE, BREAK_SECONDS = 0.015, (600, 1800)

Row = tuple[datetime, str, str, str, int, int, str]


def synthetic_waves() -> list[Problem]:
    return [
        generate(orders, POSITIONS, picks, seed=day, first_style=2000 + 100 * day)
        for day, (orders, picks) in enumerate(WAVES)
    ]


def synthetic_rows(first_day: date) -> Iterator[Row]:
    """A wave a day, picked off a fixed list by pickers who are never in each other's way."""
    rng = np.random.default_rng(0)
    paces = np.linspace(0.88, 1.12, PICKERS)
    for day, wave in enumerate(synthetic_waves()):
        start = datetime.combine(first_day + timedelta(day), time(6))
        places = {sku: position for position, sku in enumerate(wave.layout or (), start=1)}
        orders: dict[str, list[tuple[int, str, int]]] = {}
        for order, sku, units in wave.demand.lines():
            orders.setdefault(order, []).append((places[sku], sku, units))
        clocks, standing = np.arange(PICKERS) * TIMES.entry_seconds, [0] * PICKERS
        for order, picks in orders.items():
            who = int(clocks.argmin())
            clocks[who] += rng.uniform(*BREAK_SECONDS) * (rng.random() < BREAK_CHANCE)
            route = sorted((pick[0] <= standing[who], *pick) for pick in picks)
            for done, (_, position, sku, units) in enumerate(route):
                steps, standing[who] = (position - standing[who] - 1) % POSITIONS + 1, position
                usual = TIMES.task_seconds(steps, 1.0, float(not done), units)
                clocks[who] += usual * paces[who] * rng.gamma(25, 1 / 25)
                at = start + timedelta(seconds=round(clocks[who]))
                yield at, f"P{who + 1}", order, sku, position, units, f"Synthetic {day + 1}"
