"""Nothing that a recorded version offered may go, and nothing optional may become required."""

import copy
import json

import pytest

from tests.compatibility import interfaces
from tests.compatibility.interfaces import broken, of_openapi
from tests.compatibility.record import recorded


@pytest.fixture(scope="module")
def schema():
    return interfaces.openapi()


def test_a_version_has_been_recorded():
    assert recorded()


def test_the_api_keeps_its_routes_and_fields(baseline, schema):
    old = json.loads((baseline / "openapi.json").read_text())
    assert broken(of_openapi(old), of_openapi(schema)) == []


def test_pages_commands_their_json_and_the_python_api_keep_their_names(baseline, tmp_path):
    old = json.loads((baseline / "interfaces.json").read_text())
    assert broken(old, interfaces.of_the_rest(tmp_path)) == []


def test_the_manuals_packages_limits_and_task_keep_their_names(baseline):
    old = json.loads((baseline / "manual.json").read_text())
    assert broken(old, interfaces.of_the_manual()) == []


def harm_of(change, schema):
    changed = copy.deepcopy(schema)
    change(changed["paths"], changed["components"]["schemas"])
    return "\n".join(broken(of_openapi(schema), of_openapi(changed)))


def test_the_check_notices_a_lost_route_field_or_choice(schema):
    lost_route = harm_of(lambda paths, _: paths.pop("/api/v1/runs/{id}/retry/"), schema)
    assert "gone: POST /api/v1/runs/{id}/retry/" in lost_route
    lost_field = harm_of(lambda _, parts: parts["Run"]["properties"].pop("progress"), schema)
    assert "gone: GET /api/v1/runs/{id}/ > 200 > application/json > progress" in lost_field
    lost_choice = harm_of(lambda _, parts: parts["RunStatus"]["enum"].remove("failed"), schema)
    assert "status > may be failed" in lost_choice


def test_the_check_notices_a_field_that_became_required(schema):
    harm = harm_of(lambda _, parts: parts["NewRunRequest"].update(required=["seed"]), schema)
    assert harm == "now required: POST /api/v1/waves/{id}/runs/ > takes > application/json > seed"


def test_the_check_allows_additions(schema):
    extra = {"type": "object", "properties": {"size": {"type": "integer"}}, "required": ["size"]}
    assert not harm_of(lambda _, p: p["NewRunRequest"]["properties"].update(extra=extra), schema)
