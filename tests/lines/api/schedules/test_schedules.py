from collections import Counter
from datetime import datetime

import pytest

from lines.models import DraftedWave, Run, RunKind, Wave
from lines.services.jobs import JOBS
from lines.services.runs import execution, leases, queue
from lines.services.scheduling import stages
from tests.factories import work_off
from tests.lines.api.contract import body, invalid, refusal
from tests.lines.api.schedules.steps import add, branches, dates, pending, scheduled
from tests.lines.api.steps import order, pick_all, stored_lines

# Each task of the usual wave, of two steps and two picks of one unit, then takes half an hour.
SLOW = {
    "pickers": 1,
    "walk_seconds": 60,
    "pick_seconds": 600,
    "unit_seconds": 240,
    "carton_seconds": 0,
}
SKUS = [f"s{n:02}" for n in range(18)]  # three waves of six


@pytest.fixture
def backlog(api, centre, line, shift):
    due = [{"sku": sku, "due": "2027-01-08"} for sku in SKUS]
    body(add(api, centre, *branches(SKUS), skus=due))
    return pending()


@pytest.fixture
def schedule(api, centre, backlog):
    return scheduled(api, centre)


def accept(api, schedule, **more):
    return api.post(f"schedules/{schedule['id']}/accept/", more)


def in_waves(api):
    lines = (line for wave in Wave.objects.all() for line in stored_lines(api, wave.pk))
    return sum((Counter({(code, sku): units}) for code, sku, units in lines), Counter())


def test_a_schedule_holds_every_sku_once_and_takes_none_from_the_backlog(line, backlog, schedule):
    waves = schedule["result"]["waves"]
    assert sorted(sku for wave in waves for sku in wave["skus"]) == SKUS
    assert {wave["line"] for wave in waves} == {line.pk}
    assert [waves[0][name] for name in ("build_start", "start")] == [
        "2027-01-04T06:00:00+02:00",
        "2027-01-04T07:00:00+02:00",
    ]
    assert (pending(), schedule["outdated"]) == (backlog, False)
    assert Run.objects.filter(kind=RunKind.SCHEDULED_WAVE, status="succeeded").count() == 3
    assert not DraftedWave.objects.exists()


def test_a_start_without_an_offset_is_local_and_a_lines_building_time_counts(
    api, centre, line, backlog
):
    api.patch(f"lines/{line.pk}/", {"build_minutes": 90})
    first = scheduled(api, centre, start="2027-01-05T09:00")["result"]["waves"][0]
    assert first["start"] == "2027-01-05T11:00:00+02:00"  # with the break


def test_a_sku_that_is_yet_to_arrive_waits(api, centre, line, shift):
    add(api, centre, order("B1", now=1, later=1), skus=[{"sku": "later", "received": "2027-01-18"}])
    schedule = scheduled(api, centre)
    built = {w["skus"][0]: w["build_start"][:10] for w in schedule["result"]["waves"]}
    assert built == {"now": "2027-01-04", "later": "2027-01-18"}
    [accepted] = body(accept(api, schedule))["accepted"]
    api.delete(f"waves/{accepted['wave']}/")
    api.delete(f"backlog/{centre.backlog.get(sku__code='now').pk}/")
    assert "SKU now" in refusal(accept(api, schedule), 409, "backlog_changed")["message"]


def test_accepting_moves_the_next_wave_once_with_its_layout(api, backlog, schedule):
    answers = [body(accept(api, schedule))["accepted"] for _ in range(2)]
    [made], first = answers[0], schedule["result"]["waves"][0]
    assert (answers[1], made["number"]) == (answers[0], 1)
    assert {sku for _, sku in in_waves(api)} == set(first["skus"])
    assert (in_waves(api) + pending(), in_waves(api) & pending()) == (backlog, {})
    work_off()
    plan = Wave.objects.get().plan
    assert (list(plan.load().layout), plan.label) == (first["layout"], "Arranged and sequenced")
    assert plan.distance == first["distance"]


def test_the_next_wave_can_be_accepted_once_the_last_is_released(api, schedule):
    accept(api, schedule)
    work_off()
    body(api.post(f"plans/{Wave.objects.get().plan_id}/release/"))
    assert [made["number"] for made in body(accept(api, schedule))["accepted"]] == [1, 2]
    invalid(accept(api, schedule, waves=[4]))


def test_deleting_an_accepted_wave_puts_it_back_with_its_dates(api, backlog, schedule, monday):
    before = dates(api)
    [made] = body(accept(api, schedule, waves=[2]))["accepted"]
    monday.advance(86400)
    assert api.delete(f"waves/{made['wave']}/").status_code == 204
    assert (pending(), dates(api)) == (backlog, before)
    assert body(api.get(f"schedules/{schedule['id']}/"))["outdated"]


def test_scheduling_again_leaves_an_accepted_wave_its_line(api, centre, schedule):
    first = schedule["result"]["waves"][0]
    accept(api, schedule)
    again = scheduled(api, centre)["result"]["waves"]
    assert sorted(sku for wave in again for sku in wave["skus"]) == sorted(
        {*SKUS} - {*first["skus"]}
    )
    assert again[0]["build_start"] >= first["end"]
    refusal(accept(api, schedule, waves=[2]), 409, "schedule_replaced")


