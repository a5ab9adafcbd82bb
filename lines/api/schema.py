"""What every operation's OpenAPI description has in common."""

from typing import Any

from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse
from rest_framework import serializers

from lines.files import CONTENT_TYPES
from lines.refusals import error_body, fault

IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "maxLength": 255},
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
}
REFUSALS_OF_A_BODY = {
    "413": ("too_large", "The request is too large."),
    "415": ("unsupported_media_type", "Send application/json."),
    "429": ("queue_full", "The centre has too many runs waiting."),
}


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

    def _get_response_bodies(self, direction: Any = "response") -> dict[str, Any]:
        error = self.resolve_serializer(ErrorSerializer, direction).ref
        with_body = self.method in ("POST", "PUT", "PATCH")
        refusals = {
            status: {
                "description": meaning,
                "content": {
                    "application/json": {
                        "schema": error,
                        "example": error_body(code, [fault(meaning)]),
                    }
                },
            }
            for status, (code, meaning) in (
                REFUSALS | (REFUSALS_OF_A_BODY if with_body else {})
            ).items()
        }
        return {**super()._get_response_bodies(direction), **refusals}


def request_example(value: dict[str, Any]) -> list[OpenApiExample]:
    return [OpenApiExample("Example", value, request_only=True)]


def answer_example(value: dict[str, Any]) -> list[OpenApiExample]:
    return [OpenApiExample("Example", value, response_only=True)]
