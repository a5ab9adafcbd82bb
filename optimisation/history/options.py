"""How to run a backtest. Free of compiled code."""

from dataclasses import dataclass
from numbers import Real

from optimisation.errors import InputError
from optimisation.limits import setting
from optimisation.modes import MAX_BATCH
from optimisation.options import check_search, check_whole
from optimisation.problem import MAX_POSITIONS
from optimisation.simulation.times import Times

MAX_LOGGED_WAVES = setting("PICKWEB_MAX_LOGGED_WAVES", 1000)
MAX_HOURLY_COST = 1_000_000
PICKS_A_SECOND = 6000  # of search, where no time limit is given
USUAL_SECONDS = (10.0, 80.0)


@dataclass(frozen=True, kw_only=True)
class BacktestOptions:
    """What a log does not say.

    Attributes:
        locations: The positions on each line. By default, as many as the log shows.
        batch: The orders a walk in the last step, 1 to 6.
        sort_seconds: To put a pick in the right carton of a batch. A log of single orders
            cannot show it.
        time_limit: For the searches of all waves together. By default 10 to 80 seconds, by
            the size of the log.
        iterations: Stop each search after so many, so that a seed repeats.
        seed: For the searches and the simulations.

    Raises:
        InputError: A number is out of range.
    """

    locations: int | None = None
    batch: int = 2
    sort_seconds: float = 2.0
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.locations is not None:
            check_whole("locations", self.locations, 1, MAX_POSITIONS)
        check_whole("batch", self.batch, 1, MAX_BATCH)
        Times(sort_seconds=self.sort_seconds)
        check_search(self.time_limit, self.iterations, self.seed)

    def search_seconds(self, picks: int) -> float | None:
        """The time limit for a log of this size; None if iterations alone limit it."""
        if self.time_limit or self.iterations:
            return self.time_limit
        return min(max(picks / PICKS_A_SECOND, USUAL_SECONDS[0]), USUAL_SECONDS[1])


def check_hourly_cost(cost: float | None) -> None:
    if cost is not None and not (isinstance(cost, Real) and 0 <= cost <= MAX_HOURLY_COST):
        raise InputError(
            f"hourly_cost must be a number from 0 to {MAX_HOURLY_COST:,}, not {cost!r}.",
            field="hourly_cost",
        )
