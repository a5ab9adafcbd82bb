"""How to plan a wave. The commands, the API and the pages all fill in this one object."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Literal

from optimisation import methods
from optimisation.documents import JsonObject, to_json
from optimisation.errors import InputError
from optimisation.limits import setting, within
from optimisation.modes import MAX_BATCH, PickingMode
from optimisation.problem import MAX_POSITIONS, MAX_QUANTITY
from optimisation.stop import Cancelled, Progress, Stop, never, unreported

DEFAULT_TIME_LIMIT = 10.0
MAX_TIME_LIMIT = float(setting("PICKWEB_MAX_RUN_SECONDS", 3600, least=120, most=86_400))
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
        pairs: Pick two orders a walk: the same as a `batch` of 2.
        pair_units: The most units in a pair, or None for no cap.
        time_limit: In seconds. By default 10, or the longest allowed if `iterations` is given.
        iterations: Stop after so many, so that the same seed gives the same plan.
        seed: For the searches' random numbers.
        batch: The most orders a walk, 1 to 6.
        batch_units: The most units in a batch, or None for no cap.

    Raises:
        InputError: A method is unknown, a number is out of range, or the fields for pairs and
            batches disagree. Its `field` names which.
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
    batch: int | None = None
    batch_units: int | None = None

    def __post_init__(self) -> None:
        _check_choice("sequence", self.sequence, methods.SEQUENCING)
        _check_choice("arrange", self.arrange, methods.ARRANGEMENT)
        _check_choice("clustering", self.clustering, methods.CLUSTERINGS)
        if self.duplicates != "auto":
            check_whole("duplicates", self.duplicates, 0, MAX_POSITIONS)
        self._check_batch()
        check_search(self.time_limit, self.iterations, self.seed)

    @property
    def mode(self) -> PickingMode:
        """What `relaxed` and the fields for pairs and batches come to together."""
        batch = self.batch or (2 if self.pairs else 1)
        return PickingMode(self.relaxed, batch, self.batch_units or self.pair_units)

    def with_batch(self, batch: int) -> "Options":
        """These options with so many orders a walk, under the same cap on a walk's units.

        Up to two orders are written as `pairs` and `pair_units`, which every reader knows.
        """
        cap = self.batch_units or self.pair_units
        if batch in (1, 2):
            return replace(self, pairs=batch == 2, pair_units=cap, batch=None, batch_units=None)
        return replace(self, pairs=False, pair_units=None, batch=batch, batch_units=cap)

    def to_dict(self) -> JsonObject:
        """The fields as plain JSON values; `Options(**fields)` is the way back."""
        return to_json(self)

    def _check_batch(self) -> None:
        limits = {"batch": MAX_BATCH, "batch_units": MAX_QUANTITY, "pair_units": MAX_QUANTITY}
        for name, most in limits.items():
            if (value := getattr(self, name)) is not None:
                check_whole(name, value, 1, most)
        if self.pairs and self.batch not in (None, 2):
            raise InputError(
                f"pairs means a batch of 2, and batch is {self.batch}. Leave one of them out.",
                field="batch",
            )
        if self.pair_units and self.batch_units not in (None, self.pair_units):
            raise InputError(
                f"pair_units is {self.pair_units:,} and batch_units is {self.batch_units:,}, but "
                "they name the same cap. Leave one of them out.",
                field="batch_units",
            )
        if self.pair_units and not self.batch_units and self.mode.batch > 2:
            raise InputError(
                f"pair_units caps a pair, and batch is {self.batch}. Give batch_units instead.",
                field="pair_units",
            )


def check_search(time_limit: float | None, iterations: int | None, seed: int) -> None:
    """Check the three options that every search takes."""
    if time_limit is not None and not (
        isinstance(time_limit, Real) and time_limit > 0 and within(time_limit, MAX_TIME_LIMIT)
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
