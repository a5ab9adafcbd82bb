"""Batches of more than two, labels and the clock, on the floor."""

from datetime import datetime

import pytest
from django.utils import timezone

from lines.models import Wave
from optimisation import Demand, Problem
from tests.factories import make_wave
from tests.lines.api.contract import body
from tests.lines.api.steps import change, complete, ledger, next_task, on_the_floor, order, pick_all

# Four orders that all want a and c, so that one walk serves them best.
LINES = [(f"O{n}", sku, n) for n in (1, 2, 3, 4) for sku in "ac"]


@pytest.fixture
def cart(api, line):
    body(api.patch(f"lines/{line.pk}/", {"batch": 4, "labels": ["A1..A3", "B3..B1"]}))
    line.refresh_from_db()
    wave = make_wave(line, Problem(Demand.from_lines(LINES), tuple("abcdef")))
    assert on_the_floor(api, wave)["label"] == "Sequenced, batches of 4"
    return wave.pk


def test_a_batch_of_four_is_picked_by_label_into_four_cartons(api, cart):
    task = next_task(api, cart, "P1", position="b1")
    assert [(p["label"], p["carton"]) for p in task["picks"]] == [
        (label, carton) for label in ("A1", "A3") for carton in "ABCD"
    ]
    url, pick = f"tasks/{task['id']}", {"picker": "P1", "order": "O4", "position": "A3"}
    confirmed = body(api.post(f"{url}/picks/", {**pick, "quantity": 3}))["confirmed"]
    assert [(p["position"], p["carton"], p["quantity"]) for p in confirmed] == [(3, "D", 3)]
    assert body(api.post(f"{url}/undo/", pick))["confirmed"] == []
    refused = api.post(f"{url}/picks/", {**pick, "position": 2, "quantity": 1})
    assert "no pick at position A2" in body(refused, 400)["detail"]
    vague = api.post(f"{url}/complete/", {"picker": "P1", "shorts": [{"sku": "a", "quantity": 1}]})
    assert "Several orders want SKU a" in body(vague, 400)["detail"]

    complete(api, task, shorts=[task["picks"][2]])  # sent back as it came, label and all
    assert ledger(api, cart)["O3", "a"] == (3, 0, 3, 0, 0)
    cartons = body(api.get(f"waves/{cart}/cartons/"))["results"]
    assert {c["order"]: sum(n["quantity"] for n in c["lines"]) for c in cartons} == {
        "O1": 2,
        "O2": 4,
        "O3": 3,
        "O4": 8,
    }
    assert "O4,c,4,4,0,A3,P1" in api.get(f"waves/{cart}/picked/?format=csv").content.decode()
    assert body(api.get(f"waves/{cart}/progress/"))["positions"][3]["label"] == "B3"


@pytest.mark.parametrize(("in_hand", "letters"), [(False, "ABC"), (True, "ACD")])
def test_the_rest_of_a_batch_goes_on_when_one_order_is_cancelled(api, cart, in_hand, letters):
    if in_hand:
        next_task(api, cart, "P1")
    body(change(api, cart, cancel=["O2"]))
    task = next_task(api, cart, "P1")
    # Cartons that stand on the cart keep their letters.
    assert {p["order"]: p["carton"] for p in task["picks"]} == dict(
        zip(("O1", "O3", "O4"), letters, strict=True)
    )
    complete(api, task)
    assert {n: ledger(api, cart)[f"O{n}", "c"][1] for n in (1, 2, 3, 4)} == {1: 1, 2: 0, 3: 3, 4: 4}
    assert Wave.objects.get().status == "done"


def test_added_orders_are_batched_and_an_urgent_one_takes_its_batch_along(api, cart):
    added = [order(f"N{n}", a=1, c=1) for n in range(4)]
    body(change(api, cart, orders=added))
    body(change(api, cart, urgent=["N2"]))
    picked = [task["orders"] for task in pick_all(api, cart)]
    assert picked == [["N0", "N1", "N2", "N3"], ["O1", "O2", "O3", "O4"]]


def test_the_expected_finish_and_the_review_count_units_and_sorting(api, line, cart):
    def seconds_left():
        finish = body(api.get(f"waves/{cart}/progress/"))["expected_finish"]
        return (datetime.fromisoformat(finish) - timezone.now()).total_seconds()

    def set_times(unit, sort):
        api.patch(f"lines/{line.pk}/", {"pickers": 1, "unit_seconds": unit, "sort_seconds": sort})

    def planned_seconds():
        return 60 * body(api.get(f"waves/{cart}/review/"))["team"]["planned_minutes"]

    added = 20 * 300 + 8 * 100  # 20 units, in 8 picks
    set_times(0, 0)
    before = seconds_left()
    set_times(300, 100)
    assert seconds_left() - before == pytest.approx(added, abs=30)
    pick_all(api, cart)
    after = planned_seconds()
    set_times(0, 0)
    assert after - planned_seconds() == pytest.approx(added, abs=1)
