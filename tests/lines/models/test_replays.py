import json
import zlib

from lines.models import replays


def test_a_replay_is_stored_as_increases_and_comes_back_whole():
    picker = {"tenths": [5, 5, 30], "states": "121"}
    replay = {"frame_seconds": 0.5, "scenarios": {"a": {"orders_done": [], "pickers": [picker]}}}
    packed = replays.pack(replay)
    stored = json.loads(zlib.decompress(packed))
    assert stored["scenarios"]["a"]["pickers"][0]["tenths"] == [5, 0, 25]
    assert replays.unpack(packed) == replay
