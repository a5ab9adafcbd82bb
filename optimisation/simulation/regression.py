"""Robust regression of logged seconds on the work that they were spent on."""

from typing import NamedTuple

import numpy as np

from optimisation.arrays import Floats, Ints

BREAK_DEVIATIONS = 4.0
REWEIGHTINGS = 12
TRIMMINGS = 3


class Regression(NamedTuple):
    """`errors` are standard errors as shares of `factors`. `kept` is 1 for each timing that was
    believed, and `paces` has each picker's seconds for one of the average picker's."""

    factors: Floats
    errors: Floats
    kept: Floats
    paces: Floats


def regress(
    parts: Floats, seconds: Floats, who: Ints, typical: Floats, *, trim: bool = True
) -> Regression | None:
    """Explain each timing's seconds as a weighted sum of its parts.

    Least absolute deviations find the bulk of the timings; those far from it are left out,
    and least squares fits the rest, with each picker's own pace taken into account.

    Args:
        parts: A row for each timing, and a column for each kind of work.
        seconds: What each took.
        who: Its picker, as a number.
        typical: Roughly what it should take. Its variance is taken to grow with that.
        trim: False if the timings hold no breaks, so that all of them count.

    Returns:
        The weights, or None if the columns cannot be told apart. A weight may be negative.
    """
    noise = np.sqrt(typical)
    parts, seconds = parts / noise[:, None], seconds / noise
    usual = max(float(np.median(seconds)), 1e-9)

    kept = weights = np.ones(len(seconds))
    misses = np.zeros(len(seconds))
    for _ in range(REWEIGHTINGS * trim):
        misses = seconds - parts @ _least_squares(parts, seconds, weights)
        weights = 1 / np.maximum(np.abs(misses), 1e-3 * usual)
    for _ in range(TRIMMINGS if trim else 1):
        deviation = max(1.4826 * np.median(np.abs(misses)), 0.01 * usual)
        kept = (np.abs(misses) <= BREAK_DEVIATIONS * deviation).astype(float)
        factors = _least_squares(parts, seconds, kept)
        expected = parts @ factors
        # One more, average, timing keeps a pace near 1 for a picker who has few.
        paces = (np.bincount(who, kept * seconds) + usual) / (
            np.bincount(who, kept * expected) + usual
        )
        misses = seconds - expected * paces[who]

    moments = (parts.T * kept) @ parts
    scale = np.sqrt(np.diag(moments))
    if not (factors.all() and scale.all()):
        return None
    if np.linalg.cond(moments / np.outer(scale, scale)) > 1e9:
        return None
    # White's errors, which hold even where the variance grows otherwise than supposed.
    inverse, scatter = np.linalg.inv(moments), kept * (seconds - expected) ** 2
    covariance = inverse @ ((parts.T * scatter) @ parts) @ inverse
    return Regression(factors, np.sqrt(np.abs(np.diag(covariance) / factors**2)), kept, paces)


def _least_squares(parts: Floats, seconds: Floats, weights: Floats) -> Floats:
    weighted = parts.T * weights
    return np.linalg.lstsq(weighted @ parts, weighted @ seconds)[0].astype(np.float64)
