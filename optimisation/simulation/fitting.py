"""A line's walking and picking times, fitted to the tasks that its pickers completed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from optimisation import clock
from optimisation.arrays import Floats
from optimisation.documents import JsonObject, to_json
from optimisation.errors import InputError
from optimisation.options import check_whole
from optimisation.plans import Plan
from optimisation.problem import Demand
from optimisation.simulation.draws import Draws
from optimisation.simulation.scenarios import check_plan
from optimisation.simulation.times import MAX_PICKERS, TIME_RANGES, Times

LEAST_TASKS = 30
LARGEST_ERROR = 0.15  # a standard error above this share of the time makes the fit a guess
BREAK_DEVIATIONS = 4.0
LARGEST_CARTON_SHARE = 2 / 3
ROUNDS = 3
REWEIGHTINGS = 12
SIMULATED_TASKS = 10_000


class LoggedTask(NamedTuple):
    """A completed task.

    Attributes:
        picker: Who picked it.
        steps: From where the picker stood to its last pick.
        picks: Its order lines.
        orders: One, or two when paired.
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


class _Scales(NamedTuple):
    """How many times longer than expected a log's walking and its handling took."""

    factors: Floats
    errors: Floats  # relative
    kept: int


def fit_times(
    log: Iterable[LoggedTask],
    times: Times | None = None,
    *,
    wave: tuple[Demand, Plan] | None = None,
    pickers: int | None = None,
) -> Fit:
    """Fit `walk_seconds` and `pick_seconds`; the rest stays as in the line's present `times`.

    A log cannot tell picking from carton handling, so cartons keep their setting, unless
    that would make them over two thirds of all handling: then `carton_seconds` shrinks.

    Args:
        log: The completed tasks.
        times: The line's present times; by default, `Times()`.
        wave: The demand and the plan that were picked. Logged times include congestion, and
            the wave is simulated to take that out again (Matthews 2011, §7.2), which loads
            compiled code. Without it the fitted times are a few percent long.
        pickers: The size of the team on the line. By default, the log's work divided by its
            busiest picker's, which is wrong for shifts.

    Returns:
        The fitted times, with their standard errors.

    Raises:
        InputError: The log is too short, cannot tell walking from picking, or gives times
            outside `TIME_RANGES`.
    """
    log, times = list(log), times or Times()
    usable = [task for task in log if 0 < task.seconds < np.inf and task.picks > 0]
    if len(usable) < LEAST_TASKS:
        raise InputError(
            f"Fitting times takes at least {LEAST_TASKS} completed tasks, and there are "
            f"{len(usable)}. Try again after a larger wave.",
            field="log",
        )
    pickers = _team_size(usable, times) if pickers is None else pickers
    check_whole("pickers", pickers, 1, MAX_PICKERS)
    picks = float(sum(task.picks for task in usable))
    orders = float(sum(task.orders for task in usable))
    for _ in range(ROUNDS):
        scales = _scales(usable, times)
        factors = scales.factors
        if wave:
            replications = min(20, -(-SIMULATED_TASKS // len(wave[1].sequence)))
            simulated = simulated_log(*wave, pickers, times, replications=replications)
            factors = factors / _scales(simulated, times, checked=False).factors
        times = _rescaled(times, factors, orders / picks)
    walk_error, pick_error = scales.errors * times.task_seconds(
        np.array([1.0, 0]), np.array([0, 1.0]), np.array([0, orders / picks])
    )
    return Fit(times, len(log), len(log) - scales.kept, round(walk_error, 3), round(pick_error, 3))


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
            tasks, floor.task_picks, floor.task_orders, strict=True
        ):
            name = f"P{replication * pickers + picker + 1}"
            log.append(LoggedTask(name, steps, int(picks), int(orders), ended - began))
    return log


def _team_size(log: Sequence[LoggedTask], times: Times) -> int:
    """Going by work rather than by the clock, so that a long break does not count."""
    who, steps, picks, orders, _ = _columns(log)
    work = np.bincount(who, times.task_seconds(steps, picks, orders))
    # The busiest picker is also the fastest, and does more than an average one's share.
    team = work.sum() / work.max() * (1 + times.speed_spread / 2)
    return min(round(team), len(work), MAX_PICKERS)


def _scales(log: Sequence[LoggedTask], times: Times, *, checked: bool = True) -> _Scales:
    """Regress the tasks' times on their expected walking and handling.

    Least absolute deviations find the bulk of the tasks; those far from it are left out,
    and least squares fits the rest, with each picker's own pace taken into account.
    """
    who, steps, picks, orders, seconds = _columns(log)
    parts = np.column_stack(
        [steps * times.walk_seconds, times.task_seconds(0 * steps, picks, orders)]
    )
    noise = np.sqrt(parts.sum(axis=1))
    parts, seconds = parts / noise[:, None], seconds / noise

    weights = np.ones(len(log))
    for _ in range(REWEIGHTINGS):
        misses = seconds - parts @ _least_squares(parts, seconds, weights)
        weights = 1 / np.maximum(np.abs(misses), 1e-3 * np.median(seconds))
    for _ in range(ROUNDS):
        deviation = max(1.4826 * np.median(np.abs(misses)), 0.01 * np.median(seconds))
        kept = (np.abs(misses) <= BREAK_DEVIATIONS * deviation).astype(float)
        factors = _least_squares(parts, seconds, kept)
        expected = parts @ factors
        # One more, average, task keeps a pace near 1 for a picker who did few.
        prior = np.median(seconds)
        paces = (np.bincount(who, kept * seconds) + prior) / (
            np.bincount(who, kept * expected) + prior
        )
        misses = seconds - expected * paces[who]

    moments = (parts.T * kept) @ parts
    if np.linalg.cond(moments) < 1e9 and factors.min() > 0:
        variance = np.sum(kept * misses**2) / (kept.sum() - 2)
        errors = np.sqrt(variance * np.diag(np.linalg.inv(moments))) / factors
        if errors.max() <= LARGEST_ERROR or not checked:
            return _Scales(factors, errors, int(kept.sum()))
    raise InputError(
        "These tasks cannot tell walking from picking: their steps and picks are too much "
        "alike, or their times too erratic. Try a wave with both short and long orders.",
        field="log",
    )


def _least_squares(parts: Floats, seconds: Floats, weights: Floats) -> Floats:
    root = np.sqrt(weights)
    return np.linalg.lstsq(parts * root[:, None], seconds * root)[0].astype(np.float64)


def _columns(log: Sequence[LoggedTask]) -> tuple[npt.NDArray[Any], ...]:
    who = np.unique([task.picker for task in log], return_inverse=True)[1]
    return who, *np.array([task[1:] for task in log], dtype=float).T


def _rescaled(times: Times, factors: Floats, orders_per_pick: float) -> Times:
    per_pick = times.task_seconds(0.0, 1.0, orders_per_pick)
    cartons, handling = per_pick - times.pick_seconds, per_pick * factors[1]
    shrink = min(1.0, LARGEST_CARTON_SHARE * handling / cartons) if cartons else 1.0
    fitted = {
        "walk_seconds": times.walk_seconds * factors[0],
        "pick_seconds": handling - cartons * shrink,
        "carton_seconds": times.carton_seconds * shrink,
    }
    for name, seconds in fitted.items():
        least, most = TIME_RANGES[name]
        if not least <= seconds <= most:
            raise InputError(
                f"The log gives {name} as {seconds:.3g}, outside {least:g} to {most:g}. Check "
                "that tasks were confirmed as they were picked, not all together afterwards.",
                field="log",
            )
    return replace(times, **{name: round(seconds, 3) for name, seconds in fitted.items()})
