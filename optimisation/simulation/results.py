"""A finished simulation, defined once for Python, the commands, the database and the API.

Figures and replays are `TypedDict`s, so they are plain JSON values as they stand.
"""

from dataclasses import dataclass, field
from typing import Annotated, TypedDict

from optimisation.documents import about
from optimisation.simulation.times import Times


class Spread(TypedDict):
    """The mean and the standard deviation over the replications."""

    mean: float
    sd: float


class Interval(TypedDict):
    """A mean with its paired 95% confidence interval, which one replication does not give."""

    mean: float
    low: float | None
    high: float | None


class Saving(TypedDict):
    """The fixed list's figure less this scenario's."""

    minutes: Interval
    picker_hours: Interval
    distance: Interval
    share: Annotated[float, about("The minutes saved, as a share of the fixed list's.")]


class CurvePoint(TypedDict):
    """One size of team. Any but the one asked for has a few replications of an average team."""

    pickers: int
    minutes: float
    lost_share: float


class Figures(TypedDict):
    """What came of one scenario. Figures without a spread are means over the replications."""

    minutes: Annotated[Spread, about("From the first picker's entry to the last task's end.")]
    cycles: Annotated[Spread, about("The team's distance, divided by the number of positions.")]
    distance: Annotated[Spread, about("The team's steps.")]
    lost_minutes: Annotated[Spread, about("What one picker loses to the others.")]
    picker_hours: Annotated[Spread, about("The team's time, each from entry to last task.")]
    replication_minutes: Annotated[
        list[float], about("Each replication's completion time, in the same order everywhere.")
    ]
    saving: Annotated[Saving | None, about("Against the fixed list; null for that itself.")]
    time_minutes: Annotated[
        dict[str, float],
        about("One picker's `walking`, `picking`, `packing` and `lost`: all their time."),
    ]
    lost_minutes_by_cause: Annotated[
        dict[str, float],
        about("`following`, `passing`, `congested` and `queueing`, which make `lost_minutes`."),
    ]
    lost_share: Annotated[float, about("Lost time, as a share of the time on the line.")]
    picks_per_cycle: Annotated[
        list[float], about("By picker, in order of entry; 0 for one who never got a task.")
    ]
    queue_minutes: Annotated[
        list[float], about("The team's wait to pick at each position, from position 1.")
    ]
    lost_minutes_by_position: Annotated[
        list[float], about("All the time that the team loses at each position.")
    ]
    curve: Annotated[
        list[CurvePoint], about("For teams of 1, 2, 3 and so on; only some, if it was cancelled.")
    ]


class PickerReplay(TypedDict):
    """One picker, with an entry for each frame.

    `tenths` never falls, so interpolate it linearly. `tenths / 10 % positions` is then the place
    on the ring, where 1 is position 1, and 0 is both the last position and the entry.
    """

    tenths: Annotated[list[int], about("The distance walked so far, in tenths of a step.")]
    states: Annotated[str, about("Digits, each an index into the replay's `states`.")]


class ScenarioReplay(TypedDict):
    positions: Annotated[int, about("The size of its ring.")]
    seconds: Annotated[float, about("When its wave ends, which is by its last frame.")]
    orders: int
    orders_done: Annotated[list[int], about("How many are complete, for each frame.")]
    pickers: list[PickerReplay]


class Replay(TypedDict):
    """One replication of each scenario with an average team, sampled at even intervals."""

    frame_seconds: Annotated[float, about("Frame k shows the time k * `frame_seconds`.")]
    states: Annotated[
        list[str], about("Their names. `away` is not entered or finished; `walking`, unhindered.")
    ]
    scenarios: dict[str, ScenarioReplay]


class Settings(TypedDict):
    pickers: int
    replications: int
    seed: int
    times: dict[str, float]


class SimulationDocument(TypedDict):
    settings: Settings
    scenarios: dict[str, Figures]


@dataclass(frozen=True)
class Simulation:
    """The result of `simulate`.

    Attributes:
        pickers: The size of the team.
        replications: How many were done, which is fewer than asked after a cancellation.
        seed: As given.
        times: As given, or the defaults.
        scenarios: Each scenario's `Figures` by name, `fixed_list` first.
        replay: One replication of each, to play back.
        baselines: For each plan's scenario, the name of the one that its saving is against.
    """

    pickers: int
    replications: int
    seed: int
    times: Times
    scenarios: dict[str, Figures]
    replay: Replay
    baselines: dict[str, str] = field(default_factory=dict)

    def to_dict(self) -> SimulationDocument:
        """The settings and the figures. The replay is left out, as it may run to 2 MB."""
        settings = Settings(
            pickers=self.pickers,
            replications=self.replications,
            seed=self.seed,
            times=self.times.to_dict(),
        )
        return SimulationDocument(settings=settings, scenarios=self.scenarios)
