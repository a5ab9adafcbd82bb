from lines.limits import MAX_BULK_SKUS
from lines.models import DistributionCentre, Sku
from tests.lines.api.contract import body, ids, invalid, refusal


def bulk(api, centre, *skus):
    return api.post("skus/bulk/", {"dc": centre.pk, "skus": skus})


def test_codes_stay_text(api, centre):
    for code in ("00123", "123", "1E5"):
        assert body(api.post("skus/", {"dc": centre.pk, "code": code}), 201)["code"] == code
    assert len(ids(api.get("skus/?code=00123"))) == 1


def test_bulk_creates_updates_and_keeps_what_is_left_out(api, centre):
    bulk(api, centre, {"code": "A", "style": "TEE", "colour": "Red", "size": "S"})
    answer = bulk(api, centre, {"code": "A", "colour": "Navy", "size": ""}, {"code": "B"})
    assert body(answer) == {"count": 2}
    assert list(Sku.objects.values_list("code", "style", "colour", "size")) == [
        ("A", "TEE", "Navy", ""),
        ("B", "", "", ""),
    ]


def test_bulk_is_all_or_nothing(api, centre):
    assert invalid(bulk(api, centre, {"code": "A"}, {"code": ""}))["field"] == "skus[1].code"
    assert not Sku.objects.exists()


def test_two_descriptions_of_a_sku_must_agree(api, centre):
    red, navy = ({"code": "A", "colour": colour} for colour in ("Red", "Navy"))
    assert body(bulk(api, centre, red, red)) == {"count": 1}
    assert invalid(bulk(api, centre, red, navy))["field"] == "skus[1]"


def test_bulk_has_a_limit(api, centre):
    fault = invalid(bulk(api, centre, *[{}] * (MAX_BULK_SKUS + 1)))
    assert fault["field"] == "skus"
    assert str(MAX_BULK_SKUS) in fault["message"]


def test_an_ordered_sku_keeps_its_code_and_stays(api, wave):
    [sku] = ids(api.get("skus/?code=a"))
    assert invalid(api.patch(f"skus/{sku}/", {"code": "z"}))["field"] == "code"
    refusal(api.delete(f"skus/{sku}/"), 409, "in_use")
    assert body(api.patch(f"skus/{sku}/", {"colour": "Red"}))["colour"] == "Red"


def test_the_lists_count_follows_every_way_of_adding_and_deleting(api, api_as, centre):
    def counts():
        return [body(api.get(f"skus/{query}"))["count"] for query in ("", f"?dc={centre.pk}")]

    elsewhere = DistributionCentre.objects.get(code="CPT")
    bulk(api, centre, {"code": "A"}, {"code": "B"})
    bulk(api_as("outsider"), elsewhere, {"code": "A"})
    single = body(api.post("skus/", {"dc": centre.pk, "code": "C"}), 201)
    assert counts() == [3, 3]
    bulk(api, centre, {"code": "B", "size": "S"}, {"code": "D"})
    assert counts() == [4, 4]
    api.delete(f"skus/{single['id']}/")
    assert counts() == [3, 3]
    assert body(api.get(f"skus/?dc={elsewhere.pk}"))["count"] == 0
    assert body(api_as("superuser").get("skus/"))["count"] == 4
