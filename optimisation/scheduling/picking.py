"""How long a wave takes a team: the simulation, without the curves and replay of `simulate`."""

from typing import NamedTuple

import numpy as np

from optimisation.problem import Demand
from optimisation.simulation.draws import Draws
from optimisation.simulation.floor import Floor
from optimisation.simulation.times import Times

# A long wave averages itself out, so it is repeated only up to so many picks.
SAMPLE_PICKS = 2000
MOST_REPLICATIONS = 4


class Effort(NamedTuple):
    minutes: float
    picker_hours: float


class Picking:
    """One wave's random numbers, which every plan and team of it meets alike."""

    def __init__(self, demand: Demand, times: Times, seed: int) -> None:
        replications = min(MOST_REPLICATIONS, -(-SAMPLE_PICKS // demand.picks))
        self.draws = [Draws.of(demand, times, seed, number) for number in range(replications)]

    def of(self, floor: Floor, pickers: int) -> Effort:
        """The mean effort of a team that works at the mean times."""
        runs = [floor.run(draws, draws.team(pickers, average=True)) for draws in self.draws]
        return Effort(
            float(np.mean([run.seconds for run in runs])) / 60,
            float(np.mean([run.pickers["seconds"].sum() for run in runs])) / 3600,
        )
