import pytest

from lines.models import Order, Run, Sku, Wave
from tests.factories import generated_wave
from tests.lines.api.contract import body, ids, invalid, refusal
from tests.lines.api.steps import order, planned, stored_lines


@pytest.fixture
def post(api, line):
    def post(*orders, **more):
        return api.post("waves/", {"line": line.pk, "orders": orders, **more})

    return post


def test_a_wave_is_stored_as_given(api, post):
    response = post(
        order("10", b=2, a=1), order("002", a=4), reference="W1", layout=["a", None, "b"]
    )
    wave = body(response, 201)
    assert [wave[name] for name in ("orders", "skus", "picks", "units")] == [2, 2, 3, 7]
    assert wave["layout"] == ["a", None, "b", None, None, None]
    assert stored_lines(api, wave["id"]) == [("10", "b", 2), ("10", "a", 1), ("002", "a", 4)]
    assert body(api.get(f"waves/{wave['id']}/")) == wave


def test_a_wave_larger_than_one_insert_is_stored_whole(api, line):
    wave = generated_wave(line, orders=600, skus=30, picks=10)
    lines = stored_lines(api, wave.pk)
    assert len(set(lines)) == 6000
    assert sum(quantity for *_, quantity in lines) == wave.unit_count


def test_repeated_lines_add_up(api, post):
    wave = body(post(order("A", a=1), order("B", a=1), order("A", a=2.0)), 201)
    assert stored_lines(api, wave["id"]) == [("A", "a", 3), ("B", "a", 1)]


def test_lines_of_zero_or_less_are_left_out_with_a_warning(api, post):
    wave = body(post(order("A", a=1, b=0), order("B", c=-2)), 201)
    assert stored_lines(api, wave["id"]) == [("A", "a", 1)]
    assert "b in order A, c in order B" in wave["warnings"][0]


@pytest.mark.parametrize(
    ("orders", "more", "field"),
    [
        ([order("A", a=1), order("B", a=1, b=1.5)], {}, "orders[1].lines[1].quantity"),
        ([order("A", a="many")], {}, "orders[0].lines[0].quantity"),
        ([order("A", a=True)], {}, "orders[0].lines[0].quantity"),
        ([order("A", a=10**9 + 1)], {}, "orders[0].lines[0].quantity"),
        ([{"order": "A", "lines": [{"quantity": 1}]}], {}, "orders[0].lines[0].sku"),
        ([order("A\0", a=1)], {}, "orders[0].order"),
        ([order("A")], {}, "orders[0].lines"),
        ([], {}, "orders"),
        ([order("A", a=0)], {}, "orders"),
        ([order("A", a=1, b=1)], {"layout": ["a"]}, "layout"),
        ([order("A", a=1)], {"layout": [*[None] * 6, "a"]}, "layout"),
        ([order("A", **dict.fromkeys("abcdefg", 1))], {}, "locations"),
        ([order("A", a=1)], {"skus": [{"sku": "a", "color": "Red"}]}, "skus[0].color"),
        ([order("A", a=1)], {"layouts": ["a"]}, "layouts"),
        ([order("A", a=1)], {"line": 10**6}, "line"),
    ],
)
def test_bad_input_is_named_and_stores_nothing(post, orders, more, field):
    assert invalid(post(*orders, **more))["field"] == field
    assert not any(model.objects.exists() for model in (Wave, Order, Sku))


def test_a_reference_is_used_once_on_a_line(post):
    first = body(post(order("A", a=1), reference="W1"), 201)
    fault = invalid(post(order("A", z=1), reference="W1"))
    assert fault["field"] == "reference"
    assert f"wave {first['id']}" in fault["message"]
    assert not Sku.objects.filter(code="z").exists()


def test_waves_without_a_reference_get_different_ones(post):
    first, second = (body(post(order("A", a=1)), 201)["reference"] for _ in range(2))
    assert second == f"{first} (2)"


def test_a_later_waves_blanks_do_not_erase_a_skus_attributes(post):
    post(order("A", a=1), skus=[{"sku": "a", "style": "TEE", "colour": "Red"}])
    post(order("A", a=1), skus=[{"sku": "a", "style": None, "colour": "", "size": "M"}])
    assert list(Sku.objects.values_list("style", "colour", "size")) == [("TEE", "Red", "M")]


def test_replacing_the_orders_outdates_the_plans(api, wave, plan):
    given = {"line": wave.line_id, "orders": [order("N", a=1)]}
    replaced = body(api.put(f"waves/{wave.pk}/", given))
    assert (replaced["status"], replaced["plan"]) == ("new", None)
    assert replaced["reference"] == wave.reference
    assert body(api.get(f"plans/{plan.pk}/"))["outdated"]
    assert [task["orders"] for task in planned(api, wave.pk)["sequence"]] == [["N"]]


def test_a_refused_replacement_keeps_the_orders(api, wave):
    before = stored_lines(api, wave.pk)
    given = {"line": wave.line_id, "orders": [order("N", a=1)], "layout": ["b"]}
    invalid(api.put(f"waves/{wave.pk}/", given))
    assert stored_lines(api, wave.pk) == before


def test_deleting_a_wave_takes_its_plans_and_runs(api, wave, plan):
    assert api.delete(f"waves/{wave.pk}/").status_code == 204
    assert ids(api.get("plans/")) == []
    assert not Run.objects.exists()


def test_a_released_wave_is_frozen(api, released):
    url, given = f"waves/{released.pk}/", {"line": released.line_id, "orders": [order("N", a=1)]}
    for response in (api.put(url, given), api.delete(url), api.post(f"{url}runs/")):
        refusal(response, 409, "wave_frozen")
