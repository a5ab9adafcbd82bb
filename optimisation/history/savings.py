"""What each step would have saved: sequencing, then arranging, then batching."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from optimisation.arrays import Floats
from optimisation.errors import InputError
from optimisation.history.options import BacktestOptions
from optimisation.history.replaying import Runs, as_logged, simulated
from optimisation.history.results import SavingStep
from optimisation.history.walks import LoggedWave
from optimisation.modes import MAX_BATCH
from optimisation.options import Options
from optimisation.planning import plan
from optimisation.problem import Problem
from optimisation.rules import Rule, Sku
from optimisation.simulation.figures import student_t
from optimisation.simulation.floor import Floor
from optimisation.simulation.results import Interval
from optimisation.simulation.times import Times
from optimisation.simulation.timings import Estimate
from optimisation.stop import Stop

SEQUENCING_SHARE, ARRANGING_SHARE, BATCHING_SHARE = 0.1, 0.65, 0.25  # of a wave's search time
# What an interval allows for besides chance.
LEAST_MODEL_ERROR = 0.03  # of the saving
UNCHECKED_MODEL_ERROR = 0.15
LOST_ROWS = 0.02  # of the picks
ASSUMED = 0.5  # of the sorting, and of the change in waiting


class Outcome(NamedTuple):
    """A wave after a step. `seconds` has each replication's, scaled to the logged pace."""

    steps: float
    seconds: Floats
    waiting: float  # all that was simulated, whatever the log bears out
    sorting: float


class Study(NamedTuple):
    """`unarranged` is true if no layout could keep the rules and the SKUs' widths."""

    logged: Outcome
    steps: list[Outcome]
    unarranged: bool


@dataclass(frozen=True)
class Planner:
    """What all waves are planned and simulated with."""

    options: BacktestOptions
    times: Times
    congestion: float
    replications: int
    skus: Mapping[str, Sku]
    rules: tuple[Rule, ...]

    def study(self, wave: LoggedWave, seconds: float | None, stop: Stop) -> Study:
        """Plan and simulate a wave step by step. A step that would lose time is not taken."""
        runs = self._simulated(as_logged(wave, self.times), wave)
        steps = np.full(self.replications, float(wave.steps.sum()))
        runs = runs._replace(steps=steps, walking=steps * self.times.walk_seconds)
        pace = float(wave.worked.sum() / runs.seconds(self.congestion).mean())
        logged = self._outcome(runs, pace, 0)

        carried = logged_batch(wave)
        options = Options(
            relaxed=wave.relaxed,
            batch=carried,
            seed=self.options.seed,
            iterations=self.options.iterations,
        )
        bare = Problem(wave.demand, wave.layout, rules=())
        known = tuple(
            self.skus[code] for code in dict.fromkeys(wave.layout) if code and code in self.skus
        )
        stages = [
            (SEQUENCING_SHARE, options),
            (ARRANGING_SHARE, replace(options, arrange="auto")),
            (BATCHING_SHARE, replace(options, batch=max(carried, self.options.batch))),
        ]
        best, layout, done, outcomes, unarranged = logged, wave.layout, 0.0, [], False
        for number, (share, chosen) in enumerate(stages):
            progress = stop.stage(done, min(1, done := done + share)).progress
            if number and chosen == options:
                outcomes.append(best)
                continue
            arranging = chosen.arrange == "auto"
            try:
                made = plan(
                    replace(bare, skus=known, rules=self.rules) if arranging else bare,
                    replace(chosen, time_limit=seconds and seconds * share),
                    layout=None if arranging else layout,
                    cancelled=stop.cancelled,
                    progress=progress,
                )
            except InputError:
                if not arranging:
                    raise
                outcomes.append(best)
                unarranged = True
                continue
            # A log of batches has their sorting in its picks' time already.
            sort = self.options.sort_seconds * (carried == 1)
            floor = Floor.planned(wave.demand, made, "live", replace(self.times, sort_seconds=sort))
            sorting = sort * float(floor.handling.sorted_picks.sum())
            outcome = self._outcome(self._simulated(floor, wave), pace, sorting)
            if outcome.seconds.mean() < best.seconds.mean():
                best, layout = outcome, made.layout
            outcomes.append(best)
        return Study(logged, outcomes, unarranged)

    def _simulated(self, floor: Floor, wave: LoggedWave) -> Runs:
        return simulated(floor, wave.team, self.replications, self.options.seed)

    def _outcome(self, runs: Runs, pace: float, sorting: float) -> Outcome:
        seconds = pace * runs.seconds(self.congestion)
        return Outcome(float(runs.steps.mean()), seconds, float(runs.waiting.mean()), sorting)


def logged_batch(wave: LoggedWave) -> int:
    """How many orders a picker carried at the usual pick."""
    carried = wave.handling.orders[wave.task_starts][np.cumsum(wave.task_starts) - 1]
    return min(MAX_BATCH, int(np.median(carried)))


def saving_steps(
    studies: Sequence[Study], fit: Estimate, congestion: float, miss: float | None
) -> list[SavingStep]:
    """Each step's total, with a range whose independent parts add in squares."""
    logged = _total([study.logged for study in studies])
    walking = logged.steps * fit.times.walk_seconds
    handling = float(logged.seconds.mean()) - walking
    model_error = UNCHECKED_MODEL_ERROR if miss is None else max(miss, LEAST_MODEL_ERROR)
    steps, before = [], 0.0
    for outcomes in zip(*(study.steps for study in studies), strict=True):
        after = _total(outcomes)
        each = logged.seconds - after.seconds
        saved = float(each.mean())
        doubts = (
            student_t(len(each) - 1) * each.std(ddof=1) / np.sqrt(len(each)),
            1.96 * fit.errors["walk_seconds"] * (logged.steps - after.steps),
            model_error * saved,
            # Orders that lack picks plan shorter, and those picks' time passes for walking.
            LOST_ROWS * (walking / 2 + handling * (1 - after.steps / logged.steps)),
            ASSUMED * after.sorting,
            ASSUMED * max(congestion, ASSUMED) * (after.waiting - logged.waiting),
        )
        margin = float(np.linalg.norm(doubts))
        mean, low, high = (hours(value) for value in (saved, saved - margin, saved + margin))
        steps.append(
            SavingStep(
                distance=round(after.steps),
                picker_hours=hours(after.seconds.mean()),
                saved_hours=Interval(mean=mean, low=low, high=high),
                saved_share=round(saved / float(logged.seconds.mean()), 4),
                step_hours=hours(saved - before),
            )
        )
        before = saved
    return steps


def hours(seconds: float) -> float:
    return round(float(seconds) / 3600, 2)


def _total(outcomes: Sequence[Outcome]) -> Outcome:
    return Outcome._make(sum(column) for column in zip(*outcomes, strict=True))
