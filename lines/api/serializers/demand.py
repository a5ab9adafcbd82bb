"""Orders as they come in, as JSON or as files, for a wave or for an allocation."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from django.http import QueryDict
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from lines.api.serializers.fields import (
    AttributeField,
    CodeField,
    PositionField,
    StrictSerializer,
    WidthField,
)
from lines.api.serializers.order_lines import warnings_of
from lines.files import Choices
from lines.files.named_columns import NamedColumns
from lines.models import DistributionCentre
from lines.services.planning import uploads
from lines.services.planning.waves import Contents
from optimisation import Demand, Sku
from optimisation.labels import Labels
from optimisation.rules import ATTRIBUTES


class DescribedSkuSerializer(StrictSerializer):
    sku = CodeField()
    style = AttributeField(allow_null=True)  # type: ignore[assignment]
    colour = AttributeField(allow_null=True)
    size = AttributeField(allow_null=True)
    barcode = AttributeField(allow_null=True)
    positions_needed = WidthField(allow_null=True)
    pinned_position = PositionField(
        required=False, allow_null=True, help_text="Where it must stand, as a number or a label."
    )


@extend_schema_field({"type": "string"})
class ChoicesField(serializers.Field):
    """Answers to what files leave in doubt: JSON text, by kind of file."""

    def __init__(self, kinds: Sequence[str] = uploads.KINDS, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.kinds = kinds

    def to_internal_value(self, data: Any) -> dict[str, Choices]:
        try:
            given = json.loads(data)
        except (TypeError, ValueError, RecursionError):
            given = None
        if not isinstance(given, dict) or not set(given) <= set(self.kinds):
            raise serializers.ValidationError(
                f'Give JSON by kind of file, such as {{"{self.kinds[0]}": {{"sheet": "Monday"}}}}.'
            )
        return {kind: Choices.from_dict(choices) for kind, choices in given.items()}


class DemandFilesSerializer(serializers.Serializer):
    orders = serializers.FileField(allow_empty_file=True, help_text="CSV or a workbook.")
    skus = serializers.FileField(allow_empty_file=True, required=False)
    column = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="Names a column that was not recognised, as `FIELD=HEADER`. `sku=A+B` joins "
        "two, `size=` ignores one, and `skus.sku=A` is for that file alone. Repeatable.",
    )
    choices = ChoicesField(
        required=False,
        help_text='For an ambiguous file, JSON such as {"orders": {"sheet": "Monday"}}.',
    )


def form_for(request: Request, bodies: Mapping[str, Any]) -> Any:
    as_files = isinstance(request.data, QueryDict)
    return bodies["multipart/form-data" if as_files else "application/json"]


def contents_of(
    given: dict[str, Any], centre: DistributionCentre, destination: uploads.Destination
) -> Contents:
    """The contents of a validated request, whichever form it took."""
    if not isinstance(given["orders"], list):
        files = uploads.sources(given)
        named = NamedColumns.parse(given.get("column", ()), list(files), "column")
        return uploads.read(centre, files, given.get("choices", {}), destination, columns=named)
    skus = given.get("skus") or []
    return Contents(
        demand=Demand.from_lines(line for line in given["orders"] if line[2] > 0),
        layout=tuple(given["layout"]) if given.get("layout") else None,
        skus=[_described(sku, index, destination.labels) for index, sku in enumerate(skus)],
        sized={sku["sku"] for sku in skus if sku.get("positions_needed")},
        warnings=warnings_of(given["orders"]),
        received={sku["sku"]: sku["received"] for sku in skus if sku.get("received")},
        due={sku["sku"]: sku["due"] for sku in skus if sku.get("due")},
        barcodes={sku["sku"]: sku["barcode"] for sku in skus if sku.get("barcode")},
    )


def with_columns(response: Response, contents: Contents) -> Response:
    """The answer to an upload of files, with the columns that were read from each."""
    if contents.columns_read:
        response.data = {**response.data, "columns": contents.columns_read}
    return response


def _described(entry: dict[str, Any], index: int, labels: Labels) -> Sku:
    style, colour, size = (entry.get(name) or "" for name in ATTRIBUTES)
    if (pin := entry.get("pinned_position")) is not None:
        pin = labels.position(pin, field=f"skus[{index}].pinned_position")
    return Sku(entry["sku"], style, colour, size, entry.get("positions_needed") or 1, pin)
