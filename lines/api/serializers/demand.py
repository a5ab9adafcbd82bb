"""Orders as they come in, as JSON or as files, for a wave or for an allocation."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from django.http import QueryDict
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request

from lines.api.serializers.fields import (
    AttributeField,
    CodeField,
    PositionField,
    StrictSerializer,
    WidthField,
    as_code,
)
from lines.files import Choices
from lines.files.choices import COLUMN_KEY
from lines.files.fields import FIELDS, REQUIRED
from lines.files.limits import MAX_ORDERS, MAX_ROWS
from lines.models import DistributionCentre
from lines.services.planning import uploads
from lines.services.planning.waves import Contents
from optimisation import Demand, InputError, Sku
from optimisation.labels import Labels
from optimisation.problem import MAX_QUANTITY
from optimisation.rules import ATTRIBUTES

NAMED_LINES = 5


class OrderLineSerializer(serializers.Serializer):
    sku = CodeField(source="sku.code")
    quantity = serializers.IntegerField(
        max_value=MAX_QUANTITY, help_text="Zero or less is left out, with a warning."
    )


class OrderSerializer(serializers.Serializer):
    order = CodeField(source="code")
    lines = OrderLineSerializer(many=True)


@extend_schema_field(OrderSerializer(many=True))
class OrdersField(serializers.Field):
    """Reads orders to (order, SKU, quantity) lines, many times faster than nested serializers."""

    def to_internal_value(self, data: Any) -> list[tuple[str, str, int]]:
        if not isinstance(data, list) or len(data) > MAX_ORDERS:
            raise serializers.ValidationError(f"Give a list of at most {MAX_ORDERS:,} orders.")
        lines = [line for index, order in enumerate(data) for line in _order_lines(order, index)]
        if len(lines) > MAX_ROWS:
            raise serializers.ValidationError(f"There may be at most {MAX_ROWS:,} order lines.")
        return lines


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

    def to_internal_value(self, data: Any) -> dict[str, Choices]:
        try:
            given = json.loads(data)
        except (TypeError, ValueError, RecursionError):
            given = None
        if not isinstance(given, dict) or not set(given) <= set(uploads.KINDS):
            raise serializers.ValidationError(
                'Give JSON by kind of file, such as {"orders": {"sheet": "Monday"}}.'
            )
        return {kind: Choices.from_dict(choices) for kind, choices in given.items()}


class DemandFilesSerializer(serializers.Serializer):
    orders = serializers.FileField(allow_empty_file=True, help_text="CSV, XLSX or XLS.")
    skus = serializers.FileField(allow_empty_file=True, required=False)
    column = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="Names a column that was not recognised, as `FIELD=HEADER`. `sku=A+B` joins "
        "two, and `skus.sku=A` is for that file. Repeatable.",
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
        return uploads.read(centre, files, _choices(given), destination)
    skus = given.get("skus") or []
    return Contents(
        demand=Demand.from_lines(line for line in given["orders"] if line[2] > 0),
        layout=tuple(given["layout"]) if given.get("layout") else None,
        skus=[_described(sku, index, destination.labels) for index, sku in enumerate(skus)],
        sized={sku["sku"] for sku in skus if sku.get("positions_needed")},
        warnings=_left_out([line for line in given["orders"] if line[2] <= 0]),
        received={sku["sku"]: sku["received"] for sku in skus if sku.get("received")},
        due={sku["sku"]: sku["due"] for sku in skus if sku.get("due")},
        barcodes={sku["sku"]: sku["barcode"] for sku in skus if sku.get("barcode")},
    )


def changed_demand(lines: list[tuple[str, str, int]]) -> tuple[Demand | None, list[str]]:
    """The orders of a change to a released wave, and a warning of the lines left out."""
    kept = [line for line in lines if line[2] > 0]
    if emptied := {line[0] for line in lines} - {line[0] for line in kept}:
        raise _fault("orders", f"Order {min(emptied)} wants nothing. To drop it, use `cancel`.")
    return Demand.from_lines(kept) if kept else None, _left_out([n for n in lines if n[2] <= 0])


def _described(entry: dict[str, Any], index: int, labels: Labels) -> Sku:
    style, colour, size = (entry.get(name) or "" for name in ATTRIBUTES)
    if (pin := entry.get("pinned_position")) is not None:
        pin = labels.position(pin, field=f"skus[{index}].pinned_position")
    return Sku(entry["sku"], style, colour, size, entry.get("positions_needed") or 1, pin)


def _choices(given: dict[str, Any]) -> dict[str, Choices]:
    choices = dict(given.get("choices", {}))
    for column in given.get("column", ()):
        name, _, header = column.partition("=")
        kind, _, field = name.strip().rpartition(".")
        kind = kind or _usual_file(field, given)
        if not header or field not in FIELDS or kind not in uploads.KINDS or kind not in given:
            raise _fault(
                "column", f"Give FIELD=HEADER for a file sent. The fields are {', '.join(FIELDS)}."
            )
        choices[kind] = choices.get(kind, Choices()).answering({COLUMN_KEY + field: header})
    return choices


def _usual_file(field: str, given: dict[str, Any]) -> str:
    required_in = [kind for kind in uploads.KINDS if field in REQUIRED[kind]]
    return required_in[0] if required_in else "skus" if "skus" in given else "orders"


def _order_lines(order: Any, index: int) -> Iterator[tuple[str, str, int]]:
    path = f"orders[{index}]"
    if (
        not isinstance(order, dict)
        or not isinstance(order.get("lines"), list)
        or not order["lines"]
    ):
        raise _fault(f"{path}.lines", "An order needs a list of one or more lines.")
    code = _code(order, "order", path)
    for number, line in enumerate(order["lines"]):
        line_path = f"{path}.lines[{number}]"
        if not isinstance(line, dict):
            raise _fault(line_path, "A line is an object with a sku and a quantity.")
        quantity = line.get("quantity")
        if type(quantity) is float and quantity.is_integer():
            quantity = int(quantity)
        if type(quantity) is not int or quantity > MAX_QUANTITY:
            message = f"Give a whole number of at most {MAX_QUANTITY:,}, not {quantity!r:.40}."
            raise _fault(f"{line_path}.quantity", message)
        yield code, _code(line, "sku", line_path), quantity


def _code(entry: dict[str, Any], key: str, path: str) -> str:
    try:
        return as_code(entry.get(key))
    except serializers.ValidationError as error:
        raise _fault(f"{path}.{key}", str(next(iter(error.detail)))) from None


def _fault(path: str, message: str) -> InputError:
    return InputError(f"{path}: {message}", field=path)


def _left_out(lines: list[tuple[str, str, int]]) -> list[str]:
    named = ", ".join(f"{sku} in order {order}" for order, sku, _ in lines[:NAMED_LINES])
    more = f" and {len(lines) - NAMED_LINES:,} more" if len(lines) > NAMED_LINES else ""
    return [f"Left out for a quantity of zero or less: {named}{more}."] if lines else []
