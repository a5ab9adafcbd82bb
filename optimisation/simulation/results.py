"""A finished simulation, and the one JSON form in which it is printed, stored and served."""

from dataclasses import dataclass, field
from typing import Any

from optimisation.simulation.times import Times


@dataclass(frozen=True)
class Simulation:
    """`scenarios` and `replay` are plain JSON values. `replications` counts those done.

    `scenarios` maps each name, `fixed_list` first, to the fields below. A spread is
    `{"mean", "sd"}` over the replications; other figures are means over them.

    - `minutes`: spread of the time from the first picker's entry to the last task's end.
    - `cycles`: spread of the team's distance, divided by the number of positions.
    - `distance`: spread of the team's steps.
    - `lost_minutes`: spread of the time that one picker loses to the others.
    - `picker_hours`: spread of the team's time on the line, each from entry to last task.
    - `replication_minutes`: each replication's completion time, alike in order everywhere.
    - `saving`: the fixed list's figure less this one's; null for the fixed list itself.
      `{"minutes", "picker_hours", "distance"}` are each `{"mean", "low", "high"}`, with a
      paired 95% confidence interval whose ends are null after one replication. `"share"`
      is the minutes saved as a share of the fixed list's.
    - `time_minutes`: `{"walking", "picking", "packing", "lost"}` for one picker. Together,
      times the number of pickers, they make `picker_hours`.
    - `lost_minutes_by_cause`: `{"following", "passing", "congested", "queueing"}`, which
      add up to `lost_minutes`.
    - `lost_share`: lost time as a share of the time on the line.
    - `picks_per_cycle`: for each picker, in order of entry; 0 for one who never got a task.
    - `queue_minutes`: for each position (index 0 is position 1), the team's wait to pick there.
    - `lost_minutes_by_position`: likewise, all the time that the team loses there.
    - `curve`: `[{"pickers", "minutes", "lost_share"}]` for teams of 1, 2, 3 and so on. The team
      asked for has the figures above; the others have a few replications of an average
      team. A cancelled simulation may have only some of them.

    `replay` films one replication of each scenario with an average team:
    `{"frame_seconds", "states": [name], "scenarios": {name: film}}`. Frame k shows the time
    k * `frame_seconds`. A film has:

    - `positions`: the size of its ring. `seconds`: when its wave ends, by its last frame.
    - `orders`: how many there are. `orders_done`: how many are complete, for each frame.
    - `pickers`: `[{"tenths": [int], "states": "0112..."}]`, each with one entry for a frame.
      `tenths` is the distance walked so far in tenths of a step. It never falls, so
      interpolate it linearly: `tenths / 10 % positions` is then the place on the ring,
      where 1 is position 1, and 0 is both the last position and the entry. A digit of
      `states` is an index into the names: away (not entered, or finished), walking (that
      is, isolated), picking, packing, following, passing, congested, queueing.
    """

    pickers: int
    replications: int
    seed: int
    times: Times
    scenarios: dict[str, dict[str, Any]]
    replay: dict[str, Any]
    baselines: dict[str, str] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """`{"settings": {"pickers", "replications", "seed", "times"}, "scenarios"}`.

        The replay is left out, as it may run to 2 MB: store and serve it apart.
        """
        settings = {
            "pickers": self.pickers,
            "replications": self.replications,
            "seed": self.seed,
            "times": self.times.to_dict(),
        }
        return {"settings": settings, "scenarios": self.scenarios}
