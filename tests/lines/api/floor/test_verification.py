import pytest

from lines.models import MixUp
from tests.lines.api.contract import body, invalid, refusal, upload
from tests.lines.api.steps import complete, events, ledger, next_task, order, pick_all

A, B = "4006381333931", "036000291452"


@pytest.fixture
def digits(api, centre, line, released):
    skus = [{"code": "a", "barcode": A}, {"code": "b", "barcode": B}]
    body(api.post("skus/bulk/", {"dc": centre.pk, "skus": skus}))
    return {
        at["position"]: at["check"]
        for at in body(api.get(f"lines/{line.pk}/positions/"))["results"]
    }


def verifying(api, line, verification):
    body(api.patch(f"lines/{line.pk}/", {"verification": verification}))


def confirm(api, task, check, quantity=1, **more):
    pick = {"picker": "P1", "position": task["picks"][0]["position"], "order": task["orders"][0]}
    return api.post(
        f"tasks/{task['id']}/picks/", {**pick, "quantity": quantity, "check": check}, **more
    )


@pytest.mark.parametrize(
    ("verification", "accepted"),
    [("none", {None, "own", "other", A, B}), ("position", {"own", A}), ("barcode", {A})],
)
def test_each_verification_accepts_just_its_checks(api, line, task, digits, verification, accepted):
    verifying(api, line, verification)
    for name in (None, "own", "other", A, B):
        response = confirm(api, task, {"own": digits[1], "other": digits[2]}.get(name, name))
        if name in accepted:
            assert len(body(response)["confirmed"]) == 1
            undo = {"picker": "P1", "position": 1, "order": "O3"}
            assert body(api.post(f"tasks/{task['id']}/undo/", undo))["confirmed"] == []
        else:
            assert "You need a at position 1" in refusal(response, 409, "wrong_check")["message"]


def test_a_sku_without_a_barcode_goes_by_its_position_and_an_empty_one_by_nothing(
    api, line, released, task, digits
):
    verifying(api, line, "barcode")
    body(confirm(api, task, None, quantity=0))
    complete(api, task, shorts=task["picks"][1:])
    body(confirm(api, next_task(api, released.pk, "P1"), digits[3]))


def test_a_verified_task_is_not_completed_with_picks_unconfirmed(api, line, released, task, digits):
    verifying(api, line, "position")
    confirm(api, task, digits[1])
    told = refusal(
        api.post(f"tasks/{task['id']}/complete/", {"picker": "P1"}), 409, "unconfirmed_picks"
    )
    assert "b at position 2" in told["message"]
    verifying(api, line, "none")
    pick_all(api, released.pk)
    assert set(ledger(api, released.pk).values()) == {(1, 1, 0, 0, 0)}


def test_wrong_scans_are_counted_by_pair_and_a_retry_is_not(api, line, released, task, digits):
    verifying(api, line, "barcode")
    for _ in range(2):
        told = refusal(
            confirm(api, task, f"0{B}", headers={"Idempotency-Key": "k"}), 409, "wrong_check"
        )
    assert told["message"] == "That is b, from position 2. You need a at position 1."
    confirm(api, {**task, "picks": task["picks"][1:]}, A)
    for check in (digits[4], f"CHECK{digits[5]}", "no such code"):  # the first may be a typo
        confirm(api, task, check)
    assert [(str(pair), pair.count) for pair in MixUp.objects.all()] == [
        ("a and b", 2),
        ("a and e", 1),
    ]
    assert len(events(api, released.pk, "pick.wrong_scan")) == 5


def test_a_centre_keeps_its_pickers_each_once(api, centre):
    ana = body(api.post("pickers/", {"dc": centre.pk, "name": "Ana"}), 201)
    assert invalid(api.post("pickers/", {"dc": centre.pk, "name": "ANA"}))["field"] == "name"
    taken = api.post("pickers/", {"dc": centre.pk, "name": "Ben", "code": ana["code"]})
    assert invalid(taken)["field"] == "code"


def test_required_badges_bind_shared_devices_and_not_a_wms(
    api, api_as, client, people, centre, released
):
    body(api_as("administrator").patch(f"dcs/{centre.pk}/", {"badges_required": True}))
    ana = body(api.post("pickers/", {"dc": centre.pk, "name": "Ana", "code": "B1"}), 201)
    client.force_login(people["picker"])

    def ask(name):
        return client.post(
            f"/api/v1/waves/{released.pk}/next/", {"picker": name}, "application/json"
        )

    refusal(ask("Ana"), 409, "badge_required")
    signed_in = client.post(
        f"/waves/{released.pk}/pick/sign-in/", {"text": "b1"}, "application/json"
    )
    assert body(signed_in) == {"picker": "Ana"}
    body(ask("Ana"))
    refusal(ask("Ben"), 409, "badge_required")
    api.patch(f"pickers/{ana['id']}/", {"active": False})
    refusal(ask("Ana"), 409, "badge_required")
    assert next_task(api, released.pk, "Ben")


def test_barcodes_come_with_a_waves_skus_and_a_spoilt_one_erases_nothing(api, line):
    skus = [{"sku": "a", "barcode": "036000291452"}, {"sku": "b", "barcode": "96385074"}]
    body(api.post("waves/", {"line": line.pk, "orders": [order("O1", a=1)], "skus": skus}), 201)
    files = {
        "orders": upload("orders.csv", "order,sku,quantity\nO1,a,1\nO1,b,1\nO1,c,1\n"),
        "skus": upload("skus.csv", "EAN,sku,UPC\n6.00123E+12,a,1\n,b,2\n0012345678905,c,3\n"),
    }
    wave = body(api.post("waves/", {"line": line.pk, **files}, format="multipart"), 201)
    assert dict(line.centre.skus.values_list("code", "barcode")) == {
        "a": "036000291452",
        "b": "96385074",
        "c": "0012345678905",
    }
    assert any("6.00123E+12" in warning and "row 2" in warning for warning in wave["warnings"])
