"""How to plan a wave. The commands, the API and the pages all fill in this one object."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from numbers import Integral, Real
from typing import Any, Literal

from optimisation import methods
from optimisation.errors import InputError
from optimisation.modes import PickingMode
from optimisation.problem import MAX_POSITIONS, MAX_QUANTITY
from optimisation.stop import Cancelled, Progress, Stop, never, unreported

DEFAULT_TIME_LIMIT = 10.0
MAX_TIME_LIMIT = 3600.0
MAX_ITERATIONS = 1_000_000_000
MAX_SEED = 2**31 - 1


@dataclass(frozen=True, kw_only=True)
class Options:
    """`time_limit` defaults to 10 s. Given `iterations` alone, the search runs that long
    (up to the longest time limit), so that the same seed gives the same plan."""

    sequence: str = "auto"
    arrange: str = "keep"
    clustering: str = "sad"
    no_colour_rule: bool = False
    duplicates: int | Literal["auto"] = 0
    relaxed: bool = False
    pairs: bool = False
    pair_units: int | None = None
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        _check_choice("sequence", self.sequence, methods.SEQUENCING)
        _check_choice("arrange", self.arrange, methods.ARRANGEMENT)
        _check_choice("clustering", self.clustering, methods.CLUSTERINGS)
        if self.duplicates != "auto":
            check_whole("duplicates", self.duplicates, 0, MAX_POSITIONS)
        if self.pair_units is not None:
            check_whole("pair_units", self.pair_units, 1, MAX_QUANTITY)
        check_search(self.time_limit, self.iterations, self.seed)

    @property
    def mode(self) -> PickingMode:
        return PickingMode(self.relaxed, self.pairs, self.pair_units)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def check_search(time_limit: float | None, iterations: int | None, seed: int) -> None:
    """Check the three options that every search takes."""
    if time_limit is not None and not (
        isinstance(time_limit, Real) and 0 < time_limit <= MAX_TIME_LIMIT
    ):
        raise InputError(
            f"time_limit must be above 0 and at most {MAX_TIME_LIMIT:,.0f} seconds, "
            f"not {time_limit!r}.",
            field="time_limit",
        )
    if iterations is not None:
        check_whole("iterations", iterations, 1, MAX_ITERATIONS)
    check_whole("seed", seed, 0, MAX_SEED)


def start_search(
    time_limit: float | None,
    iterations: int | None,
    cancelled: Cancelled = never,
    progress: Progress = unreported,
) -> Stop:
    """Start the clock on the budget that these options stand for."""
    if time_limit is None:
        time_limit = DEFAULT_TIME_LIMIT if iterations is None else MAX_TIME_LIMIT
    return Stop(time_limit, iterations, cancelled, progress)


def check_whole(name: str, value: object, least: int, most: int) -> None:
    if not (isinstance(value, Integral) and least <= int(value) <= most):
        raise InputError(
            f"{name} must be a whole number from {least} to {most:,}, not {value!r}.", field=name
        )


def _check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}.", field=name)
