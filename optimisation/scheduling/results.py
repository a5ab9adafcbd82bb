"""The documents that pass between the three stages, and the schedule that comes of them.

Times are local, with their offset. Picker-hours and the times of picking are simulated.
"""

from dataclasses import dataclass
from datetime import date, datetime
from typing import Annotated

from optimisation.allocation.summary import LINE, Unmet
from optimisation.documents import JsonObject, about, to_json
from optimisation.layouts import Reserved
from optimisation.problem import Layout
from optimisation.rules import Sku, Violation
from optimisation.scheduling.calendar import Calendar
from optimisation.scheduling.inputs import PickingLine, ScheduleOptions


@dataclass(frozen=True)
class Practice:
    """Pep's whole practice: oldest first, dealt by density, spread, and picked by a fixed list."""

    waves: int
    distance: int
    picker_hours: float
    cartons: int
    one_pick_cartons: int


@dataclass(frozen=True)
class Unplaced:
    """A SKU that fits no line."""

    sku: str
    picks: int
    reason: str


@dataclass(frozen=True)
class Recut:
    """The SKUs that may still be late, on estimates, if the backlog is cut for more pickers."""

    extra_pickers: int
    late: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class DraftWave:
    """A wave on estimates. Finishing may move it in time, or to a line that is just the same."""

    line: Annotated[int, about("Its place among the lines given, from 1.")]
    skus: tuple[Sku, ...]
    layout: Annotated[Layout | None, about("To arrange from, if the search made one.")]
    picks: int
    pickers: int
    build_start: datetime
    start: datetime
    end: datetime
    not_before: Annotated[datetime | None, about("If it waits for SKUs to gather.")]
    seconds: Annotated[float, about("Its share of the time limit, for arranging.")]


@dataclass(frozen=True, kw_only=True)
class Draft:
    """The backlog cut into waves: all that the later stages need, but the order lines."""

    waves: tuple[DraftWave, ...]
    lines: tuple[PickingLine, ...]
    calendar: Calendar
    options: ScheduleOptions
    received: dict[str, date]
    due: Annotated[dict[str, date], about("Its own date or the age limit's, whichever is first.")]
    baseline: Practice
    unplaced: tuple[Unplaced, ...]
    recuts: tuple[Recut, ...] = ()
    solve_seconds: float


@dataclass(frozen=True, kw_only=True)
class ArrangedWave:
    """One wave of a draft, arranged, sequenced and simulated."""

    index: Annotated[int, about("Into the draft's waves.")]
    layout: Layout
    reserved: tuple[Reserved, ...]
    violations: tuple[Violation, ...]
    orders: int
    one_pick_cartons: int
    distance: int
    minutes: Annotated[tuple[float, ...], about("For a team of 1, of 2, and so on.")]
    picker_hours: Annotated[tuple[float, ...], about("Likewise.")]
    sequencing_hours: Annotated[float, about("Saved on the fixed list, on the spread layout.")]
    arranging_hours: Annotated[float, about("Saved on the spread layout, both sequenced.")]
    solve_seconds: float


@dataclass(frozen=True)
class Crew:
    """So many pickers work on a wave in the working time between two moments."""

    start: datetime
    end: datetime
    pickers: int


@dataclass(frozen=True, kw_only=True)
class ScheduledWave:
    """A wave with its line, team and times. It holds the line from `build_start` to `end`."""

    line: Annotated[int, about(LINE)]
    line_name: str
    skus: tuple[str, ...]
    layout: Layout
    reserved: tuple[Reserved, ...]
    blocked: tuple[int, ...]
    violations: tuple[Violation, ...]
    pickers: Annotated[int, about("Its team; the largest of `crews`.")]
    crews: Annotated[tuple[Crew, ...], about("One, unless the pickers at hand change meanwhile.")]
    orders: Annotated[int, about("Each is a carton.")]
    picks: int
    build_start: datetime
    build_end: datetime
    start: Annotated[datetime, about("Of picking.")]
    end: datetime
    distance: Annotated[int, about("On its layout, sequenced in its line's picking mode.")]
    picker_hours: float


@dataclass(frozen=True)
class LateSku:
    sku: str
    wave: Annotated[int, about("Its place among the waves, from 1.")]
    due: date
    days_late: int
    extra_pickers: Annotated[
        int | None,
        about("So many more on each shift get it done in time; null if no number was found."),
    ]


@dataclass(frozen=True)
class Steps:
    """The picker-hours that each step saves, on top of those before it. They add up to the
    whole saving."""

    allocation: Annotated[float, about("These waves and teams, still spread and on a fixed list.")]
    sequencing: Annotated[float, about("Sequencing them, in batches where a line picks so.")]
    arranging: float


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """Which SKUs go on which line, when, and with how many pickers."""

    waves: Annotated[tuple[ScheduledWave, ...], about("In the order in which picking starts.")]
    distance: int
    picker_hours: float
    cartons: Annotated[int, about("One for each order in each wave.")]
    one_pick_cartons: int
    baseline: Practice
    saving: Annotated[float, about("As a share of the baseline's picker-hours.")]
    steps: Steps
    late: tuple[LateSku, ...]
    extra_pickers: Annotated[
        int | None,
        about("So many more on each shift leave no SKU late; null if no number was found."),
    ]
    unplaced: tuple[Unplaced, ...]
    unmet: Annotated[
        tuple[Unmet, ...], about("In words, all that was asked for and does not hold.")
    ]
    start: datetime
    end: datetime
    time_zone: str
    solve_seconds: float

    def to_dict(self) -> JsonObject:
        """The fields as plain JSON values."""
        return to_json(self)
