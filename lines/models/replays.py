"""How a replay is stored: as compressed JSON, in about a seventh of its size.

Its running totals are stored as their increases, which repeat and so compress twice as well.
Migration 0012 writes this form too, so it must stay readable.
"""

import json
import zlib
from collections.abc import Callable, Iterable
from itertools import accumulate, pairwise

from optimisation.simulation.results import Replay, ScenarioReplay


def pack(replay: Replay) -> bytes:
    text = json.dumps(_recoded(replay, _increases), separators=(",", ":"))
    return zlib.compress(text.encode())


def unpack(packed: bytes | memoryview) -> Replay:
    return _recoded(json.loads(zlib.decompress(packed)), accumulate)


def _increases(totals: list[int]) -> Iterable[int]:
    return (after - before for before, after in pairwise([0, *totals]))


def _recoded(replay: Replay, recode: Callable[[list[int]], Iterable[int]]) -> Replay:
    scenarios: dict[str, ScenarioReplay] = {}
    for name, scenario in replay["scenarios"].items():
        scenarios[name] = {
            **scenario,
            "orders_done": list(recode(scenario["orders_done"])),
            "pickers": [{**p, "tenths": list(recode(p["tenths"]))} for p in scenario["pickers"]],
        }
    return {**replay, "scenarios": scenarios}
