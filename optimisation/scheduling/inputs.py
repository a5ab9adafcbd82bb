"""What a schedule is made from: the backlog, the lines and the planner's options."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from numbers import Real

from optimisation.allocation import DEFAULT_AGE_LIMIT, MAX_AGE_LIMIT, Line
from optimisation.errors import InputError
from optimisation.modes import PickingMode
from optimisation.options import Options, check_search, check_whole
from optimisation.problem import Demand
from optimisation.rules import Sku
from optimisation.simulation import DEFAULT_PICKERS, MAX_PICKERS, Times

DEFAULT_BUILD_MINUTES = 60
MAX_BUILD_MINUTES = 7 * 24 * 60
MAX_CARTON_PRICE = 3600
KEEP_TOGETHER = ("style", "style-colour")
YEARS = range(1980, 3000)


@dataclass(frozen=True, eq=False)
class Backlog:
    """The demand that is in no wave yet.

    Args:
        demand: Its order lines.
        skus: The attributes that rules go by, widths and pins. Of SKUs received on one day,
            the baseline takes these in the order given.
        received: The day from whose start each SKU can be built. Without one, it is in stock.
        due: The last day on which each SKU's wave may end.
    """

    demand: Demand
    skus: tuple[Sku, ...] = ()
    received: Mapping[str, date] = field(default_factory=dict)
    due: Mapping[str, date] = field(default_factory=dict)


@dataclass(frozen=True)
class Busy:
    """Work that stays on a line, such as a wave that is being built or picked.

    Args:
        until: When the line is free again.
        pickers: How many the work takes from the shift.
        since: When it begins to need them; by default, at once.
    """

    until: datetime
    pickers: int = 0
    since: datetime | None = None


@dataclass(frozen=True)
class PickingLine(Line):
    """A line with its way of working. The first four arguments are those of `allocation.Line`:
    `locations`, `rules`, `name` and `blocked`.

    Args:
        mode: How its waves are picked.
        times: How long its pickers take.
        pickers: The most who pick on it at once.
        build_minutes: The working time that it takes to build a wave. Builders are not pickers.
        busy: The work that stays on it.

    Raises:
        InputError: A number is out of range.
    """

    mode: PickingMode = field(default_factory=PickingMode)
    times: Times = field(default_factory=Times)
    pickers: int = DEFAULT_PICKERS
    build_minutes: int = DEFAULT_BUILD_MINUTES
    busy: tuple[Busy, ...] = ()

    def __post_init__(self) -> None:
        check_whole("line_pickers", self.pickers, 1, MAX_PICKERS)
        check_whole("build_minutes", self.build_minutes, 0, MAX_BUILD_MINUTES)
        self.options()  # checks the mode
        for work in self.busy:
            check_whole("pickers", work.pickers, 0, MAX_PICKERS)

    def options(self) -> Options:
        """The options that plan a wave in its mode."""
        mode = self.mode
        options = Options(relaxed=mode.relaxed, batch=mode.batch, batch_units=mode.batch_units)
        return options.with_batch(mode.batch)


@dataclass(frozen=True, kw_only=True)
class ScheduleOptions:
    """What the planner asks of a schedule.

    Attributes:
        start: Nothing is planned before this. A naive datetime is the centre's local time.
        age_limit: A SKU is due so many days after it was received, unless its own due date is
            earlier. None sets no limit.
        keep_together: "style" keeps each style in one wave, and "style-colour" each colour of it.
        carton_price: What one more carton costs beyond its handling, in seconds of a picker's time.
        oldest_first: No wave starts before one that holds an older SKU.
        allow_idle: Teams may wait for SKUs that are yet to arrive, if nothing is late for it.
        time_limit: In seconds, for all three stages together; by default as in `Options`.
        iterations: As in `Options`.
        seed: As in `Options`.

    Raises:
        InputError: A value is out of range. Its `field` names which.
    """

    start: datetime
    age_limit: int | None = DEFAULT_AGE_LIMIT
    keep_together: str | None = None
    carton_price: float = 0.0
    oldest_first: bool = False
    allow_idle: bool = False
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        check_search(self.time_limit, self.iterations, self.seed)
        if not (isinstance(self.start, datetime) and self.start.year in YEARS):
            raise InputError(
                f"start must be a date and time from {YEARS[0]} to {YEARS[-1]}, not {self.start}.",
                field="start",
            )
        if self.age_limit is not None:
            check_whole("age_limit", self.age_limit, 0, MAX_AGE_LIMIT)
        if self.keep_together not in (None, *KEEP_TOGETHER):
            raise InputError(
                f"keep_together must be {' or '.join(KEEP_TOGETHER)}, not {self.keep_together!r}.",
                field="keep_together",
            )
        price = self.carton_price
        if not (isinstance(price, Real) and 0 <= float(price) <= MAX_CARTON_PRICE):
            raise InputError(
                f"carton_price must be from 0 to {MAX_CARTON_PRICE:,} seconds, not {price!r}.",
                field="carton_price",
            )