def test_scheduling_again_waits_for_the_wave_that_is_being_picked(
    api, centre, line, released, backlog
):
    body(api.patch(f"lines/{line.pk}/", SLOW))
    assert scheduled(api, centre)["result"]["waves"][0]["build_start"][11:16] == "07:30"
    pick_all(api, released.pk)
    assert scheduled(api, centre)["result"]["waves"][0]["build_start"][11:16] == "06:00"


@pytest.mark.parametrize("change", ["orders", "shift", "line"])
def test_a_change_marks_the_schedule(api, centre, line, shift, schedule, change):
    {
        "orders": lambda: add(api, centre, order("B9", new=1)),
        "shift": lambda: api.patch(f"shifts/{shift['id']}/", {"pickers": 3}),
        "line": lambda: api.patch(f"lines/{line.pk}/", {"locations": 7}),
    }[change]()
    assert body(api.get(f"schedules/{schedule['id']}/"))["outdated"]
    assert accept(api, schedule).status_code == (409 if change == "line" else 200)


def test_what_is_missing_is_named(api, centre, people):
    ask = {"dc": centre.pk}
    refusal(api.post("schedules/", ask), 409, "no_lines")
    centre.lines.create(code="L1", locations=6)
    refusal(api.post("schedules/", ask), 409, "no_shifts")
    wrong = invalid(
        api.post("shifts/", {**ask, "hours": "06:00-14:00 break 15:00-16:00", "pickers": 2})
    )
    assert (wrong["field"], "does not lie within" in wrong["message"]) == ("hours", True)
    centre.shifts.create(hours="06:00-14:00", pickers=2)
    refusal(api.post("schedules/", ask), 409, "empty_backlog")


def before_its_first_wave(monkeypatch, act):
    """Do this once the schedule's run has queued its waves."""
    share = stages._share_the_arranging

    def interrupted(run, *rest):
        monkeypatch.setattr(stages, "_share_the_arranging", share)
        act(run)
        share(run, *rest)

    monkeypatch.setattr(stages, "_share_the_arranging", interrupted)


def test_another_worker_takes_a_share_of_the_waves(api, centre, backlog, monkeypatch):
    before_its_first_wave(monkeypatch, lambda _: execution.take_next_run("another", JOBS))
    assert len(scheduled(api, centre)["result"]["waves"]) == 3
    parts = Run.objects.filter(kind=RunKind.SCHEDULED_WAVE).order_by("pk")
    assert [part.worker for part in parts] == ["another", "test worker", "test worker"]


def test_a_run_that_lost_its_worker_goes_on_from_its_draft(api, centre, backlog, monkeypatch):
    before_its_first_wave(monkeypatch, lambda run: leases.recover_from(run.worker, graceful=False))
    assert len(scheduled(api, centre)["result"]["waves"]) == 3
    assert Run.objects.get(kind=RunKind.SCHEDULE).attempt == 2
    assert Run.objects.filter(kind=RunKind.SCHEDULED_WAVE).count() == 3


def test_a_wave_whose_run_was_cancelled_is_still_scheduled(api, centre, backlog, monkeypatch):
    before_its_first_wave(monkeypatch, lambda _: queue.cancel(Run.objects.first()))
    assert len(scheduled(api, centre)["result"]["waves"]) == 3
    refusal(api.post(f"runs/{Run.objects.get(status='cancelled').pk}/retry/"), 409, "part_of_run")


def test_stopping_keeps_a_whole_schedule_and_stops_its_waves(api, centre, backlog):
    asked = body(api.post("schedules/", {"dc": centre.pk, "time_limit": 600}), 202)
    run = leases.claim("a worker")
    stages.compute(run, lambda: True, lambda share: None)(run)
    waves = body(api.get(f"schedules/{asked['schedule']}/"))["result"]["waves"]
    assert sorted(sku for wave in waves for sku in wave["skus"]) == SKUS
    assert {part.status for part in Run.objects.filter(kind=RunKind.SCHEDULED_WAVE)} == {
        "cancelled"
    }


def test_a_newer_request_stops_the_older(api, centre, backlog):
    older = body(api.post("schedules/", {"dc": centre.pk}), 202)
    scheduled(api, centre)
    assert body(api.get(f"runs/{older['id']}/"))["status"] == "cancelled"


class TestTheExpectedFinish:
    """One picker, and three tasks of half an hour each."""

    @pytest.fixture
    def progress(self, api, line, shift, released):
        body(api.patch(f"lines/{line.pk}/", SLOW))
        return lambda: body(api.get(f"waves/{released.pk}/progress/"))

    def finish(self, progress, centre):
        moment = datetime.fromisoformat(progress()["expected_finish"])
        return f"{moment.astimezone(centre.zone):%a %H:%M}"

    def test_it_counts_breaks_nights_and_weekends(self, centre, progress, monday):
        monday.advance(3 * 3600)
        assert self.finish(progress, centre) == "Mon 11:00"
        monday.advance((4 * 24 + 4) * 3600)
        assert self.finish(progress, centre) == "Mon 06:30"  # one hour on Friday

    def test_a_task_held_over_night_is_neither_slow_nor_stalled(
        self, api, released, progress, monday
    ):
        monday.advance(7.75 * 3600)
        task = body(api.post(f"waves/{released.pk}/next/", {"picker": "P1"}))
        monday.advance(16.5 * 3600)
        assert not progress()["pickers"][0]["stalled"]
        api.post(f"tasks/{task['id']}/complete/", {"picker": "P1"})
        assert self.finish(progress, released.centre) == "Tue 07:15"  # at the line's own pace
