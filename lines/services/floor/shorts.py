from collections.abc import Mapping, Sequence
from typing import Any

from optimisation import InputError
from optimisation.picks import Pick


def checked_shorts(
    picks: Sequence[Pick], shorts: Sequence[Mapping[str, Any]]
) -> list[dict[str, Any]]:
    """Match reported shorts to a task's picks. `quantity` is the units that are missing."""
    missing: dict[Pick, int] = {}
    for index, short in enumerate(shorts):
        field, sku, order = f"shorts[{index}]", short["sku"], short.get("order")
        matches = [pick for pick in picks if pick.sku == sku and order in (None, pick.order)]
        if not matches:
            wanted = f" for order {order}" if order else ""
            raise InputError(f"This task has no pick of SKU {sku}{wanted}.", field=field)
        if len(matches) > 1:
            raise InputError(f"Both orders want SKU {sku}: say which is short.", field=field)
        pick = matches[0]
        missing[pick] = missing.get(pick, 0) + short["quantity"]
        if missing[pick] > pick.quantity:
            raise InputError(
                f"Order {pick.order} wants {pick.quantity} of SKU {sku}, so it cannot be "
                f"{missing[pick]} short.",
                field=field,
            )
    return [pick._replace(quantity=units)._asdict() for pick, units in missing.items() if units]
