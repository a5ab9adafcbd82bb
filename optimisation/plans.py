"""A finished plan, defined once for Python, the commands, the database and the API."""

from dataclasses import dataclass, field
from typing import Annotated

from optimisation.documents import JsonObject, about, from_json, to_json
from optimisation.layouts import Reserved
from optimisation.modes import PickingMode
from optimisation.options import Options
from optimisation.problem import Layout
from optimisation.rules import Rule, Violation


@dataclass(frozen=True)
class WaveSize:
    orders: int
    skus: int
    picks: Annotated[int, about("Distinct pairs of order and SKU.")]
    units: int
    locations: Annotated[int, about("The positions on the line.")]


@dataclass(frozen=True)
class PlannedTask:
    """One walk. Positions count from 1."""

    orders: Annotated[tuple[str, ...], about("One order, or up to six in a batch.")]
    start: Annotated[int, about("The position of its first pick.")]
    end: Annotated[int, about("The position of its last pick.")]


@dataclass(frozen=True)
class Baseline:
    """The fixed list, walked on today's layout, one order at a time."""

    distance: int
    cycles: int
    layout: Layout
    violations: tuple[Violation, ...]


@dataclass(frozen=True)
class Plan:
    """A layout and a sequence, with the figures found by replaying them."""

    wave: WaveSize
    layout: Annotated[Layout, about("A SKU or null for each position, from position 1.")]
    sequence: tuple[PlannedTask, ...]
    distance: Annotated[int, about("The positions that one picker would walk.")]
    cycles: Annotated[int, about("That walk in laps of the line, rounded up.")]
    lower_bound: Annotated[int, about("On cycles; proven for this layout and these tasks.")]
    optimal: Annotated[bool, about("Proven: cycles equal the lower bound.")] = field(
        init=False, default=False
    )
    violations: tuple[Violation, ...]
    baseline: Baseline
    solve_seconds: float
    cuts: Annotated[tuple[int, ...], about("The spans over each position.")]
    loads: Annotated[tuple[int, ...], about("The picks at each position.")]
    stock: Annotated[tuple[int, ...], about("The units to stock at each position.")]
    options: Options
    rules: Annotated[tuple[Rule, ...], about("Those it was made under.")]
    reserved: Annotated[
        tuple[Reserved, ...], about("What wide SKUs fill beyond their first position.")
    ] = ()
    blocked: Annotated[tuple[int, ...], about("The positions that had to stay empty.")] = ()
    warnings: Annotated[
        tuple[str, ...], about("What failed while it was made, so that it may be longer.")
    ] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "optimal", self.cycles == self.lower_bound)

    @property
    def mode(self) -> PickingMode:
        """How its tasks are picked."""
        return self.options.mode

    @property
    def baseline_mode(self) -> PickingMode:
        """How its baseline is picked."""
        return self.mode.for_fixed_list()

    def to_dict(self) -> JsonObject:
        """The fields as plain JSON values, as `pickweb plan --json` prints them."""
        return to_json(self)

    @classmethod
    def from_dict(cls, data: JsonObject) -> "Plan":
        """Read a plan back.

        Args:
            data: What `to_dict`, the command or the API gave. Other keys are ignored.

        Returns:
            An equal plan.

        Raises:
            InputError: A field is missing or wrong.
        """
        return from_json(data, cls)
