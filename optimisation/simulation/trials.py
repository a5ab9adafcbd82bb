"""Completion times alone, for questions that take many runs of one wave."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from optimisation.plans import Plan
from optimisation.problem import Demand
from optimisation.simulation.draws import Draws
from optimisation.simulation.floor import Floor
from optimisation.simulation.times import TIME_RANGES, Times

SECANT_STEPS = 3  # the time is nearly linear in the sorting time


@dataclass(frozen=True, eq=False)
class Trials:
    """Mean minutes to finish a wave, on the random numbers that `simulate` would use."""

    demand: Demand
    pickers: int
    replications: int
    times: Times
    seed: int

    def fixed_list(self, plan: Plan) -> Floor:
        return Floor.fixed_list(self.demand, plan, self.times)

    def planned(self, plan: Plan) -> Floor:
        return Floor.planned(self.demand, plan, "live", self.times)

    def minutes(self, floor: Floor) -> float:
        runs = (floor.run(draws, draws.team(self.pickers)) for draws in self._draws())
        return float(np.mean([outcome.seconds for outcome in runs])) / 60

    def minutes_without_walking(self) -> float:
        """The time if the team shared out all picking and packing, and did nothing else.

        Nobody walks, waits or sorts, so no plan can beat it on any replication.
        """
        ends = []
        for draws in self._draws():
            team = draws.team(self.pickers)
            work = sum(
                map(np.sum, (draws.pick_seconds, draws.carton_seconds, draws.closing_seconds))
            )
            # When the first k pickers would end together. Those who enter later cannot help.
            together = (work + np.cumsum(team.entries / team.paces)) / np.cumsum(1 / team.paces)
            ends.append(together.min())
        return float(np.mean(ends)) / 60

    def break_even(self, floor: Floor, minutes: float) -> float | None:
        """The `sort_seconds` at which these tasks take so many minutes.

        It is 0 if they take longer even without sorting, and None if no pick needs sorting.
        """
        sorted_picks = floor.handling.sorted_picks.sum()
        if not sorted_picks:
            return None
        unsorted = self._with_sorting(0).minutes(floor)
        if unsorted >= minutes:
            return 0.0
        most = TIME_RANGES["sort_seconds"][1]
        seconds = min(most, (minutes - unsorted) * 60 * self.pickers / sorted_picks)
        for _ in range(SECANT_STEPS):
            added = self._with_sorting(seconds).minutes(floor) - unsorted
            seconds = min(most, seconds * ((minutes - unsorted) / added if added > 0 else 2))
        return float(seconds)

    def _with_sorting(self, seconds: float) -> "Trials":
        return replace(self, times=replace(self.times, sort_seconds=seconds))

    def _draws(self) -> Iterator[Draws]:
        for replication in range(self.replications):
            yield Draws.of(self.demand, self.times, self.seed, replication)
