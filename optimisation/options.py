"""How to plan a wave. The commands, the API and the pages all fill in this one object."""

from collections.abc import Collection
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal

from optimisation import methods
from optimisation.documents import JsonObject, to_json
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
    """How to plan a wave. By default, its orders are sequenced on today's layout.

    Attributes:
        sequence: The sequencing method, by its name in `methods.SEQUENCING`.
        arrange: The arrangement method, by its name in `methods.ARRANGEMENT`.
        clustering: How `rsc`, `tc` and `acc` cluster SKUs; a name in `methods.CLUSTERINGS`.
        no_colour_rule: Ignore every adjacency rule.
        duplicates: Second positions for so many of the densest SKUs, or "auto" for the best
            use of the spare positions.
        relaxed: Allow back-to-back picks at one position.
        pairs: Pick two orders a walk.
        pair_units: The most units in a pair, or None for no cap.
        time_limit: In seconds. By default 10, or the longest allowed if `iterations` is given.
        iterations: Stop after so many, so that the same seed gives the same plan.
        seed: For the searches' random numbers.

    Raises:
        InputError: A method is unknown or a number out of range. Its `field` names which.
    """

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
        """`relaxed`, `pairs` and `pair_units` as one value."""
        return PickingMode(self.relaxed, self.pairs, self.pair_units)

    def to_dict(self) -> JsonObject:
        """The fields as plain JSON values; `Options(**fields)` is the way back."""
        return to_json(self)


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
