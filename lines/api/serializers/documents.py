"""Serving the typed documents of `optimisation`, with their schemas made from their types."""

from typing import Any, get_type_hints

import msgspec
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.plumbing import ResolvedComponent
from rest_framework import serializers

from optimisation.documents import JsonObject, to_json

# Where the API's name for a document is not its class's. Generated clients depend on these.
COMPONENT_NAMES = {
    "Figures": "Scenario",
    "Rule": "RecordedRule",
    "Schedule": "ScheduleResult",
    "SplitSummary": "Split",
    "WaveSummary": "AllocatedWave",
}


class DocumentField(serializers.Field):
    """A read-only value of any type that msgspec knows, such as `tuple[Violation, ...]`."""

    def __init__(self, kind: Any, **kwargs: Any) -> None:
        super().__init__(read_only=True, **kwargs)
        self.kind = kind

    def to_representation(self, value: Any) -> Any:
        return to_json(value)


def fields_of(document: type) -> dict[str, serializers.Field]:
    """A field for each of a document's, for a serializer that has them at its top."""
    hints = get_type_hints(document, include_extras=True)
    return {name: DocumentField(kind) for name, kind in hints.items()}


class DocumentSchema(OpenApiSerializerFieldExtension):
    target_class = DocumentField

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> JsonObject:
        [schema], parts = msgspec.json.schema_components([self.target.kind], ref_template="{name}")
        for class_name, part in parts.items():
            name = COMPONENT_NAMES.get(class_name, class_name)
            component = ResolvedComponent(name, ResolvedComponent.SCHEMA, _openapi(part), name)
            auto_schema.registry.register_on_missing(component)
        return _openapi(schema)


def _openapi(json_schema: JsonObject) -> JsonObject:
    """From the JSON Schema 2020-12 that msgspec writes to the older dialect of OpenAPI 3.0."""
    schema = {key: value for key, value in json_schema.items() if key not in ("title", "default")}
    if "description" in schema:
        schema["description"] = schema["description"].partition("\n\n")[0]
    if choices := schema.pop("anyOf", None):
        [kind] = (choice for choice in choices if choice != {"type": "null"})
        return _openapi({**kind, **schema, "nullable": True})
    if name := schema.pop("$ref", None):
        reference = {"$ref": f"#/components/schemas/{COMPONENT_NAMES.get(name, name)}"}
        return {"allOf": [reference], **schema} if schema else reference
    if places := schema.pop("prefixItems", None):
        schema["items"] = places[0]  # the documents' fixed tuples are of one type
    for key in schema.keys() & {"items", "additionalProperties"}:
        schema[key] = _openapi(schema[key])
    if properties := schema.get("properties"):
        schema["properties"] = {name: _openapi(part) for name, part in properties.items()}
        schema["required"] = list(properties)  # an answer also has those with a default
    return schema
