import pytest

from lines.models import Delivery, PickingLine, Wave, Webhook
from tests.factories import make_plan, make_wave
from tests.lines.api.contract import body, invalid, refusal, upload
from tests.lines.api.steps import complete, events, ledger, next_task, pick_all, stored_lines

LEFT = [("O1", "e", 1), ("O1", "f", 1), ("O2", "d", 1), ("O3", "b", 1)]


def close(api, wave):
    return api.post(f"waves/{wave.pk}/close/", {"reason": "The truck left"})


@pytest.fixture
def in_hand(api, released, task):
    """O3 is done with b short, and of O2, in hand, c is confirmed. O1 is pending."""
    complete(api, task, shorts=[{"sku": "b", "quantity": 1}])
    task = next_task(api, released.pk, "P1")
    pick = {"picker": "P1", "position": 3, "order": "O2", "quantity": 1}
    return body(api.post(f"tasks/{task['id']}/picks/", pick))


def test_closing_early_frees_the_line_at_once(api, line, released, in_hand):
    following = make_plan(make_wave(line))
    busy = refusal(api.post(f"plans/{following.pk}/release/"), 409, "line_busy")
    assert "close it early" in busy["message"]
    closed = body(close(api, released))
    assert (closed["status"], closed["closed_early"]) == ("done", True)
    assert body(close(api, released)) == closed
    body(api.post(f"plans/{following.pk}/release/"))
    [event] = events(api, released.pk, "wave.closed_early")
    assert (event["by"], event["reason"]) == ("planner", "The truck left")


def test_a_reason_is_needed_and_a_finished_wave_was_not_closed_early(api, released):
    assert invalid(api.post(f"waves/{released.pk}/close/"))["field"] == "reason"
    pick_all(api, released.pk)
    assert not body(close(api, released))["closed_early"]
    refusal(api.post(f"waves/{released.pk}/carry-over/"), 409, "no_remainder")


def test_pickers_are_told_at_their_next_call(api, released, task, in_hand):
    close(api, released)
    told = refusal(
        api.post(f"tasks/{in_hand['id']}/complete/", {"picker": "P1"}), 409, "wave_closed"
    )
    assert "Put back" in told["message"]
    assert next_task(api, released.pk, "P1") is None
    complete(api, task, shorts=[{"sku": "b", "quantity": 1}])  # a late repeat is still one


def test_what_was_never_picked_is_open_and_not_short(api, released, in_hand):
    close(api, released)
    review = body(api.get(f"waves/{released.pk}/review/"))
    assert review["units"] == {"ordered": 6, "picked": 2, "short": 1, "cancelled": 0, "open": 3}
    assert review["team"]["units_short"] == 1
    assert ledger(api, released.pk)["O2", "d"] == (1, 0, 0, 0, 1)
    rows = api.get(f"waves/{released.pk}/ledger/?format=csv").text.splitlines()
    assert rows[:3] == [
        "order,sku,ordered,picked,short,cancelled,open",
        "O3,a,1,1,0,0,0",
        "O3,b,1,0,1,0,0",
    ]


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_the_remainder_imports_as_just_what_is_left(api, line, released, in_hand, format):
    close(api, released)
    file = upload(
        f"left.{format}", api.get(f"waves/{released.pk}/remainder/?format={format}").content
    )
    again = body(api.post("waves/", {"line": line.pk, "orders": file}, format="multipart"), 201)
    assert sorted(stored_lines(api, again["id"])) == LEFT


def test_the_remainder_becomes_one_new_wave_on_the_layout_that_stands(api, released, in_hand):
    url = f"waves/{released.pk}/carry-over/"
    refusal(api.post(url), 409, "wave_open")
    close(api, released)
    new = body(api.post(url))
    assert body(api.post(url)) == new
    assert (sorted(stored_lines(api, new["id"])), new["layout"]) == (LEFT, list("abcdef"))
    plan = make_plan(Wave.objects.get(pk=new["id"]))
    assert body(api.post(f"plans/{plan.pk}/release/"))["warnings"] == []


def test_a_remainder_that_was_deleted_can_be_made_again_on_another_line(api, centre, released):
    close(api, released)
    url = f"waves/{released.pk}/carry-over/"
    api.delete(f"waves/{body(api.post(url))['id']}/")
    other = PickingLine.objects.create(centre=centre, code="L2", locations=9)
    new = body(api.post(url, {"line": other.pk}))
    assert (new["line"], new["layout"], new["units"]) == (other.pk, None, 6)


def test_only_receivers_that_ask_hear_of_tasks_stock_outs_and_early_closes(
    api, centre, released, task
):
    asked = ["task.done", "stock.out", "wave.closed_early"]
    usual = Webhook.objects.create(centre=centre, url="http://127.0.0.1/usual")
    keen = Webhook.objects.create(centre=centre, url="http://127.0.0.1/keen", events=asked)
    complete(api, task, shorts=[{"sku": "b", "quantity": 1}])
    api.post(f"waves/{released.pk}/stock-outs/", {"sku": "b"})
    close(api, released)
    [closed] = Delivery.objects.filter(webhook=usual)
    assert (closed.event, closed.payload["data"]["closed_early"]) == ("wave.closed", True)
    done, out, early = (d.payload for d in Delivery.objects.filter(webhook=keen).order_by("pk"))
    assert [payload["event"] for payload in (done, out, early)] == asked
    assert done["data"]["shorts"] == [{"order": "O3", "sku": "b", "quantity": 1}]
    assert (out["data"]["sku"], early["data"]["reason"]) == ("b", "The truck left")
