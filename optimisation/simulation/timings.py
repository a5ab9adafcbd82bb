"""The one fitting of times, for Pickweb's own floor and for any other system's log."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optimisation.arrays import Floats, Ints
from optimisation.errors import InputError
from optimisation.simulation.lists import Handling
from optimisation.simulation.regression import Regression, regress
from optimisation.simulation.times import TIME_RANGES, Times

LEAST_TIMINGS = 30
LARGEST_ERROR = 0.15  # a standard error above this share of the time makes the fit a guess
LARGEST_CARTON_SHARE = 2 / 3
LEAST_VARIATION = 0.05
ROUNDS = 3

# Where a log cannot tell units or cartons from picks, the next set is tried.
ITEMS = (
    ("walk_seconds", "pick_seconds", "unit_seconds", "carton_seconds"),
    ("walk_seconds", "pick_seconds", "carton_seconds"),
    ("walk_seconds", "pick_seconds", "unit_seconds"),
    ("walk_seconds", "pick_seconds"),
)

# Given times, the factors by which pickers in each other's way stretch walking and handling.
Congestion = Callable[[Times], Floats]


class Timings(NamedTuple):
    """Timed pieces of work, each a task or the stretch between two picks. `who` numbers pickers."""

    who: Ints
    steps: Floats
    seconds: Floats
    handling: Handling

    def parts(self, times: Times) -> Floats:
        """A column for the expected seconds of walking, and one for those of handling."""
        handling = times.task_seconds(0 * self.steps, *self.handling)
        return np.column_stack([self.steps * times.walk_seconds, handling])


class Estimate(NamedTuple):
    """`errors` has the standard error of each field that was fitted. `kept` counts timings."""

    times: Times
    errors: dict[str, float]
    kept: int


def fit_timings(
    timings: Timings,
    times: Times,
    congestion: Congestion | None = None,
    *,
    itemised: bool = False,
    trim: bool = True,
) -> Estimate:
    """Fit times to timings.

    Args:
        timings: What was done, and how long it took.
        times: Where to start. What is not fitted stays as it is here.
        congestion: What the timings hold of waiting, which is taken out of the times.
        itemised: Fit picks, units and cartons each on its own, with the variation and the
            pickers' spread. Otherwise handling is scaled as a whole.
        trim: Leave out timings that are far from the rest, as those with a break are.

    Returns:
        The times, with their standard errors.

    Raises:
        InputError: The timings cannot tell walking from picking, or give times outside
            `TIME_RANGES`.
    """
    for _ in range(ROUNDS):
        stretched = congestion(times) if congestion else np.ones(2)
        found = (_itemised if itemised else _scaled)(timings, times, stretched, trim)
        times = found.times
    return found


def scales(timings: Timings, times: Times, *, trim: bool = True) -> Regression:
    """How many times longer than expected the walking and the handling took."""
    parts = timings.parts(times)
    found = regress(parts, timings.seconds, timings.who, parts.sum(axis=1), trim=trim)
    if found is None or found.factors.min() < 0:
        raise _too_alike()
    return found


def _scaled(timings: Timings, times: Times, stretched: Floats, trim: bool) -> Estimate:
    found, handling = scales(timings, times, trim=trim), timings.handling
    if found.errors.max() > LARGEST_ERROR:
        raise _too_alike()
    mean_pick = [float(column.sum() / handling.picks.sum()) for column in handling]
    times = _rescaled(times, found.factors / stretched, mean_pick)
    errors = found.errors * [times.walk_seconds, times.task_seconds(0.0, *mean_pick)]
    named = dict(zip(ITEMS[-1], errors.round(3).tolist(), strict=True))
    return Estimate(times, named, int(found.kept.sum()))


def _itemised(timings: Timings, times: Times, stretched: Floats, trim: bool) -> Estimate:
    """Handling between an order's picks cannot be told from picking, and counts as that."""
    names, parts, found = _items(timings, times, trim)
    seconds = found.factors / [stretched[0], *[stretched[1]] * (len(names) - 1)]
    fitted = dict.fromkeys(ITEMS[0], 0.0) | dict(zip(names, seconds.tolist(), strict=True))
    errors = dict(zip(names, (found.errors * seconds).round(3).tolist(), strict=True))

    expected = parts @ found.factors
    misses = found.kept * (timings.seconds - expected * found.paces[timings.who])
    handled = (
        found.kept * (expected - timings.steps * found.factors[0]) ** 2 / timings.handling.picks
    )
    fitted["variation"] = float(
        np.clip(np.sqrt(np.sum(misses**2) / handled.sum()), LEAST_VARIATION, 1)
    )
    fitted["speed_spread"], errors["speed_spread"] = _spread(timings.who, found, expected, misses)
    fitted |= {"carton_chance": 0.0, "sort_seconds": 0.0}
    return Estimate(_checked(times, fitted), errors, int(found.kept.sum()))


