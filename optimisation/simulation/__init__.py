"""Pickers as agents: how long a wave takes, with a team in each other's way.

Compiled code loads when a simulation starts, not on import.
"""

from optimisation import clock
from optimisation.options import MAX_SEED, check_whole
from optimisation.problem import Demand
from optimisation.simulation.fitting import Fit, LoggedTask, fit_times, simulated_log
from optimisation.simulation.lists import PickerList, picker_lists
from optimisation.simulation.results import Simulation
from optimisation.simulation.scenarios import (
    FIXED_LIST,
    OPTIMISED,
    Scenario,
    Scenarios,
    named_scenarios,
)
from optimisation.simulation.times import (
    DEFAULT_PICKERS,
    DEFAULT_REPLICATIONS,
    MAX_PICKERS,
    MAX_REPLICATIONS,
    TIME_RANGES,
    Times,
)
from optimisation.stop import Cancelled, Progress, Stop, never, unreported

__all__ = [
    "DEFAULT_PICKERS",
    "DEFAULT_REPLICATIONS",
    "FIXED_LIST",
    "MAX_PICKERS",
    "MAX_REPLICATIONS",
    "OPTIMISED",
    "TIME_RANGES",
    "Fit",
    "LoggedTask",
    "PickerList",
    "Scenario",
    "Simulation",
    "Times",
    "fit_times",
    "picker_lists",
    "simulate",
    "simulated_log",
]


def simulate(
    demand: Demand,
    scenarios: Scenarios,
    *,
    pickers: int = DEFAULT_PICKERS,
    replications: int = DEFAULT_REPLICATIONS,
    times: Times | None = None,
    seed: int = 0,
    cancelled: Cancelled = never,
    progress: Progress = unreported,
) -> Simulation:
    """Simulate plans of one wave beside its fixed list, on common random numbers.

    `scenarios` is one plan, which is then named `optimised`, or plans by name. The scenario
    `fixed_list` is always added: the orders as listed, on the first plan's `baseline.layout`
    and under its strict or relaxed rule. `Simulation` describes the result.

    When `cancelled` turns true, the replications done are kept; there is always one.
    Bad input raises `InputError`.
    """
    check_whole("pickers", pickers, 1, MAX_PICKERS)
    check_whole("replications", replications, 1, MAX_REPLICATIONS)
    check_whole("seed", seed, 0, MAX_SEED)
    named = named_scenarios(demand, scenarios)
    with clock.paused():
        from optimisation.simulation.experiment import Experiment

    experiment = Experiment(demand, named, times or Times(), int(pickers), int(seed))
    return experiment.run(int(replications), Stop(cancelled=cancelled, progress=progress))
