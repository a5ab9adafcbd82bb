"""The model's check: the logged practice, simulated with times that were fitted elsewhere."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from optimisation.errors import InputError
from optimisation.history.rebuilding import History
from optimisation.history.replaying import as_logged, fitted, simulated
from optimisation.history.results import ModelCheck
from optimisation.history.walks import LoggedWave
from optimisation.simulation.times import Times

AGREEMENT = 0.05
LEAST_FOLD_SHARE = 0.2  # of the picks; with less in either set of waves, each wave is halved


class Replayed(NamedTuple):
    """A wave's simulated seconds, and the sum of its parts' errors."""

    seconds: float
    missed: float


class Checker(NamedTuple):
    """`parts` has each wave's parts, with the times that were fitted without them."""

    parts: list[list[tuple[LoggedWave, Times]]]
    congestion: float
    fitted_on: str

    @classmethod
    def of(cls, history: History, congestion: float) -> "Checker | None":
        """None if half the log is too little to fit times to."""
        waves = history.waves
        picks = [sum(len(wave.rows) for wave in waves[side::2]) for side in (0, 1)]
        if min(picks) >= LEAST_FOLD_SHARE * sum(picks):
            sides, words = [[(w, at % 2)] for at, w in enumerate(waves)], "other waves"
        else:
            sides = [[(half, at) for at, half in enumerate(w.halves())] for w in waves]
            words = f"the other half of {'each' if waves[1:] else 'the'} wave"
        folds = [[p for own in sides for p, side in own if side != other] for other in (0, 1)]
        with suppress(InputError):
            if all(folds):
                times = [fitted(f, history.times, congestion, history.coarse).times for f in folds]
                return cls([[(p, times[side]) for p, side in s] for s in sides], congestion, words)
        return None

    def replay(self, wave: int, replications: int, seed: int) -> Replayed:
        seconds = missed = 0.0
        for part, times in self.parts[wave]:
            runs = simulated(as_logged(part, times), part.team, replications, seed)
            seconds += (mean := float(runs.seconds(self.congestion).mean()))
            missed += abs(mean - float(part.worked.sum()))
        return Replayed(seconds, missed)


def verdict(replays: Sequence[Replayed], logged_seconds: float, fitted_on: str) -> ModelCheck:
    if not replays:
        words = "The log is too short to check the model on. Treat the savings as a rough guide."
        return ModelCheck(None, None, False, words)
    hours = sum(replay.seconds for replay in replays) / 3600
    miss = sum(replay.missed for replay in replays) / logged_seconds
    found = (
        f"With times fitted on {fitted_on}, the simulation of the logged practice takes "
        f"{hours:,.1f} picker-hours, and the log shows {logged_seconds / 3600:,.1f}. Part by "
        f"part, it is off by {miss:.1%}."
    )
    if miss <= AGREEMENT:
        return ModelCheck(round(hours, 2), round(miss, 4), True, f"The model agrees. {found}")
    words = (
        f"The model disagrees with the log. {found} Something that it does not know differs "
        "between them, such as the goods or the team. Treat the savings as a rough guide."
    )
    return ModelCheck(round(hours, 2), round(miss, 4), False, words)