def _items(timings: Timings, times: Times, trim: bool) -> tuple[Sequence[str], Floats, Regression]:
    """The first of `ITEMS` whose times all show, with its columns and its regression."""
    work, typical = timings.handling, timings.parts(times).sum(axis=1)
    columns = dict(zip(ITEMS[0], (timings.steps, work.picks, work.units, work.orders), strict=True))
    walk_error = 0.0
    for names in ITEMS:
        parts = np.column_stack([columns[name] for name in names])
        if (found := regress(parts, timings.seconds, timings.who, typical, trim=trim)) is None:
            continue
        # Leaving an item out makes walking no surer: it may take on that item's time.
        walk_error = found.errors[0] = max(walk_error, found.errors[0])
        if walk_error <= LARGEST_ERROR and found.factors.min() > 0 and found.errors.max() < 1:
            return names, parts, found
    raise _too_alike()


def _spread(who: Ints, found: Regression, expected: Floats, misses: Floats) -> tuple[float, float]:
    """The `speed_spread` whose paces vary as these pickers' do beyond chance, and its error."""
    work = np.bincount(who, found.kept * expected)
    chance = np.bincount(who, misses**2)[work > 0] / work[work > 0] ** 2
    paces, work = found.paces[work > 0], work[work > 0]
    if (pickers := work.sum() ** 2 / np.sum(work**2)) < 1.5:
        return 0.0, 0.0
    seen = np.average((paces - np.average(paces, weights=work)) ** 2, weights=work)
    variance = max(0.0, seen * pickers / (pickers - 1) - np.average(chance, weights=work))
    half = min(0.5, float(np.sqrt(3 * variance)))  # of an even spread with that variance
    spread = 2 * half / (1 - half)
    return spread, round(spread / float(np.sqrt(2 * (pickers - 1))), 3)


def _too_alike() -> InputError:
    return InputError(
        "These tasks cannot tell walking from picking: their steps and picks are too much "
        "alike, or their times too erratic. Try a wave with both short and long orders.",
        field="log",
    )


def _rescaled(times: Times, factors: Floats, mean_pick: Sequence[float]) -> Times:
    """`mean_pick` has the fields of `Handling` for one average pick."""
    per_pick, plain = times.task_seconds(0.0, *mean_pick), times.task_seconds(0.0, *mean_pick[:2])
    cartons, handling = plain - times.pick_seconds, per_pick * factors[1] - (per_pick - plain)
    if handling <= 0:
        raise InputError(
            "unit_seconds and sort_seconds alone come to more than the logged picks took. "
            "Lower them, and fit again.",
            field="times",
        )
    shrink = min(1.0, LARGEST_CARTON_SHARE * handling / cartons) if cartons else 1.0
    fitted = {
        "walk_seconds": times.walk_seconds * factors[0],
        "pick_seconds": handling - cartons * shrink,
        "carton_seconds": times.carton_seconds * shrink,
    }
    return _checked(times, fitted)


def _checked(times: Times, fitted: dict[str, float]) -> Times:
    for name, seconds in fitted.items():
        least, most = TIME_RANGES[name]
        if not least <= seconds <= most:
            raise InputError(
                f"The log gives {name} as {seconds:.3g}, outside {least:g} to {most:g}. Check "
                "that tasks were confirmed as they were picked, not all together afterwards.",
                field="log",
            )
    return replace(times, **{name: round(seconds, 3) for name, seconds in fitted.items()})
