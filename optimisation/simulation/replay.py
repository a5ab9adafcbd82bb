"""Replay data: one replication of each scenario, sampled at even intervals."""

import math
from collections.abc import Mapping

import numpy as np

from optimisation.simulation.agents import AWAY, STATES
from optimisation.simulation.draws import Draws, Team
from optimisation.simulation.floor import Floor
from optimisation.simulation.results import Replay, ScenarioReplay

# A sample is one picker, or the count of orders done, in one frame. It takes at most a
# dozen bytes of JSON, so this many stay under 2 MB.
MOST_SAMPLES = 120_000
SHORTEST_FRAME_SECONDS = 0.5


def record_replay(floors: Mapping[str, Floor], draws: Draws, team: Team) -> Replay:
    """Pick the wave once in each scenario, with as many frames as the size allows."""
    seconds = {name: floor.run(draws, team).seconds for name, floor in floors.items()}
    finest = sum(seconds.values()) * (len(team.entries) + 1) / MOST_SAMPLES
    interval = math.ceil(finest / SHORTEST_FRAME_SECONDS) * SHORTEST_FRAME_SECONDS
    return {
        "frame_seconds": interval,
        "states": list(STATES),
        "scenarios": {
            name: _record(floor, draws, team, math.ceil(seconds[name] / interval) + 1, interval)
            for name, floor in floors.items()
        },
    }


def _record(floor: Floor, draws: Draws, team: Team, frames: int, interval: float) -> ScenarioReplay:
    outcome = floor.run(draws, team, frames, interval)
    clock = np.arange(frames) * interval
    states = outcome.frames["state"]
    finished = (states == AWAY) & (clock >= team.entries[:, None])
    steps = np.where(finished, outcome.pickers["steps"][:, None], outcome.frames["steps"])
    order_ends = np.sort(outcome.tasks["ended"][floor.order_tasks])
    return {
        "positions": floor.workload.size,
        "seconds": round(outcome.seconds, 1),
        "orders": len(order_ends),
        "orders_done": np.searchsorted(order_ends, clock, side="right").tolist(),
        "pickers": [
            {"tenths": tenths.tolist(), "states": "".join(map(str, digits.tolist()))}
            for tenths, digits in zip(np.rint(steps * 10).astype(int), states, strict=True)
        ],
    }
