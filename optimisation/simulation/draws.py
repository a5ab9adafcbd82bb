"""One replication's random numbers.

They belong to order lines and pickers, not to moments in the wave, so every scenario
meets the same slow picks and the same slow pickers.
"""

from dataclasses import dataclass

import numpy as np

from optimisation.arrays import Floats
from optimisation.problem import Demand
from optimisation.simulation.times import MAX_PICKERS, Times


@dataclass(frozen=True, eq=False)
class Team:
    """For each picker: when they enter, their time for a step, and their pace at handling."""

    entries: Floats
    step_seconds: Floats
    paces: Floats


@dataclass(frozen=True, eq=False)
class Draws:
    times: Times
    pick_seconds: Floats  # by order line
    carton_seconds: Floats  # by order line; 0 where no carton is handled
    sort_seconds: Floats  # by order line, should it be picked in a batch
    closing_seconds: Floats  # by order
    paces: Floats  # a row for walking and one for handling, for the largest team

    @classmethod
    def of(cls, demand: Demand, times: Times, seed: int, replication: int) -> "Draws":
        rng = np.random.default_rng([seed, replication])
        half = times.speed_spread / (2 + times.speed_spread)
        paces = rng.uniform(1 - half, 1 + half, (2, MAX_PICKERS))
        handled = rng.random(demand.picks) < times.carton_chance
        picks, cartons = _unit_times(rng, times.variation, (2, demand.picks))
        # An order's first line stands for the handling at the end of its task.
        firsts = demand.offsets[:-1]
        handled[firsts] = False
        cartons *= times.carton_seconds
        return cls(
            times,
            pick_seconds=picks * (times.pick_seconds + times.unit_seconds * demand.quantities),
            carton_seconds=cartons * handled,
            sort_seconds=picks * times.sort_seconds,
            closing_seconds=cartons[firsts],
            paces=paces,
        )

    def team(self, pickers: int, *, average: bool = False) -> Team:
        """A team of this many pickers. An `average` team is scaled to work at the mean times."""
        paces = self.paces[:, :pickers]
        if average:
            paces = paces * np.mean(1 / paces, axis=1, keepdims=True)
        entries = np.arange(pickers, dtype=np.float64) * self.times.entry_seconds
        return Team(entries, paces[0] * self.times.walk_seconds, paces[1])


def _unit_times(rng: np.random.Generator, variation: float, shape: tuple[int, int]) -> Floats:
    if variation < 1e-6:
        return np.ones(shape)
    return rng.gamma(variation**-2, variation**2, shape)
