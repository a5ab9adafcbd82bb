"""A client that holds every answer against the OpenAPI schema, so each test checks that too."""

import re
from functools import cache

from django.core.files.uploadedfile import SimpleUploadedFile
from drf_spectacular.generators import SchemaGenerator
from jsonschema import Draft202012Validator
from rest_framework.test import APIClient

PREFIX = "/api/v1/"


@cache
def openapi():
    return SchemaGenerator().get_schema(public=True)


def validate(value, schema):
    """Stricter than OpenAPI: a field that the schema does not describe is a fault."""
    Draft202012Validator({**_strict(schema), "components": _components()}).validate(value)


class Client(APIClient):
    """Routes are relative to /api/v1/."""

    def generic(self, method, path, *args, **kwargs):
        url = path if path.startswith(("/", "http")) else PREFIX + path
        response = super().generic(method, url, *args, **kwargs)
        template = re.sub(r"/\d+/", "/{id}/", response.request["PATH_INFO"])
        if operation := openapi()["paths"].get(template, {}).get(method.lower()):
            content = operation["responses"][str(response.status_code)].get("content")
            if content is None:
                assert response.content == b""
            elif (kind := response["Content-Type"].partition(";")[0]) == "application/json":
                validate(response.json(), content[kind]["schema"])
            else:
                assert kind in content
        return response


def body(response, status=200):
    assert response.status_code == status, response.content
    return response.json()


def refusal(response, status, code):
    """The first fault of a refusal."""
    error = body(response, status)
    assert error["code"] == code, error
    return error["errors"][0]


def invalid(response):
    return refusal(response, 400, "invalid")


def ids(response):
    return [row["id"] for row in body(response)["results"]]


def upload(name, content):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


@cache
def _components():
    return {"schemas": _strict(openapi()["components"]["schemas"])}


def _strict(node):
    if isinstance(node, list):
        return [_strict(item) for item in node]
    if not isinstance(node, dict):
        return node
    schema = {key: _strict(value) for key, value in node.items()}
    if "properties" in schema:
        schema.setdefault("additionalProperties", False)
    return {"anyOf": [schema, {"type": "null"}]} if schema.get("nullable") else schema
