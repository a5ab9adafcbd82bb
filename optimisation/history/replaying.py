"""The simulation of a logged wave, as it was picked or as it could have been."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optimisation.arrays import Floats, ints
from optimisation.history.measuring import timings_of, unbroken
from optimisation.history.walks import LoggedWave
from optimisation.simulation.agents import CONGESTED, FOLLOWING, PASSING, QUEUEING
from optimisation.simulation.draws import Draws
from optimisation.simulation.floor import Floor
from optimisation.simulation.times import MAX_PICKERS, Times
from optimisation.simulation.timings import Estimate, fit_timings
from optimisation.walk import Workload, line_tasks

SAMPLED_PICKS = 40_000  # so many are simulated to find what congestion adds to the times
SAMPLED_REPLICATIONS = 3


class Runs(NamedTuple):
    """For each replication: the steps, and the seconds that the team spent on each thing."""

    steps: Floats
    walking: Floats
    handling: Floats
    held_up: Floats  # while walking
    queueing: Floats

    @property
    def waiting(self) -> Floats:
        return self.held_up + self.queueing

    def seconds(self, congestion: float) -> Floats:
        return self.walking + self.handling + congestion * self.waiting


def as_logged(wave: LoggedWave, times: Times) -> Floor:
    """The logged tasks in their logged sequence, each picker's after the other's."""
    demand, tasks = wave.demand, wave.task_orders
    needs = line_tasks(demand, tasks) * len(demand.skus) + demand.line_skus
    order_tasks = np.repeat(np.arange(len(tasks)), list(map(len, tasks)))
    return Floor(
        demand,
        Workload.of(demand, wave.layout, relaxed=wave.relaxed, tasks=tasks),
        line_stops=ints(np.unique(needs, return_inverse=True)[1]),
        order_tasks=ints(order_tasks),
        starts=ints(np.zeros(len(tasks))),
        dispatch="lists",
        times=times,
    )


def simulated(floor: Floor, team: int, replications: int, seed: int) -> Runs:
    """Walking and handling count at their means, so that only steps and waiting are random."""
    times, team = floor.times, min(team, MAX_PICKERS, floor.workload.tasks)
    handling = float(times.task_seconds(0.0, *(column.sum() for column in floor.handling)))
    runs = []
    for replication in range(replications):
        draws = Draws.of(floor.demand, times, seed, replication)
        pickers = floor.run(draws, draws.team(team, average=True)).pickers
        steps, states = pickers["steps"].sum(), pickers["seconds"].sum(axis=0)
        held_up = states[[FOLLOWING, PASSING, CONGESTED]].sum()
        runs.append((steps, steps * times.walk_seconds, handling, held_up, states[QUEUEING]))
    return Runs(*np.array(runs, dtype=float).T)


def fitted(waves: Sequence[LoggedWave], rough: Times, congestion: float, coarse: bool) -> Estimate:
    """The times of these waves, from all their work and without its waiting."""
    timings = timings_of(waves, [unbroken(wave) for wave in waves], coarse)
    stride = -(-sum(len(wave.rows) for wave in waves) // SAMPLED_PICKS)
    sample = [(as_logged(wave, rough), wave.team) for wave in waves[::stride] if congestion]

    def stretched(times: Times) -> Floats:
        each = [
            simulated(replace(floor, times=times), team, SAMPLED_REPLICATIONS, seed=0)
            for floor, team in sample
        ]
        _, walking, handling, held_up, queueing = np.sum(each, axis=(0, 2))
        return 1 + congestion * np.array([held_up / max(walking, 1), queueing / handling])

    return fit_timings(timings, rough, stretched if sample else None, itemised=True, trim=False)
