"""From the outcomes of replications to a scenario's `Figures`."""

import math
from collections.abc import Iterable, Sequence
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from optimisation.arrays import Floats
from optimisation.simulation.agents import FOLLOWING, STATES, WALKING
from optimisation.simulation.floor import Floor, Outcome
from optimisation.simulation.results import CurvePoint, Figures, Interval, Saving, Spread

LOST = slice(FOLLOWING, None)
PRODUCTIVE = slice(WALKING, FOLLOWING)


class Tally(NamedTuple):
    """What is kept of one replication of one scenario."""

    minutes: float
    state_minutes: Floats  # the team's, by state
    steps: Floats  # by picker
    picks: Floats  # by picker
    queue_minutes: Floats  # by position
    lost_minutes: Floats  # by position

    @classmethod
    def of(cls, floor: Floor, outcome: Outcome) -> "Tally":
        pickers = outcome.pickers
        return cls(
            outcome.seconds / 60,
            pickers["seconds"].sum(axis=0) / 60,
            pickers["steps"].astype(float),
            np.bincount(outcome.tasks["picker"], floor.handling.picks, len(pickers)).astype(float),
            outcome.positions["queued"] / 60,
            outcome.positions["lost"] / 60,
        )


def figures(
    tallies: Sequence[Tally], baseline: Sequence[Tally] | None, teams: Iterable[Sequence[Tally]]
) -> Figures:
    """One scenario's figures. `teams` has its tallies for each size of team, smallest first."""
    minutes, states, steps, picks, queued, lost = map(np.array, zip(*tallies, strict=True))
    pickers, size = steps.shape[1], queued.shape[1]
    per_picker = states.mean(axis=0) / pickers
    productive = zip(STATES[PRODUCTIVE], _rounded(per_picker[PRODUCTIVE]), strict=True)
    return {
        "minutes": _spread(minutes),
        "cycles": _spread(steps.sum(axis=1) / size),
        "distance": _spread(steps.sum(axis=1)),
        "lost_minutes": _spread(states[:, LOST].sum(axis=1) / pickers),
        "picker_hours": _spread(states.sum(axis=1) / 60),
        "replication_minutes": _rounded(minutes),
        "saving": _saving(baseline, tallies) if baseline else None,
        "time_minutes": {**dict(productive), "lost": _rounded(per_picker[LOST].sum())},
        "lost_minutes_by_cause": dict(zip(STATES[LOST], _rounded(per_picker[LOST]), strict=True)),
        "lost_share": _lost_share(tallies),
        "picks_per_cycle": _rounded(picks.sum(axis=0) * size / np.maximum(steps.sum(axis=0), 1)),
        "queue_minutes": _rounded(queued.mean(axis=0)),
        "lost_minutes_by_position": _rounded(lost.mean(axis=0)),
        "curve": [_curve_point(team) for team in teams],
    }


def _curve_point(tallies: Sequence[Tally]) -> CurvePoint:
    return {
        "pickers": len(tallies[0].steps),
        "minutes": _rounded(np.mean([tally.minutes for tally in tallies])),
        "lost_share": _lost_share(tallies),
    }


def student_t(freedom: int) -> float:
    """The half-width of a 95% interval in standard errors, to within 0.2%.

    It has a closed form up to two degrees of freedom; Fisher's expansion does the rest.
    """
    if freedom == 1:
        return math.tan(0.475 * math.pi)
    if freedom == 2:
        return 0.95 * math.sqrt(2 / (1 - 0.95**2))
    z = NormalDist().inv_cdf(0.975)
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return sum(term / freedom**power for power, term in enumerate(terms))


def _saving(baseline: Sequence[Tally], tallies: Sequence[Tally]) -> Saving:
    before, after = (
        np.array([(t.minutes, t.state_minutes.sum() / 60, t.steps.sum()) for t in side]).T
        for side in (baseline, tallies)
    )
    minutes, hours, distance = before - after
    return {
        "minutes": _interval(minutes),
        "picker_hours": _interval(hours),
        "distance": _interval(distance),
        "share": _rounded(minutes.mean() / before[0].mean()),
    }


def _interval(differences: Floats) -> Interval:
    mean, count = differences.mean(), len(differences)
    if count == 1:
        return {"mean": _rounded(mean), "low": None, "high": None}
    margin = student_t(count - 1) * differences.std(ddof=1) / math.sqrt(count)
    return {"mean": _rounded(mean), "low": _rounded(mean - margin), "high": _rounded(mean + margin)}


def _lost_share(tallies: Sequence[Tally]) -> float:
    states = np.sum([tally.state_minutes for tally in tallies], axis=0)
    return _rounded(states[LOST].sum() / states.sum())


def _spread(values: Floats) -> Spread:
    deviation = values.std(ddof=1) if len(values) > 1 else 0.0
    return {"mean": _rounded(values.mean()), "sd": _rounded(deviation)}


def _rounded(values: npt.ArrayLike) -> Any:
    return np.round(np.asarray(values, dtype=float), 4).tolist()
