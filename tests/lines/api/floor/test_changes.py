import pytest

from lines.models import AuditEvent
from tests.factories import generated_wave, make_wave
from tests.lines.api.contract import body, invalid, refusal
from tests.lines.api.steps import (
    change,
    complete,
    events,
    ledger,
    next_task,
    on_the_floor,
    order,
    pick_all,
    stored_lines,
)
from tests.optimisation.brute_force import problem_of

PICKED, CANCELLED, OPEN = (1, 1, 0, 0, 0), (1, 0, 0, 1, 0), (1, 0, 0, 0, 1)


def picked_orders(api, wave):
    return [task["orders"] for task in pick_all(api, wave.pk)]


@pytest.fixture
def paired(api, line):
    """O1 with O2 at a and b, and O3 with O4 at d and e. A pair takes at most 5 units."""
    api.patch(f"lines/{line.pk}/", {"pairs": True, "pair_units": 5})
    wave = make_wave(line, problem_of("abcdef", "ab", "ab", "de", "de"))
    on_the_floor(api, wave)
    return wave


def test_a_cancelled_order_is_not_picked_and_the_record_says_who_and_why(api, released):
    made = body(change(api, released.pk, cancel=["O2"], reason="Branch shut"))
    assert (made["cancelled"], made["revision"]) == (["O2"], 1)
    assert picked_orders(api, released) == [["O3"], ["O1"]]
    assert [ledger(api, released.pk)[line] for line in (("O2", "c"), ("O3", "a"))] == [
        CANCELLED,
        PICKED,
    ]
    [event] = events(api, released.pk, "order")
    assert (event["order"], event["by"], event["reason"]) == ("O2", "planner", "Branch shut")
    assert AuditEvent.objects.get(action="changed orders").detail["reason"] == "Branch shut"
    assert body(api.get(f"waves/{released.pk}/"))["status"] == "done"


def test_a_repeat_changes_nothing_even_when_the_wave_has_been_picked(api, released):
    wanted = {"cancel": ["O2"], "orders": [order("N", a=2), order("O1", f=3)], "urgent": ["N"]}
    first = body(change(api, released.pk, **wanted))
    assert [first[name] for name in ("added", "replaced", "hurried")] == [["N"], ["O1"], ["N"]]
    for go_on in (
        lambda: None,
        lambda: next_task(api, released.pk, "P1"),
        lambda: pick_all(api, released.pk),
    ):
        go_on()
        again = body(change(api, released.pk, **wanted))
        assert [again.pop("revision"), *again.values()] == [1, [], [], [], [], []]
    assert len(events(api, released.pk, "order")) == 4


def test_a_replaced_order_is_picked_as_it_now_stands(api, released):
    body(change(api, released.pk, orders=[order("O1", a=4, f=2)]))
    pick_all(api, released.pk)
    own = {sku: units for (code, sku), units in ledger(api, released.pk).items() if code == "O1"}
    assert own == {"a": (4, 4, 0, 0, 0), "f": (2, 2, 0, 0, 0)}
    [event] = events(api, released.pk, "order.replaced")
    assert [line["sku"] for line in event["before"]] == ["e", "f"]


def test_a_cancellation_is_undone_by_sending_the_order_again(api, released):
    change(api, released.pk, cancel=["O2"])
    refusal(change(api, released.pk, urgent=["O2"]), 409, "order_cancelled")
    body(change(api, released.pk, orders=[order("O2", c=1, d=1)]))
    pick_all(api, released.pk)
    assert set(ledger(api, released.pk).values()) == {PICKED}


def test_urgent_orders_go_to_the_next_free_pickers_in_turn(api, released, task):
    change(api, released.pk, urgent=["O1"])
    change(api, released.pk, orders=[order("N", b=1)], urgent=["N"])
    given = [next_task(api, released.pk, name) for name in "XYZ"]
    assert [(t["orders"], t["urgent"]) for t in given] == [
        (["O1"], True),
        (["N"], True),
        (["O2"], False),
    ]


def test_a_picker_is_told_what_to_put_back_of_an_order_cancelled_in_hand(api, released, task):
    assert "hands of P1" in body(change(api, released.pk, cancel=["O3"]))["warnings"][0]
    told = next_task(api, released.pk, "P1")
    assert (told["id"], told["picks"], told["put_back"]) == (task["id"], [], task["picks"])
    done = complete(api, task, shorts=[{"sku": "b", "quantity": 1}])
    assert (done["state"], done["put_back"]) == ("cancelled", task["picks"][:1])
    assert "Order O3 is cancelled" in done["warnings"][0]
    assert ledger(api, released.pk)["O3", "b"] == CANCELLED
    assert picked_orders(api, released) == [["O2"], ["O1"]]


def test_an_order_cancelled_in_a_pair_in_hand_leaves_its_partner_its_carton(api, paired):
    task = next_task(api, paired.pk, "P1")
    change(api, paired.pk, cancel=["O1"])
    done = complete(api, task)
    assert {(pick["order"], pick["carton"]) for pick in done["picks"]} == {("O2", "B")}
    assert {(pick["order"], pick["carton"]) for pick in done["put_back"]} == {("O1", "A")}
    assert [ledger(api, paired.pk)[code, "a"] for code in ("O1", "O2")] == [CANCELLED, PICKED]


