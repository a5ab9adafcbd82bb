"""Confirming single picks, handing a task over with them, and correcting them afterwards."""

from datetime import datetime, timedelta

import pytest

from lines.models import Pick
from tests.lines.api.contract import body, invalid, refusal
from tests.lines.api.steps import complete, events, ledger, next_task, pick_all

PICKED, SHORT = (1, 1, 0, 0, 0), (1, 0, 1, 0, 0)


def confirm(api, task, **changes):
    pick = {"picker": "P1", "position": 1, "order": "O3", "quantity": 1, **changes}
    return api.post(f"tasks/{task['id']}/picks/", pick)


def hand_over(api, task, picker):
    return api.post(f"tasks/{task['id']}/hand-over/", {"picker": picker, "reason": "New shift"})


def correct(api, task, *shorts):
    return api.post(f"tasks/{task['id']}/correct/", {"shorts": shorts})


def test_a_pick_is_confirmed_once_and_completing_keeps_its_short(api, released, task):
    assert body(confirm(api, task, quantity=0)) == body(confirm(api, task, quantity=0))
    assert len(events(api, released.pk, "pick")) == 1
    complete(api, task)
    assert [ledger(api, released.pk)["O3", sku] for sku in "ab"] == [SHORT, PICKED]
    body(confirm(api, task, quantity=0))
    refusal(confirm(api, task, quantity=1), 409, "task_done")


@pytest.mark.parametrize("wrong", [{"position": 3}, {"order": "O1"}, {"quantity": 2}])
def test_a_pick_that_the_task_lacks_is_refused(api, task, wrong):
    assert [invalid(confirm(api, task, **wrong))["field"]] == list(wrong)


@pytest.mark.parametrize(("claimed", "stored"), [(20, 20), (-500, 0), (500, 60)])
def test_a_picks_own_time_is_kept_within_its_task(api, released, clock, claimed, stored):
    task = next_task(api, released.pk, "P1")
    start = datetime.fromisoformat(task["started_at"])
    clock.advance(60)
    body(confirm(api, task, at=start + timedelta(seconds=claimed)))
    assert Pick.objects.get(sku="a").at == start + timedelta(seconds=stored)


def test_a_task_is_handed_over_with_its_progress(api, released, task):
    confirm(api, task)
    taken = body(hand_over(api, task, "P2"))
    assert body(hand_over(api, task, "p2")) == taken == next_task(api, released.pk, "P2")
    assert (taken["picker"], taken["confirmed"]) == ("P2", task["picks"][:1])
    refusal(api.post(f"tasks/{task['id']}/complete/", {"picker": "P1"}), 409, "not_your_task")
    complete(api, taken)
    assert dict(Pick.objects.filter(order="O3").values_list("sku", "picker")) == {
        "a": "P1",
        "b": "P2",
    }
    [event] = events(api, released.pk, "task.handed_over")
    assert (event["previous_picker"], event["picker"], event["reason"]) == ("P1", "P2", "New shift")


def test_only_an_open_task_goes_over_and_only_to_free_hands(api, released, task):
    other = next_task(api, released.pk, "P2")
    refusal(hand_over(api, task, "P2"), 409, "picker_busy")
    api.post(f"tasks/{other['id']}/return/")
    refusal(hand_over(api, other, "P3"), 409, "not_in_hand")
    complete(api, task)
    refusal(hand_over(api, task, "P3"), 409, "task_done")


def test_a_done_tasks_shorts_are_replaced_even_after_the_wave_has_closed(api, released, task):
    a, b = task["picks"]
    refusal(correct(api, task), 409, "task_not_done")
    complete(api, task, shorts=[a])
    pick_all(api, released.pk)
    assert body(correct(api, task, b))["shorts"] == body(correct(api, task, b))["shorts"] == [b]
    assert [ledger(api, released.pk)["O3", sku] for sku in "ab"] == [PICKED, SHORT]
    [event] = events(api, released.pk, "task.corrected")
    assert [event[side][0]["sku"] for side in ("before", "shorts")] == ["a", "b"]
    assert invalid(correct(api, task, {**a, "quantity": 2}))["field"] == "shorts[0]"
    api.post(f"waves/{released.pk}/carry-over/")
    assert "does not change" in body(correct(api, task))["warnings"][0]


def test_a_short_that_never_was_is_not_fetched_again(api, released, task):
    complete(api, task, shorts=task["picks"][:1])
    api.post(f"waves/{released.pk}/restocks/", {"sku": "a"})
    body(correct(api, task))
    assert [done["orders"] for done in pick_all(api, released.pk)] == [["O2"], ["O1"]]
    assert set(ledger(api, released.pk).values()) == {PICKED}


def test_a_short_that_has_been_made_good_cannot_be_denied(api, released, task):
    complete(api, task, shorts=task["picks"][:1])
    api.post(f"waves/{released.pk}/restocks/", {"sku": "a"})
    pick_all(api, released.pk)
    refusal(correct(api, task), 409, "already_reopened")
