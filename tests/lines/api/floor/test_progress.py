from datetime import datetime

import pytest

from tests.lines.api.contract import body, refusal
from tests.lines.api.steps import complete, next_task, pick_all


@pytest.fixture
def progress(api, line, released):
    # Each of the three tasks is then 2 steps and 2 picks: 200 s.
    times = {"walk_seconds": 40, "pick_seconds": 60, "carton_seconds": 0}
    api.patch(f"lines/{line.pk}/", {"pickers": 1, **times})
    return lambda: body(api.get(f"waves/{released.pk}/progress/"))


def seconds_left(progress, clock):
    return (datetime.fromisoformat(progress()["expected_finish"]) - clock.now).total_seconds()


def test_progress_counts_tasks_and_completed_steps(api, released, task, progress):
    complete(api, task)
    open_task = next_task(api, released.pk, "P2", position=4)
    found = progress()
    assert [found[name] for name in ("tasks", "completed", "active", "distance")] == [3, 1, 1, 2]
    assert found["pickers"] == [
        {"picker": "P1", "position": 2, "completed": 1, "task": None, "stalled": False},
        {"picker": "P2", "position": 4, "completed": 0, "task": open_task["id"], "stalled": False},
    ]


def test_the_finish_follows_the_lines_times_and_then_the_pace(api, released, progress, clock):
    assert seconds_left(progress, clock) == 600
    task = next_task(api, released.pk, "P1")
    clock.advance(50)
    assert seconds_left(progress, clock) == 550
    clock.advance(350)
    complete(api, task)
    # 400 s for 200 s of work, eased by 600 s at the line's pace: 1000 / 800.
    assert seconds_left(progress, clock) == 400 * 1.25


def test_the_finish_goes_by_the_pickers_who_are_there(api, line, released, progress, clock):
    api.patch(f"lines/{line.pk}/", {"pickers": 8})
    task = next_task(api, released.pk, "P1")
    assert (progress()["team"], seconds_left(progress, clock)) == (1, 600)
    next_task(api, released.pk, "P2", position=2)
    assert (progress()["team"], seconds_left(progress, clock)) == (2, 300)
    api.post(f"tasks/{task['id']}/hand-over/", {"picker": "P3"})
    assert progress()["team"] == 2


def test_a_task_stalls_at_three_times_its_length(api, released, progress, clock):
    next_task(api, released.pk, "P1")
    clock.advance(599)
    assert not progress()["pickers"][0]["stalled"]
    clock.advance(2)
    assert progress()["pickers"][0]["stalled"]


def test_a_closed_wave_finished_when_it_closed(api, released, progress):
    pick_all(api, released.pk)
    found = progress()
    assert (found["completed"], found["active"], found["distance"]) == (3, 0, 6)
    assert found["expected_finish"] == found["closed_at"]


def test_an_unreleased_wave_has_no_progress(api, wave):
    refusal(api.get(f"waves/{wave.pk}/progress/"), 409, "not_released")
