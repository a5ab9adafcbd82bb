import pytest

from lines.models import Delivery, PickingLine, Webhook
from optimisation import Demand, Problem
from tests.factories import make_wave
from tests.lines.api.contract import body, invalid, refusal
from tests.lines.api.steps import change, complete, next_task, on_the_floor, pick_all

LINES = [("O1", "a", 5), ("O1", "c", 2), ("O2", "e", 3)]


@pytest.fixture
def floor(api, line):
    wave = make_wave(line, Problem(Demand.from_lines(LINES), tuple("abcdef")))
    on_the_floor(api, wave)
    return wave


@pytest.fixture
def task(api, floor):
    return next_task(api, floor.pk, "P1")


def start(api, task, carton, **part):
    given = {"picker": task["picker"], "order": task["orders"][0], "carton": carton, **part}
    return api.post(f"tasks/{task['id']}/cartons/", given)


def confirm(api, task, position, quantity):
    given = {"picker": "P1", "order": "O1", "position": position, "quantity": quantity}
    return body(api.post(f"tasks/{task['id']}/picks/", given))


def contents(api, wave, query=""):
    rows = body(api.get(f"waves/{wave.pk}/cartons/{query}"))["results"]
    return {row["carton"]: {line["sku"]: line["quantity"] for line in row["lines"]} for row in rows}


def test_a_client_that_knows_nothing_of_cartons_gets_them_numbered(api, floor):
    pick_all(api, floor.pk)
    assert contents(api, floor) == {
        f"{floor.pk}-1A-1": {"a": 5, "c": 2},
        f"{floor.pk}-2A-1": {"e": 3},
    }
    assert list(contents(api, floor, "?order=O2").values()) == [{"e": 3}]
    following = body(api.get(f"waves/{floor.pk}/cartons/?page_size=1&cursor="))["next"]
    assert [row["order"] for row in body(api.get(following))["results"]] == ["O2"]
    rows = api.get(f"waves/{floor.pk}/cartons/?format=csv").text.splitlines()
    assert rows[:2] == ["carton,order,sku,quantity", f"{floor.pk}-1A-1,O1,a,5"]


def test_a_new_carton_ends_the_last_and_a_late_repeat_does_not_reopen_it(api, floor, task):
    start(api, task, "S1")
    confirm(api, task, 1, 5)
    assert body(start(api, task, "S2")) == body(start(api, task, "S1"))
    complete(api, task)
    assert contents(api, floor) == {"S1": {"a": 5}, "S2": {"c": 2}}
    body(start(api, task, "S2"))
    refusal(start(api, task, "S3"), 409, "task_done")


def test_one_pick_fills_several_cartons_and_a_correction_takes_from_the_last(api, floor, task):
    start(api, task, "S1")
    for code in ("S2", "S2", "S3"):
        body(start(api, task, code, position=1, quantity=2))
    assert invalid(start(api, task, "S4", position=1, quantity=2))["field"] == "quantity"
    invalid(start(api, task, "S4", position=1))
    complete(api, task)
    assert contents(api, floor) == {"S1": {"a": 2}, "S2": {"a": 2}, "S3": {"a": 1, "c": 2}}
    api.post(f"tasks/{task['id']}/correct/", {"shorts": [{"sku": "a", "quantity": 2}]})
    assert contents(api, floor) == {"S1": {"a": 2}, "S2": {"a": 1}, "S3": {"c": 2}}


def test_a_sticker_is_on_one_carton_in_the_centre_until_its_wave_closes(api, centre, floor, task):
    other = make_wave(PickingLine.objects.create(centre=centre, code="L2", locations=6))
    on_the_floor(api, other)
    elsewhere, beside = next_task(api, other.pk, "P3"), next_task(api, floor.pk, "P2")
    start(api, task, "S1")
    complete(api, task)
    for code, rival in (("S1", beside), ("S1", elsewhere), (f"{floor.pk}-1A-1", beside)):
        refusal(start(api, rival, code), 409, "carton_in_use")
    complete(api, beside)
    body(start(api, elsewhere, "S1"))


def test_a_sticker_is_free_again_when_it_was_a_slip_or_its_task_went_back(api, floor, task):
    other = next_task(api, floor.pk, "P2")
    start(api, task, "wrong")
    assert [one["carton"] for one in body(start(api, task, "S1"))["cartons"]] == ["S1"]
    body(start(api, other, "wrong"))
    confirm(api, task, 1, 5)
    api.post(f"tasks/{task['id']}/return/")
    body(start(api, other, "S1"))
    assert contents(api, floor) == {}


def test_the_wms_hears_of_each_carton_when_it_is_final(api, centre, floor, task):
    Webhook.objects.create(
        centre=centre, url="http://127.0.0.1/never-sent", events=["carton.packed"]
    )
    change(
        api,
        floor.pk,
        cancel=["O2"],
        orders=[{"order": "N", "lines": [{"sku": "b", "quantity": 1}]}],
    )
    start(api, task, "S1")
    start(api, task, "S2", position=1, quantity=5)
    confirm(api, task, 1, 5)
    assert not Delivery.objects.exists()
    complete(api, task)
    api.post(f"tasks/{task['id']}/correct/", {"shorts": [{"sku": "c", "quantity": 2}]})
    last = next_task(api, floor.pk, "P1")
    api.post(
        f"tasks/{last['id']}/picks/", {"picker": "P1", "order": "N", "position": 2, "quantity": 1}
    )
    api.post(f"waves/{floor.pk}/close/", {"reason": "Truck"})
    sent = [delivery.payload["data"] for delivery in Delivery.objects.order_by("pk")]
    a, b, c = ({"sku": sku, "quantity": units} for sku, units in zip("abc", (5, 1, 2), strict=True))
    assert [(data["carton"], data["lines"]) for data in sent] == [
        *(("S1", [a]), ("S2", [c])),
        *(("S1", [a]), ("S2", [])),
        (f"{floor.pk}-3A-1", [b]),
    ]
