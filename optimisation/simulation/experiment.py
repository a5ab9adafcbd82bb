"""The runs that make up a simulation: its replications, its curve and its replay."""

from collections.abc import Mapping

from optimisation.problem import Demand
from optimisation.simulation.draws import Draws, Team
from optimisation.simulation.figures import Tally, figures
from optimisation.simulation.floor import Floor
from optimisation.simulation.replay import record_replay
from optimisation.simulation.results import Simulation
from optimisation.simulation.scenarios import FIXED_LIST, Scenario
from optimisation.simulation.times import MAX_PICKERS, Times
from optimisation.stop import Stop

CURVE_EXTRA_PICKERS = 8
CURVE_LEAST_TEAMS = 16
# A long wave averages itself out, so a point of the curve repeats it only up to so many picks.
CURVE_PICKS = 20_000
CURVE_REPLICATIONS = 20


class Experiment:
    def __init__(
        self,
        demand: Demand,
        scenarios: Mapping[str, Scenario],
        baselines: Mapping[str, str],
        times: Times,
        pickers: int,
        seed: int,
    ) -> None:
        self.demand, self.times, self.pickers, self.seed = demand, times, pickers, seed
        self.baselines = dict(baselines)
        self.floors: dict[str, Floor] = {}
        for name, scenario in scenarios.items():
            if baselines[name] not in self.floors:
                self.floors[baselines[name]] = Floor.fixed_list(demand, scenario.plan, times)
            self.floors[name] = Floor.planned(demand, scenario.plan, scenario.dispatch, times)

    def run(self, replications: int, stop: Stop) -> Simulation:
        rounds = self._rounds(replications)
        tallies: dict[int, dict[str, list[Tally]]] = {}
        for done, (pickers, replication) in enumerate(rounds, start=1):
            draws, team = self._draw(pickers, replication, average=pickers != self.pickers)
            found = tallies.setdefault(pickers, {name: [] for name in self.floors})
            for name, floor in self.floors.items():
                found[name].append(Tally.of(floor, floor.run(draws, team)))
            stop.progress(done / len(rounds))
            if stop.cancelled():
                break

        asked = tallies[self.pickers]
        scenarios = {}
        for name in self.floors:
            baseline = asked[self.baselines[name]] if name in self.baselines else None
            teams = (tallies[pickers][name] for pickers in sorted(tallies))
            scenarios[name] = figures(asked[name], baseline, teams)
        replay = record_replay(self.floors, *self._draw(self.pickers, 0, average=True))
        done = len(asked[FIXED_LIST])
        return Simulation(
            self.pickers, done, self.seed, self.times, scenarios, replay, self.baselines
        )

    def _rounds(self, replications: int) -> list[tuple[int, int]]:
        """The team size and replication of each round: the team asked for, then the curve."""
        largest = min(MAX_PICKERS, max(CURVE_LEAST_TEAMS, self.pickers + CURVE_EXTRA_PICKERS))
        repeats = min(replications, CURVE_REPLICATIONS, -(-CURVE_PICKS // self.demand.picks))
        return [(self.pickers, replication) for replication in range(replications)] + [
            (pickers, replication)
            for pickers in range(1, largest + 1)
            if pickers != self.pickers
            for replication in range(repeats)
        ]

    def _draw(self, pickers: int, replication: int, *, average: bool) -> tuple[Draws, Team]:
        draws = Draws.of(self.demand, self.times, self.seed, replication)
        return draws, draws.team(pickers, average=average)
