import pytest

from lines.api.serializers import order_lines
from lines.limits import MAX_JSON_CONTAINERS, MAX_JSON_DEPTH, MAX_QUEUED_RUNS
from lines.models import Run
from tests.lines.api.contract import body, invalid, refusal
from tests.lines.api.steps import order


def post_text(api, text):
    return api.post("waves/", text, content_type="application/json")


def nested(depth):
    return '{"line":' + "[" * (depth - 1) + "]" * (depth - 1) + "}"


def test_every_wrong_field_is_named(api):
    error = body(api.post("lines/", {"locations": "many"}), 400)
    assert [fault["field"] for fault in error["errors"]] == ["dc", "code", "locations"]
    assert error["detail"] == error["errors"][0]["message"]


@pytest.mark.parametrize("text", ["{", "[]", '{"line": NaN}', b'{"line": "\xff"}'])
def test_what_is_no_json_object_is_refused(api, text):
    refusal(post_text(api, text), 400, "parse_error")


def test_a_byte_order_mark_is_harmless(api):
    assert invalid(post_text(api, "\ufeff{}".encode()))["field"] == "line"


def test_a_form_is_told_to_be_json(api):
    response = api.post("lines/", "code=L", content_type="application/x-www-form-urlencoded")
    refusal(response, 415, "unsupported_media_type")


def test_a_post_without_the_slash_is_not_redirected_into_a_get(api):
    assert "slash" in refusal(api.post("waves", {}), 404, "not_found")["message"]


def test_unknown_routes_methods_and_ids_get_the_same_shape(api):
    refusal(api.get("pallets/"), 404, "not_found")
    refusal(api.get(f"waves/{10**30}/"), 404, "not_found")
    refusal(api.delete("plans/1/"), 405, "method_not_allowed")


@pytest.mark.parametrize("depth", [MAX_JSON_DEPTH + 1, 100_000])
def test_json_has_a_greatest_depth(api, depth):
    invalid(post_text(api, nested(MAX_JSON_DEPTH)))
    assert "nested" in refusal(post_text(api, nested(depth)), 400, "parse_error")["message"]


def test_json_has_a_greatest_number_of_objects(api):
    text = '{"orders":[' + "{}," * MAX_JSON_CONTAINERS + "{}]}"
    assert "objects" in refusal(post_text(api, text), 400, "parse_error")["message"]


def test_a_request_has_a_greatest_size(api, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 2**20
    refusal(post_text(api, " " * (2**20 + 1)), 413, "too_large")


@pytest.mark.parametrize("limit", ["MAX_ORDERS", "MAX_ROWS"])
def test_a_wave_has_a_greatest_size(api, line, monkeypatch, limit):
    monkeypatch.setattr(order_lines, limit, 2)
    orders = [order(code, a=1) for code in "ABC"]
    body(api.post("waves/", {"line": line.pk, "orders": orders[:2]}), 201)
    assert invalid(api.post("waves/", {"line": line.pk, "orders": orders}))["field"] == "orders"


def test_a_full_queue_says_when_to_come_back(api, centre, wave):
    waiting = Run.objects.bulk_create(
        Run(centre=centre, kind="plan") for _ in range(MAX_QUEUED_RUNS)
    )
    response = api.post(f"waves/{wave.pk}/runs/")
    refusal(response, 429, "queue_full")
    assert int(response["Retry-After"]) > 0
    api.post(f"runs/{waiting[0].pk}/cancel/")
    body(api.post(f"waves/{wave.pk}/runs/"), 202)
