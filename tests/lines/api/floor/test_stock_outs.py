import pytest

from tests.factories import make_wave
from tests.lines.api.contract import body, invalid, refusal
from tests.lines.api.steps import (
    change,
    complete,
    events,
    ledger,
    next_task,
    on_the_floor,
    pick_all,
)
from tests.optimisation.brute_force import problem_of

PICKED, SHORT, OPEN = (1, 1, 0, 0, 0), (1, 0, 1, 0, 0), (1, 0, 0, 0, 1)


def run_out(api, wave, sku):
    return body(api.post(f"waves/{wave.pk}/stock-outs/", {"sku": sku}))


def restock(api, wave, sku):
    return body(api.post(f"waves/{wave.pk}/restocks/", {"sku": sku}))


def skus(picks):
    return "".join(pick["sku"] for pick in picks)


def test_shorts_show_by_position_as_they_happen(api, released, task):
    api.post(
        f"tasks/{task['id']}/picks/", {"picker": "P1", "position": 2, "order": "O3", "quantity": 0}
    )
    positions = body(api.get(f"waves/{released.pk}/progress/"))["positions"]
    assert [at["short"] for at in positions] == [0, 1, 0, 0, 0, 0]


def test_tasks_wait_for_an_empty_position_and_then_go_short_without_visiting_it(api, released):
    assert run_out(api, released, "a") == run_out(api, released, "a")
    *_, last = done = pick_all(api, released.pk)
    assert [task["orders"] for task in done] == [["O2"], ["O1"], ["O3"]]
    assert (skus(last["picks"]), skus(last["shorts"])) == ("b", "a")
    assert ledger(api, released.pk)["O3", "a"] == SHORT


def test_a_task_that_waited_is_picked_whole_after_a_restock(api, released):
    run_out(api, released, "a")
    complete(api, next_task(api, released.pk, "P1"))
    assert restock(api, released, "a")["stock_outs"] == []
    pick_all(api, released.pk)
    assert set(ledger(api, released.pk).values()) == {PICKED}


def test_an_urgent_order_cannot_wait(api, released):
    run_out(api, released, "e")
    change(api, released.pk, urgent=["O1"])
    task = next_task(api, released.pk, "P1")
    assert (skus(task["picks"]), skus(task["shorts"])) == ("f", "e")
    assert complete(api, task, shorts=task["shorts"])["shorts"] == task["shorts"]


def test_an_order_for_nothing_else_is_short_only_when_all_other_work_is_done(api, line):
    wave = make_wave(line, problem_of("abcdef", "a", "c"))
    on_the_floor(api, wave)
    run_out(api, wave, "a")
    task = next_task(api, wave.pk, "P1")
    assert next_task(api, wave.pk, "P2") is None
    assert ledger(api, wave.pk)["O1", "a"] == OPEN
    complete(api, task)
    assert next_task(api, wave.pk, "P1") is None
    assert ledger(api, wave.pk) == {("O1", "a"): SHORT, ("O2", "c"): PICKED}
    assert body(api.get(f"waves/{wave.pk}/review/"))["team"]["units_short"] == 1
    assert body(api.get(f"waves/{wave.pk}/"))["status"] == "done"
    refusal(api.post(f"waves/{wave.pk}/restocks/", {"sku": "a"}), 409, "wave_closed")


def test_a_picker_who_may_have_the_units_already_is_warned_and_believed(api, released, task):
    run_out(api, released, "a")
    assert "SKU a has run out" in next_task(api, released.pk, "P1")["warnings"][0]
    complete(api, task)
    assert ledger(api, released.pk)["O3", "a"] == PICKED


def test_a_restock_makes_that_skus_shorts_open_again_once(api, released, task):
    complete(api, task, shorts=task["picks"])
    assert restock(api, released, "a") == restock(api, released, "a")
    assert [ledger(api, released.pk)["O3", sku] for sku in "ab"] == [OPEN, SHORT]
    again = [done for done in pick_all(api, released.pk) if done["orders"] == ["O3"]]
    assert [skus(done["picks"]) for done in again] == ["a"]
    assert [ledger(api, released.pk)["O3", sku] for sku in "ab"] == [PICKED, SHORT]
    assert [event["quantity"] for event in events(api, released.pk, "stock")] == [1]
    picked = api.get(f"waves/{released.pk}/picked/?format=csv").text
    assert picked.count("O3,a,") == 1


def test_a_cancelled_orders_shorts_are_not_reopened(api, released, task):
    complete(api, task, shorts=task["picks"])
    restock(api, released, "a")
    change(api, released.pk, cancel=["O3"])
    restock(api, released, "b")
    assert [ledger(api, released.pk)["O3", sku] for sku in "ab"] == [(1, 0, 0, 1, 0)] * 2


@pytest.mark.parametrize("route", ["stock-outs", "restocks"])
def test_the_sku_must_be_on_the_line(api, released, route):
    assert invalid(api.post(f"waves/{released.pk}/{route}/", {"sku": "z"}))["field"] == "sku"
