"""A wave that 0.1.0 had half picked goes on after the upgrade."""

import json
import sqlite3
from contextlib import closing

import pytest

from tests.compatibility.record import BASELINES
from tests.compatibility.test_stored_data import contents, load, server_on

pytestmark = pytest.mark.own_database
RELEASED = BASELINES / "0.1.0"
WAVE, DONE, IN_HAND = 2, 4, 6  # the dump's half-picked wave, and two of its six tasks
SHORT = {"position": 2, "sku": "HOOD101-PINK-S", "quantity": 3, "order": "B0005"}


def test_a_client_written_for_0_1_0_finishes_a_wave_that_it_had_half_picked(tmp_path):
    path = load(RELEASED, tmp_path / "data/db.sqlite3")
    with closing(sqlite3.connect(path)) as old, old:
        old.execute("UPDATE lines_task SET shorts = ? WHERE id = ?", [json.dumps([SHORT]), DONE])
        old.execute("UPDATE lines_picker SET name = 'p2' WHERE id = 2")  # beside P2, as it allowed
    planned = {
        row["id"]: row["picks"] for row in contents(path)["lines_task"] if row["release_id"] == 2
    }

    with server_on(RELEASED, tmp_path) as server:
        repeat = server.post(f"tasks/{DONE}/complete/", picker="p2", shorts=[SHORT])
        assert (repeat["shorts"], repeat["warnings"]) == ([{**SHORT, "carton": "A"}], [])
        given = {}
        while task := server.post(f"waves/{WAVE}/next/", picker="P2"):
            given[task["id"]] = [[p[key] for key in SHORT] for p in task["picks"]]
            assert server.post(f"tasks/{task['id']}/complete/", picker="P2")["state"] == "done"
        assert next(iter(given)) == IN_HAND
        assert {pk: sorted(picks) for pk, picks in given.items()} == {
            pk: sorted(picks) for pk, picks in planned.items() if pk != DONE
        }
        assert server.get(f"waves/{WAVE}/")["status"] == "done"

        units = sum(pick[2] for picks in planned.values() for pick in picks)
        assert server.get(f"waves/{WAVE}/review/")["units"] == {
            "ordered": units,
            "picked": units - 3,
            "short": 3,
            "cancelled": 0,
            "open": 0,
        }
        events = server.get(f"waves/{WAVE}/events/")["results"]
        assert [event["number"] for event in events] == list(range(1, 15))
        assert [event["kind"] for event in events] == [
            "wave.released",
            *["task.started", "task.done"] * 6,
            "wave.closed",
        ]
