"""Order lines given as JSON."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from lines.api.serializers.fields import (
    CodeField,
    as_code,
)
from lines.files import packs
from lines.files.fields import plain
from lines.files.limits import MAX_ORDERS, MAX_ROWS
from lines.files.tables.quantities import whole_number
from lines.files.wording import all_quoted
from optimisation import Demand, InputError
from optimisation.problem import MAX_QUANTITY

NAMED_LINES = 5


class OrderLineSerializer(serializers.Serializer):
    sku = CodeField(source="sku.code")
    quantity = serializers.IntegerField(
        max_value=MAX_QUANTITY, help_text="Zero or less is left out, with a warning."
    )
    unit = serializers.CharField(
        required=False, write_only=True, help_text="Its unit of measure, such as `CASE` or `EA`."
    )
    pack_size = serializers.IntegerField(
        required=False,
        write_only=True,
        help_text="The units in a case or other pack, which the quantity is multiplied by.",
    )


class OrderSerializer(serializers.Serializer):
    order = CodeField(source="code")
    lines = OrderLineSerializer(many=True)


class OrderLines(list[tuple[str, str, int]]):
    """(order, SKU, quantity), with the warnings that reading them gave."""

    warnings: Sequence[str] = ()


@extend_schema_field(OrderSerializer(many=True))
class OrdersField(serializers.Field):
    """Reads orders to (order, SKU, quantity) lines, many times faster than nested serializers."""

    def to_internal_value(self, data: Any) -> OrderLines:
        if not isinstance(data, list) or len(data) > MAX_ORDERS:
            raise serializers.ValidationError(f"Give a list of at most {MAX_ORDERS:,} orders.")
        lines = OrderLines(n for at, order in enumerate(data) for n in _order_lines(order, at))
        if len(lines) > MAX_ROWS:
            raise serializers.ValidationError(f"There may be at most {MAX_ROWS:,} order lines.")
        given = [line for order in data for line in order["lines"]]
        if any(len(line) > 2 for line in given):
            _multiply_packs(lines, given)
        return lines


def changed_demand(lines: list[tuple[str, str, int]]) -> tuple[Demand | None, list[str]]:
    """The orders of a change to a released wave, and a warning of the lines left out."""
    kept = [line for line in lines if line[2] > 0]
    if emptied := {line[0] for line in lines} - {line[0] for line in kept}:
        raise _fault("orders", f"Order {min(emptied)} wants nothing. To drop it, use `cancel`.")
    return Demand.from_lines(kept) if kept else None, warnings_of(lines)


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


def _multiply_packs(lines: OrderLines, given: list[dict[str, Any]]) -> None:
    """Turn packs into units. The keys are known as a file's headers are, so `uom` will do."""
    keys = dict.fromkeys(key for line in given for key in line)

    def values(*patterns: re.Pattern[str]) -> list[Any]:
        known = [key for key in keys if any(p.fullmatch(plain(key)) for p in patterns)][
            :NAMED_LINES
        ]
        return [next((line[key] for key in known if line.get(key)), None) for line in given]

    units = [unit if isinstance(unit, str) else "" for unit in values(packs.UNIT_HEADER)]
    if not any(units):
        return
    sizes = [whole_number(str(size)) for size in values(packs.SIZE_HEADER, packs.FACTOR_HEADER)]
    skus = [sku for _, sku, _ in lines]
    found = packs.convert(skus, units, [size if size and size > 0 else None for size in sizes])
    for index, times in enumerate(found.factors):
        order, sku, quantity = lines[index]
        if quantity * times > MAX_QUANTITY:
            raise _fault("orders", f"Order {order} wants over {MAX_QUANTITY:,} units of {sku}.")
        lines[index] = order, sku, quantity * times
    if found.mixed:
        lines.warnings = [
            f"Different units of measure are added as written for {all_quoted(list(found.mixed))}. "
            "Give each pack's `pack_size`, or all quantities in single units."
        ]
    elif found.unsized:
        lines.warnings = [
            f"Quantities in {all_quoted(found.unsized)} have no `pack_size`, so count as units."
        ]


def warnings_of(lines: list[tuple[str, str, int]]) -> list[str]:
    of_units = lines.warnings if isinstance(lines, OrderLines) else ()
    return [*of_units, *_left_out([line for line in lines if line[2] <= 0])]


def _left_out(lines: list[tuple[str, str, int]]) -> list[str]:
    named = ", ".join(f"{sku} in order {order}" for order, sku, _ in lines[:NAMED_LINES])
    more = f" and {len(lines) - NAMED_LINES:,} more" if len(lines) > NAMED_LINES else ""
    return [f"Left out for a quantity of zero or less: {named}{more}."] if lines else []