def test_an_order_that_loses_its_partner_is_paired_again(api, paired):
    body(change(api, paired.pk, cancel=["O1"], orders=[order("N", a=1, b=1)]))
    assert sorted(picked_orders(api, paired)) == [["O2", "N"], ["O3", "O4"]]


def test_a_replacement_that_breaks_the_cap_splits_its_pair(api, paired):
    body(change(api, paired.pk, orders=[order("O1", a=2, b=2)]))
    assert sorted(picked_orders(api, paired)) == [["O1"], ["O2"], ["O3", "O4"]]


def test_an_order_in_a_pair_is_hurried_with_its_partner(api, paired):
    change(api, paired.pk, urgent=["O4"])
    assert next_task(api, paired.pk, "P1")["orders"] == ["O3", "O4"]


def test_both_orders_of_a_pair_can_go_at_once(api, paired):
    body(change(api, paired.pk, cancel=["O1", "O2", "O3", "O4"]))
    assert set(ledger(api, paired.pk).values()) == {CANCELLED}
    assert body(api.get(f"waves/{paired.pk}/"))["status"] == "done"


@pytest.mark.parametrize(
    ("wrong", "status", "cause"),
    [
        ({"orders": [order("N", z=1)]}, 400, "orders"),
        ({"orders": [order("N", a=0)]}, 400, "orders"),
        ({"urgent": ["O9"]}, 400, "urgent[0]"),
        ({"urgent": ["O1"]}, 400, "cancel"),
        ({"cancel": ["O1", "O3"]}, 409, "order_done"),
        ({"urgent": ["O3"]}, 409, "order_done"),
        ({"orders": [order("O3", a=1, b=1)]}, 409, "order_done"),
        ({"orders": [order("O2", a=1)]}, 409, "order_in_hand"),
    ],
)
def test_a_change_is_all_or_nothing(api, released, task, wrong, status, cause):
    complete(api, task)
    next_task(api, released.pk, "P1")
    before = ledger(api, released.pk), events(api, released.pk)
    response = change(api, released.pk, **{"cancel": ["O1"], **wrong})
    if status == 400:
        assert invalid(response)["field"] == cause
    else:
        refusal(response, status, cause)
    assert (ledger(api, released.pk), events(api, released.pk)) == before


def test_the_pending_work_is_sequenced_again(api, line):
    wave = make_wave(line, problem_of("abcdef", "cd"))
    on_the_floor(api, wave)
    change(api, wave.pk, orders=[order("N1", e=1, f=1), order("N2", a=1, b=1)])
    assert sum(task["distance"] for task in pick_all(api, wave.pk)) == 6  # one lap
    assert body(api.get(f"waves/{wave.pk}/progress/"))["planned_distance"] == 6


def test_the_units_to_stock_follow_and_no_position_runs_dry(api, line):
    line.locations = 16
    wave = generated_wave(line, orders=30, picks=3)
    plan = on_the_floor(api, wave, duplicates=4)
    added = [order(f"N{n}", **{sku: 2}) for n, sku in enumerate(filter(None, plan["layout"]))]
    body(change(api, wave.pk, cancel=["B0001", "B0002"], orders=added))
    stock = [at["stock"] for at in body(api.get(f"waves/{wave.pk}/progress/"))["positions"]]
    sheet = api.get(f"plans/{plan['id']}/build-sheet/?format=csv").text.splitlines()[1:]
    assert [int(row.split(",")[-2]) for row in sheet] == stock != plan["stock"]
    for task in pick_all(api, wave.pk):
        for pick in task["picks"]:
            assert plan["layout"][pick["position"] - 1] == pick["sku"]
            stock[pick["position"] - 1] -= pick["quantity"]
    assert set(stock) == {0}


def test_changes_outlast_a_withdrawal_and_the_events_count_on(api, released):
    change(api, released.pk, cancel=["O2"], orders=[order("N", a=2), order("O3", b=5)])
    assert body(api.post(f"waves/{released.pk}/withdraw/"))["status"] == "new"
    assert stored_lines(api, released.pk) == [
        ("O1", "e", 1),
        ("O1", "f", 1),
        ("O3", "b", 5),
        ("N", "a", 2),
    ]
    on_the_floor(api, released)
    history = events(api, released.pk)
    assert [event["number"] for event in history] == [1, 2, 3, 4, 5, 6]
    assert [event["kind"] for event in history[-2:]] == ["wave.withdrawn", "wave.released"]
    assert body(api.get(f"waves/{released.pk}/events/?after=4"))["results"] == history[4:]


def test_a_wave_that_is_not_being_picked_takes_no_changes(api, wave, plan):
    refusal(change(api, wave.pk, cancel=["O1"]), 409, "not_released")
    api.post(f"plans/{plan.pk}/release/")
    pick_all(api, wave.pk)
    refusal(change(api, wave.pk, orders=[order("N", a=1)]), 409, "wave_closed")
