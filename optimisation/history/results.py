"""A finished backtest, defined once for the command, the database, the pages and the API.

Hours are picker-hours without breaks, and distances the positions that a whole team walked.
"""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Annotated, NamedTuple

from optimisation.documents import about
from optimisation.simulation.results import Interval
from optimisation.simulation.times import Times

FITTED = {
    "walk_seconds": "Seconds to walk one position",
    "pick_seconds": "Seconds for a pick",
    "unit_seconds": "Seconds for each unit",
    "carton_seconds": "Seconds for a carton",
    "speed_spread": "Slowest picker over fastest, less 1",
}


@dataclass(frozen=True)
class LoggedWork:
    """What the log shows. The split of `picker_hours` goes by the fitted times."""

    picks: int
    orders: int
    units: int
    distance: int
    cycles: float
    picker_hours: float
    picks_an_hour: float
    walking_hours: float
    handling_hours: float
    waiting_hours: Annotated[float, about("For other pickers.")]
    break_hours: Annotated[float, about("Not part of picker_hours.")]


@dataclass(frozen=True)
class ModelCheck:
    """The logged practice, simulated with times that were fitted to other picks."""

    picker_hours: Annotated[float | None, about("Null if the log is too short to check.")]
    miss: Annotated[float | None, about("Each part's error, summed, over the logged hours.")]
    agrees: bool
    verdict: str


@dataclass(frozen=True)
class SavingStep:
    """The same waves, simulated with this step and those before it."""

    distance: int
    picker_hours: float
    saved_hours: Annotated[Interval, about("Against the log, with a range of about 95%.")]
    saved_share: float
    step_hours: Annotated[float, about("What this step adds to the one before.")]
    saved_money: Interval | None = None

    def priced(self, cost: float | None) -> "SavingStep":
        if not cost:
            return replace(self, saved_money=None)
        hours = self.saved_hours["mean"], self.saved_hours["low"], self.saved_hours["high"]
        mean, low, high = (round((each or 0) * cost, 2) for each in hours)
        return replace(self, saved_money=Interval(mean=mean, low=low, high=high))


@dataclass(frozen=True)
class BacktestWave:
    """`start` and `end` are on the log's own clock."""

    name: str
    line: str
    start: datetime
    end: datetime
    locations: int
    pickers: int
    team: Annotated[int, about("How many were usually at work at once.")]
    orders: int
    picks: int
    distance: int
    picker_hours: float
    replayed_hours: float | None
    sequenced_hours: float
    arranged_hours: float
    batched_hours: float


@dataclass(frozen=True)
class BacktestPicker:
    name: str
    picks: int
    distance: int
    picker_hours: float
    break_hours: float
    picks_an_hour: float
    pace: Annotated[float, about("The time taken over the average picker's for the same work.")]


class Fitted(NamedTuple):
    label: str
    value: float
    error: float | None


@dataclass(frozen=True)
class BacktestResult:
    times: Annotated[Times, about("Fitted to the log.")]
    errors: Annotated[dict[str, float], about("The standard error of each time that was fitted.")]
    congestion: Annotated[float, about("The share of simulated waiting that the log bears out.")]
    actual: LoggedWork
    replayed: ModelCheck
    sequenced: SavingStep
    arranged: SavingStep
    batched: SavingStep
    batch: Annotated[int, about("The orders a walk in `batched`.")]
    sort_seconds: Annotated[float, about("Assumed for each pick of a batch.")]
    waves: tuple[BacktestWave, ...]
    pickers: tuple[BacktestPicker, ...]
    doubts: Annotated[tuple[str, ...], about("What was left out, assumed or odd.")]
    hourly_cost: float | None = None

    @property
    def steps(self) -> dict[str, SavingStep]:
        """By their titles. With one order a walk there is no third."""
        steps = {"Sequenced": self.sequenced, "and arranged": self.arranged}
        return steps | ({f"and {self.batch} orders a walk": self.batched} if self.batch > 1 else {})

    @property
    def fitted(self) -> list[Fitted]:
        """A time that the log cannot tell from a pick's has no error."""
        return [
            Fitted(label, getattr(self.times, name), self.errors.get(name))
            for name, label in FITTED.items()
        ]

    @property
    def end(self) -> datetime:
        return max(wave.end for wave in self.waves)

    def presented(self, hourly_cost: float | None, *, names: bool = True) -> "BacktestResult":
        """With the savings in money too, and perhaps with numbers for the pickers' names."""
        numbered = (replace(p, name=f"Picker {n}") for n, p in enumerate(self.pickers, start=1))
        return replace(
            self,
            sequenced=self.sequenced.priced(hourly_cost),
            arranged=self.arranged.priced(hourly_cost),
            batched=self.batched.priced(hourly_cost),
            pickers=self.pickers if names else tuple(numbered),
            hourly_cost=hourly_cost or None,
        )
