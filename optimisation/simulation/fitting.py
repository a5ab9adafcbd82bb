"""A line's walking and picking times, fitted to the tasks that its pickers completed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from optimisation import clock
from optimisation.arrays import Floats, ints
from optimisation.documents import JsonObject, to_json
from optimisation.errors import InputError
from optimisation.options import check_whole
from optimisation.plans import Plan
from optimisation.problem import Demand
from optimisation.simulation.draws import Draws
from optimisation.simulation.lists import Handling, order_tasks
from optimisation.simulation.scenarios import check_plan
from optimisation.simulation.times import MAX_PICKERS, Times
from optimisation.simulation.timings import LEAST_TIMINGS, Timings, fit_timings, scales

SIMULATED_TASKS = 10_000
SIMULATED_WAVES = 200


class LoggedTask(NamedTuple):
    """A completed task.

    Attributes:
        picker: Who picked it.
        steps: From where the picker stood to its last pick.
        picks: Its order lines.
        orders: One, or those of its batch.
        seconds: From its being given out to its completion.
    """

    picker: str
    steps: int
    picks: int
    orders: int
    seconds: float


@dataclass(frozen=True)
class Fit:
    """The result of `fit_times`.

    Attributes:
        times: The settings to offer.
        tasks: How many the log held.
        left_out: Those that took too long or too short a time to be believed, as with a break.
        walk_error_seconds: The standard error of a step's time.
        pick_error_seconds: The standard error of an order line's time.
    """

    times: Times
    tasks: int
    left_out: int
    walk_error_seconds: float
    pick_error_seconds: float

    def to_dict(self) -> JsonObject:
        """The fields as plain JSON values."""
        return to_json(self)


class _Task(NamedTuple):
    """A `LoggedTask` with its units, and those of its picks that were sorted."""

    picker: str
    steps: int
    picks: int
    orders: int
    seconds: float
    units: float
    sorted_picks: int


def fit_times(
    log: Iterable[LoggedTask],
    times: Times | None = None,
    *,
    wave: tuple[Demand, Plan] | None = None,
    pickers: int | None = None,
    units: Sequence[int] | None = None,
    sorted_picks: Sequence[int] | None = None,
) -> Fit:
    """Fit `walk_seconds` and `pick_seconds`; the rest stays as in the line's present `times`.

    A log cannot tell picking from carton handling, so cartons keep their setting, unless
    that would make them over two thirds of all handling: then `carton_seconds` shrinks.
    `unit_seconds` and `sort_seconds` keep theirs too, and the time that they explain is not
    counted again.

    Args:
        log: The completed tasks.
        times: The line's present times; by default, `Times()`.
        wave: The demand and the plan that were picked. Logged times include congestion, and
            the wave is simulated to take that out again (Matthews 2011, §7.2), which loads
            compiled code. Without it the fitted times are a few percent long.
        pickers: The size of the team on the line. By default, the log's work divided by its
            busiest picker's, which is wrong for shifts.
        units: Each logged task's units. By default every pick is taken to have the `wave`'s
            mean, or else one unit.
        sorted_picks: How many of each one's picks went into one of several cartons. By default,
            all those of a task with several orders.

    Returns:
        The fitted times, with their standard errors.

    Raises:
        InputError: The log is too short, cannot tell walking from picking, or gives times
            outside `TIME_RANGES`.
    """
    log, times = list(log), times or Times()
    usable = [
        t for t in _tasks(log, wave, units, sorted_picks) if 0 < t.seconds < np.inf and t.picks > 0
    ]
    if len(usable) < LEAST_TIMINGS:
        raise InputError(
            f"Fitting times takes at least {LEAST_TIMINGS} completed tasks, and there are "
            f"{len(usable)}. Try again after a larger wave.",
            field="log",
        )
    pickers = _team_size(usable, times) if pickers is None else pickers
    check_whole("pickers", pickers, 1, MAX_PICKERS)
    congestion = partial(_congestion, wave, pickers) if wave else None
    times, errors, kept = fit_timings(_timings(usable), times, congestion)
    return Fit(times, len(log), len(log) - kept, errors["walk_seconds"], errors["pick_seconds"])


def _congestion(wave: tuple[Demand, Plan], pickers: int, times: Times) -> Floats:
    replications = min(SIMULATED_WAVES, -(-SIMULATED_TASKS // len(wave[1].sequence)))
    simulated = simulated_log(*wave, pickers, times, replications=replications)
    units = ints(Handling.of(wave[0], order_tasks(*wave)).units).tolist() * replications
    return scales(_timings(_tasks(simulated, wave, units, None)), times).factors


def simulated_log(
    demand: Demand, plan: Plan, pickers: int, times: Times, seed: int = 0, replications: int = 1
) -> list[LoggedTask]:
    """Simulate the log of an average team that picks a plan under live dispatch.

    Args:
        demand: The orders that the plan was made for.
        plan: The plan to pick.
        pickers: The size of the team, 1 to `MAX_PICKERS`.
        times: Walking and picking times.
        seed: The same seed gives the same log.
        replications: How often the wave is picked, each time by pickers with new names.

    Returns:
        The tasks in the order of `plan.sequence`, for one replication after another.

    Raises:
        InputError: `pickers` is out of range, or the plan was made for other orders.
    """
    check_whole("pickers", pickers, 1, MAX_PICKERS)
    check_plan(demand, plan)
    with clock.paused():
        from optimisation.simulation.floor import Floor

    floor = Floor.planned(demand, plan, "live", times)
    log = []
    for replication in range(replications):
        draws = Draws.of(demand, times, seed, replication)
        tasks = floor.run(draws, draws.team(pickers, average=True)).tasks.tolist()
        for (picker, steps, began, ended), picks, orders in zip(
            tasks, floor.handling.picks, floor.handling.orders, strict=True
        ):
            name = f"P{replication * pickers + picker + 1}"
            log.append(LoggedTask(name, steps, int(picks), int(orders), ended - began))
    return log


def _tasks(
    log: Sequence[LoggedTask],
    wave: tuple[Demand, Plan] | None,
    units: Sequence[float] | None,
    sorted_picks: Sequence[int] | None,
) -> list[_Task]:
    if units is None:
        units = [task.picks * (wave[0].units / wave[0].picks if wave else 1) for task in log]
    if sorted_picks is None:
        sorted_picks = [task.picks * (task.orders > 1) for task in log]
    for name, given in (("units", units), ("sorted_picks", sorted_picks)):
        if len(given) != len(log):
            raise InputError(f"Give the {name} of each of the {len(log):,} tasks.", field=name)
    return [_Task(*task, n, sorts) for task, n, sorts in zip(log, units, sorted_picks, strict=True)]


def _team_size(log: Sequence[_Task], times: Times) -> int:
    """Going by work rather than by the clock, so that a long break does not count."""
    who, steps, _, handling = _timings(log)
    work = np.bincount(who, times.task_seconds(steps, *handling))
    # The busiest picker is also the fastest, and does more than an average one's share.
    team = work.sum() / work.max() * (1 + times.speed_spread / 2)
    return min(round(team), len(work), MAX_PICKERS)


def _timings(log: Sequence[_Task]) -> Timings:
    who = ints(np.unique([task.picker for task in log], return_inverse=True)[1])
    steps, picks, orders, seconds, *more = np.array([task[1:] for task in log], dtype=float).T
    return Timings(who, steps, seconds, Handling(picks, orders, *more))
