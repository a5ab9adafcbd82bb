"""How much longer than expected a log's walking and its handling took."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from optimisation.arrays import Floats, Ints, ints
from optimisation.errors import InputError
from optimisation.simulation.lists import Handling
from optimisation.simulation.times import Times

LARGEST_ERROR = 0.15  # a standard error above this share of the time makes the fit a guess
BREAK_DEVIATIONS = 4.0
REWEIGHTINGS = 12
ROUNDS = 3


class Timing(NamedTuple):
    """A `LoggedTask` with its units, and those of its picks that were sorted."""

    picker: str
    steps: int
    picks: int
    orders: int
    seconds: float
    units: float
    sorted_picks: int


class Scales(NamedTuple):
    """How many times longer than expected a log's walking and its handling took."""

    factors: Floats
    errors: Floats  # relative
    kept: int


def regress(log: Sequence[Timing], times: Times, *, checked: bool = True) -> Scales:
    """Regress the tasks' times on their expected walking and handling.

    Least absolute deviations find the bulk of the tasks; those far from it are left out,
    and least squares fits the rest, with each picker's own pace taken into account.
    """
    who, steps, seconds, handling = columns(log)
    parts = np.column_stack([steps * times.walk_seconds, times.task_seconds(0 * steps, *handling)])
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
            return Scales(factors, errors, int(kept.sum()))
    raise InputError(
        "These tasks cannot tell walking from picking: their steps and picks are too much "
        "alike, or their times too erratic. Try a wave with both short and long orders.",
        field="log",
    )


def _least_squares(parts: Floats, seconds: Floats, weights: Floats) -> Floats:
    root = np.sqrt(weights)
    return np.linalg.lstsq(parts * root[:, None], seconds * root)[0].astype(np.float64)


def columns(log: Sequence[Timing]) -> tuple[Ints, Floats, Floats, Handling]:
    """Each task's picker as a number, its steps, its seconds and its handling."""
    who = ints(np.unique([task.picker for task in log], return_inverse=True)[1])
    steps, picks, orders, seconds, *more = np.array([task[1:] for task in log], dtype=float).T
    return who, steps, seconds, Handling(picks, orders, *more)
