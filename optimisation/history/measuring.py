"""What the seconds between a log's picks were: steps back, breaks, work, and waiting."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from optimisation.arrays import Floats, Ints, ints
from optimisation.errors import InputError
from optimisation.history.walks import FAR_SHARE, LoggedWave, Mask
from optimisation.simulation.lists import Handling
from optimisation.simulation.times import Times
from optimisation.simulation.timings import LEAST_TIMINGS, Timings, fit_timings

SHORTEST_BREAK = 180
LONGEST_BREAK = 2 * 3600  # a picker who is away for longer is off work
LEAST_NOISE = 0.1
# Two pickers who take turns at a position end their picks at least this share of a pick apart,
# but for about so large a share of the pairs that chance would bring.
TURN_SHARE, CLOSE_ANYWAY = 0.4, 0.2
CHANCE_SECONDS = 60


def timings_of(waves: Sequence[LoggedWave], masks: Sequence[Mask], coarse: bool) -> Timings:
    """The chosen picks, each a timing; or with `coarse` times, the tasks that are chosen whole."""
    parts = []
    for wave, mask in zip(waves, masks, strict=True):
        pieces = _pieces(wave, coarse)
        whole = np.bincount(pieces, ~mask) == 0
        who = np.bincount(pieces, wave.who) / np.bincount(pieces)
        columns = wave.steps, np.nan_to_num(wave.gaps), *wave.handling
        parts.append(np.array([who, *(np.bincount(pieces, each) for each in columns)])[:, whole])
    who, steps, seconds, *handling = np.hstack(parts)
    check_length(len(who), "orders" if coarse else "picks")
    return Timings(ints(who), steps, seconds, Handling(*handling))


def check_length(count: int, what: str) -> None:
    if count < LEAST_TIMINGS:
        raise InputError(
            f"Fitting times takes at least {LEAST_TIMINGS} timed {what}, and the log has {count}. "
            "Export a longer period.",
            field="log",
        )


def unbroken(wave: LoggedWave) -> Mask:
    """The picks whose time since the one before was all work."""
    return np.isclose(wave.worked, wave.gaps)


def measure(
    waves: Sequence[LoggedWave], tick: int, coarse: bool, odd: Counter[str]
) -> tuple[list[LoggedWave], Times]:
    """The waves with their true steps and their breaks, and the rough times that told these."""
    plain = [np.isfinite(w.gaps) & (coarse | (w.steps <= FAR_SHARE * w.size)) for w in waves]
    timings = timings_of(waves, plain, coarse)
    times = fit_timings(timings, Times(), itemised=True).times
    shares = timings.seconds / timings.parts(times).sum(axis=1) - 1
    noise = max(LEAST_NOISE, 1.4826 * float(np.median(np.abs(shares))))
    waves = _with_short_cuts(waves, times, noise, coarse, odd)
    return [_with_breaks(wave, times, tick, coarse) for wave in waves], times


def congestion_share(waves: Sequence[LoggedWave], times: Times) -> float:
    """How far pickers take turns at a position: 0 if two of them end picks there together as
    often as chance has it, and 1 if as seldom as in the simulation."""
    near, far = int(TURN_SHARE * times.pick_seconds) + 0.5, int(2 * times.pick_seconds) + 0.5
    reaches = near, far, far + CHANCE_SECONDS
    pairs = np.zeros(3)
    for wave in waves:
        pairs += _pairs(wave.positions, wave.seconds, reaches)
        pairs -= _pairs(wave.who * wave.size + wave.positions, wave.seconds, reaches)
    by_chance = (pairs[2] - pairs[1]) * near / CHANCE_SECONDS
    if by_chance - pairs[0] <= 2.5 * np.sqrt(by_chance):
        return 0.0
    return min(1.0, float(1 - pairs[0] / by_chance) / (1 - CLOSE_ANYWAY))


def expected_seconds(wave: LoggedWave, times: Times) -> Floats:
    return times.task_seconds(wave.steps.astype(float), *wave.handling)


def _pairs(keys: Ints, seconds: Floats, reaches: Sequence[float]) -> Floats:
    """For each reach, the pairs of picks with one key that lie no further apart."""
    spaced = np.sort(keys * (np.ptp(seconds) + 2 * max(reaches)) + seconds - seconds.min())
    itself = np.arange(1, len(spaced) + 1)
    return np.array([np.sum(np.searchsorted(spaced, spaced + r) - itself) for r in reaches], float)


def _pieces(wave: LoggedWave, coarse: bool) -> Ints:
    return ints(np.cumsum(wave.task_starts) - 1 if coarse else np.arange(len(wave.rows)))


def _with_short_cuts(
    waves: Sequence[LoggedWave], times: Times, noise: float, coarse: bool, odd: Counter[str]
) -> list[LoggedWave]:
    """Most of a lap by the positions may have been a few steps back, and a whole lap none at
    all. The time taken tells which."""
    steps = np.concatenate([wave.steps for wave in waves])
    sizes = np.concatenate([np.full(len(wave.rows), wave.size) for wave in waves])
    took, expected = [], []
    for wave in waves:
        pieces = _pieces(wave, coarse)
        took.append(np.bincount(pieces, wave.gaps)[pieces])
        expected.append(np.bincount(pieces, expected_seconds(wave, times))[pieces])
    seconds, onward = np.concatenate(took), np.concatenate(expected)
    back = onward - (2 * steps - sizes) * times.walk_seconds

    timed = seconds < onward + SHORTEST_BREAK
    laps = timed & (steps == sizes)
    far = timed & (steps > FAR_SHARE * sizes) & ~laps & (not coarse)
    short = np.zeros(len(steps), dtype=bool)
    for doubtful in (laps, far):
        short[doubtful] = _likelier(seconds[doubtful], back[doubtful], onward[doubtful], noise)
    relaxed = bool(2 * short[laps].sum() > laps.sum())
    if coarse:
        short = laps & relaxed
    odd["back"] += int(short[far].sum())
    true = np.split(np.where(short, sizes - steps, steps), np.cumsum([len(w.rows) for w in waves]))
    return [replace(w, steps=own, relaxed=relaxed) for w, own in zip(waves, true, strict=False)]


def _likelier(seconds: Floats, one: Floats, other: Floats, noise: float) -> Mask:
    """Where `one` explains the seconds better, given how common it turns out to be."""

    def likelihood(mean: Floats) -> Floats:
        deviation = noise * np.maximum(mean, 1)
        return np.exp(-np.minimum(((seconds - mean) / deviation) ** 2, 100) / 2) / deviation

    share, ones, others = 0.5, likelihood(one), likelihood(other)
    chances = np.zeros(len(seconds))
    for _ in range(50):
        chances = share * ones / (share * ones + (1 - share) * others)
        share = chances.sum() / (len(chances) + 1)
    return (chances > 0.5) & (seconds < other)


def _with_breaks(wave: LoggedWave, times: Times, tick: int, coarse: bool) -> LoggedWave:
    """A stretch with a break counts as the work that it should have taken."""
    pieces, expected = _pieces(wave, coarse), expected_seconds(wave, times)
    should = np.bincount(pieces, expected)[pieces]
    excess = np.bincount(pieces, wave.gaps)[pieces] - should
    paused = excess > np.maximum(SHORTEST_BREAK + tick, 0 if coarse else should)
    return replace(
        wave,
        worked=np.where(paused | np.isnan(excess), expected, wave.gaps),
        rested=np.where(paused & (excess < LONGEST_BREAK), excess * expected / should, 0),
    )
