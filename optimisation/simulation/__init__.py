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
    baseline_names,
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
    own_baselines: bool = False,
    cancelled: Cancelled = never,
    progress: Progress = unreported,
) -> Simulation:
    """Simulate plans of one wave beside its fixed list, on common random numbers.

    Args:
        demand: The wave's orders.
        scenarios: One plan, which is then named `optimised`, or plans and `Scenario`s by name.
            The scenario `fixed_list` is always added: the orders as listed, on the first
            plan's `baseline.layout` and under its strict or relaxed rule.
        pickers: The size of the team, 1 to `MAX_PICKERS`.
        replications: How often the wave is picked, 1 to `MAX_REPLICATIONS`.
        times: Walking and picking times; by default, `Times()`.
        seed: The same seed gives the same figures.
        own_baselines: Measure each plan against its own fixed list, not the first plan's.
            One that differs in layout or rule is added as `fixed_list_of_<name>`.
        cancelled: When it turns true, the replications done are kept; there is always one.
        progress: Hears the share of the work done.

    Returns:
        Each scenario's figures, and a replay of one replication.

    Raises:
        InputError: A number is out of range, or a plan was made for other orders.
    """
    check_whole("pickers", pickers, 1, MAX_PICKERS)
    check_whole("replications", replications, 1, MAX_REPLICATIONS)
    check_whole("seed", seed, 0, MAX_SEED)
    named = named_scenarios(demand, scenarios)
    with clock.paused():
        from optimisation.simulation.experiment import Experiment

    baselines = baseline_names(named) if own_baselines else dict.fromkeys(named, FIXED_LIST)
    experiment = Experiment(demand, named, baselines, times or Times(), int(pickers), int(seed))
    return experiment.run(int(replications), Stop(cancelled=cancelled, progress=progress))
