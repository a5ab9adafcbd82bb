"""What looks alike on the screen is one code, whichever way it comes in."""

from urllib.parse import urlencode

from django.urls import reverse

from lines.models import Picker, Sku
from tests.lines.api.contract import body, ids, invalid, upload
from tests.lines.api.steps import next_task, order, stored_lines

STORED = "Caf\u00e9 1"
PASTED = "\ufeffCafe\u0301\u00a01\u200b"


def test_json_and_files_mean_the_same_sku(api, line):
    orders = upload("orders.csv", f"order,sku,quantity\nA,{PASTED},1\n")
    body(api.post("waves/", {"line": line.pk, "orders": orders}, format="multipart"), 201)
    api.post("skus/bulk/", {"dc": line.centre_id, "skus": [{"code": PASTED, "colour": "Red"}]})
    wave = body(api.post("waves/", {"line": line.pk, "orders": [order("B", **{PASTED: 2})]}), 201)
    assert stored_lines(api, wave["id"]) == [("B", STORED, 2)]
    assert list(Sku.objects.values_list("code", "colour")) == [(STORED, "Red")]


def test_a_filter_finds_a_code_as_it_was_sent(api, centre):
    sku = body(api.post("skus/", {"dc": centre.pk, "code": PASTED}), 201)
    assert sku["code"] == STORED
    assert ids(api.get(f"skus/?{urlencode({'code': PASTED})}")) == [sku["id"]]


def test_padding_alone_is_no_code(api, centre):
    assert invalid(api.post("skus/", {"dc": centre.pk, "code": "\u200b"}))["field"] == "code"


def test_the_admin_spells_skus_and_rules_alike(web, centre):
    web.post(
        reverse("admin:lines_sku_add"), {"centre": centre.pk, "code": PASTED, "positions_needed": 1}
    )
    rule = {"centre": centre.pk, "name": "Mugs", "separation": 2, "kind": "group"}
    web.post(reverse("admin:lines_adjacencyrule_add"), {**rule, "skus": f"{PASTED}\nb"})
    assert Sku.objects.get().code == STORED
    assert centre.rules.get(name="Mugs").skus == [STORED, "b"]


def test_a_picker_is_the_same_on_the_page_and_in_the_api(api, web, released):
    url = reverse("picker_sign_in", args=[released.pk])
    assert web.post(url, {"text": PASTED}, "application/json").json() == {"picker": STORED}
    next_task(api, released.pk, PASTED)
    assert Picker.objects.get().name == STORED
