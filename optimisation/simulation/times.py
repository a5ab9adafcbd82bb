"""How long pickers take, and how large a simulation may be. Free of compiled code."""

from dataclasses import asdict, dataclass
from numbers import Real
from typing import TypeVar

from optimisation.arrays import Floats
from optimisation.errors import InputError
from optimisation.limits import setting

DEFAULT_PICKERS = 8
MAX_PICKERS = 50
DEFAULT_REPLICATIONS = 100
MAX_REPLICATIONS = setting("PICKWEB_MAX_REPLICATIONS", 1000, least=100)

# The least and the most that each field of `Times` may be.
TIME_RANGES = {
    "walk_seconds": (0.05, 60.0),
    "pick_seconds": (0.1, 600.0),
    "carton_seconds": (0.0, 600.0),
    "carton_chance": (0.0, 1.0),
    "variation": (0.0, 2.0),
    "speed_spread": (0.0, 2.0),
    "entry_seconds": (0.0, 3600.0),
    "unit_seconds": (0.0, 600.0),
    "sort_seconds": (0.0, 600.0),
}

Count = TypeVar("Count", float, Floats)


@dataclass(frozen=True)
class Times:
    """The mean times of an average picker with nobody in the way.

    The defaults were fitted to the completion times and congestion that Matthews (2011) simulated.

    Attributes:
        walk_seconds: To walk from one position to the next.
        pick_seconds: To pick one order line, whatever its quantity. Nobody else can pick
            at that position meanwhile.
        carton_seconds: To handle a carton once: pack it neatly, or send it off and fetch a
            new one. Each order's carton is handled when its task ends, so a batch has several.
        carton_chance: The chance that a carton is also handled after a pick. It applies to
            each line of an order but one, whose handling is the one at the end.
        variation: The standard deviation of a pick's or a handling's time, as a share of
            its mean. The times follow a gamma distribution; 0 makes them constant.
        speed_spread: How much longer the slowest picker may take than the fastest; 0.25
            is 25%. Each picker has one pace for walking and another for handling.
        entry_seconds: The interval at which the pickers enter the line.
        unit_seconds: Added to a pick for each unit taken, the first included.
        sort_seconds: To put one order line in the right carton, in a task of several orders.
            It counts as packing, so the position is free meanwhile.

    Raises:
        InputError: A value lies outside `TIME_RANGES`.
    """

    walk_seconds: float = 1.6
    pick_seconds: float = 9.0
    carton_seconds: float = 8.0
    carton_chance: float = 0.8
    variation: float = 0.4
    speed_spread: float = 0.25
    entry_seconds: float = 15.0
    unit_seconds: float = 0.0
    sort_seconds: float = 0.0

    def __post_init__(self) -> None:
        for name, (least, most) in TIME_RANGES.items():
            value = getattr(self, name)
            if not (isinstance(value, Real) and least <= float(value) <= most):
                raise InputError(
                    f"{name} must be a number from {least:g} to {most:,g}, not {value!r}.",
                    field=name,
                )
            object.__setattr__(self, name, float(value))

    def task_seconds(
        self,
        steps: Count,
        picks: Count,
        orders: Count,
        units: Count | float = 0.0,
        sorted_picks: Count | float = 0.0,
    ) -> Count:
        """The expected time of some work, congestion apart.

        It is linear, so it serves for one task, for arrays of tasks and for a wave's totals.

        Args:
            steps: The positions walked.
            picks: The order lines picked.
            orders: The orders that these belong to.
            units: The units of those lines.
            sorted_picks: Those of the lines that are in tasks of several orders.

        Returns:
            Seconds, in the shape of the arguments.
        """
        handlings = orders + self.carton_chance * (picks - orders)
        walking = steps * self.walk_seconds
        seconds = walking + picks * self.pick_seconds + handlings * self.carton_seconds
        return seconds + units * self.unit_seconds + sorted_picks * self.sort_seconds

    def to_dict(self) -> dict[str, float]:
        """The fields by name; `Times(**fields)` is the way back."""
        return asdict(self)
