"""What every operation's OpenAPI description has in common."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, OpenApiResponse
from rest_framework import serializers

from lines.api.serializers.fields import StrictSerializer
from lines.files import CONTENT_TYPES
from lines.limits import MAX_KEY_LENGTH
from lines.refusals import error_body, fault

JSON = "application/json"
IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "maxLength": MAX_KEY_LENGTH},
    OpenApiParameter.HEADER,
    description="Send the same request with the same key, and get the first answer again.",
)
FILE = {
    (200, content_type.partition(";")[0]): OpenApiResponse(OpenApiTypes.BINARY, "The file")
    for content_type in CONTENT_TYPES.values()
}
REFUSALS = {
    "400": ("invalid", "The input is wrong; `errors` names the field or row."),
    "401": ("not_authenticated", "No token, or one that has expired or been revoked."),
    "403": ("permission_denied", "Your role in the centre does not allow this."),
    "404": ("not_found", "There is no such thing in any of your centres."),
    "409": ("conflict", "The present state forbids this; `code` says why."),
    "503": ("unavailable", "The database did not answer. Try again in a moment."),
}
REFUSALS_OF_A_BODY = {
    "413": ("too_large", "The request is too large."),
    "415": ("unsupported_media_type", "Send application/json."),
}
REFUSALS_OF_A_RUN = {"429": ("queue_full", "The centre has too many runs waiting.")}
SUCCESSES = {"200": "Done", "201": "Created", "202": "Queued: poll the run", "204": "Deleted"}


class ChoiceSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="Its path in `choices`, such as `orders.sheet`.")
    options = serializers.ListField(child=serializers.CharField(allow_blank=True))


class FaultSerializer(serializers.Serializer):
    message = serializers.CharField()
    field = serializers.CharField(allow_null=True)
    file = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True)
    choice = ChoiceSerializer(required=False, help_text="Present when a file is ambiguous.")


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField()
    detail = serializers.CharField(help_text="The first fault's message.")

    def get_fields(self) -> dict[str, Any]:
        return {**super().get_fields(), "errors": FaultSerializer(many=True)}


class Schema(AutoSchema):
    def get_override_parameters(self) -> list[Any]:
        return [IDEMPOTENCY_KEY] if self.method == "POST" else []

    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        operation: Any = super().get_operation(*args, **kwargs)
        if operation is None:  # left out of the schema
            return None
        answers = operation["responses"]
        for status, answer in answers.items():
            answer["description"] = answer["description"] or SUCCESSES[status]
        for body in (operation.get("requestBody", {}), *answers.values()):
            if content := body.get("content", {}).get(JSON):
                content["example"] = _example(content["schema"]["$ref"].rpartition("/")[2])
        answers.update(self._refusals(queues="202" in answers))
        return operation

    def _refusals(self, *, queues: bool) -> dict[str, Any]:
        error = self.resolve_serializer(ErrorSerializer, "response").ref
        refusals = REFUSALS | (REFUSALS_OF_A_RUN if queues else {})
        if self.method in ("POST", "PUT", "PATCH"):
            refusals |= REFUSALS_OF_A_BODY
        return {
            status: {
                "description": meaning,
                "content": {JSON: {"schema": error, "example": error_body(code, [fault(meaning)])}},
            }
            for status, (code, meaning) in sorted(refusals.items())
        }

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        mapped = super()._map_basic_serializer(serializer, direction)
        if direction == "request" and isinstance(serializer, StrictSerializer):
            mapped["additionalProperties"] = False
        if direction == "response" and isinstance(serializer, serializers.ModelSerializer):
            # Also those that have a default. Only the answer to an upload has `columns`.
            mapped["required"] = [name for name in mapped["properties"] if name != "columns"]
        return mapped


def _example(component: str) -> Any:
    if component.startswith("Paginated"):
        row = _example(component.removeprefix("Paginated").removesuffix("List"))
        return {"count": 1, "next": None, "previous": None, "results": [row]}
    return _examples()[component]


@cache
def _examples() -> dict[str, Any]:
    return dict(yaml.safe_load(Path(__file__).with_name("examples.yaml").read_text("utf-8")))
