import json

from django.core.management import call_command

from tests.lines.api.contract import openapi, validate


def operations():
    for path, methods in openapi()["paths"].items():
        for method, operation in methods.items():
            yield f"{method} {path}", operation


def test_the_schema_is_valid_and_draws_no_warning(tmp_path):
    file = tmp_path / "schema.json"
    call_command("spectacular", validate=True, fail_on_warn=True, format="openapi-json", file=file)
    assert json.loads(file.read_text())["paths"].keys() == openapi()["paths"].keys()


def test_the_schema_is_served(api):
    assert api.get("schema/").json()["components"] == openapi()["components"]
    assert api.get("schema/?format=yaml").content.startswith(b"openapi: 3")


def test_every_operation_is_described_and_takes_a_token():
    for name, operation in operations():
        assert operation["description"], name
        assert {"token": []} in operation["security"], name


def test_every_json_body_has_an_example_that_fits():
    contents = [
        body["content"]["application/json"]
        for _, operation in operations()
        for body in (operation.get("requestBody", {}), *operation["responses"].values())
        if "application/json" in body.get("content", {})
    ]
    assert len(contents) > len(list(operations()))
    for content in contents:
        validate(content["example"], content["schema"])
