"""Which SKUs the planner wants in one wave."""

from optimisation.rules import Sku


def group_of(sku: Sku, keep_together: str | None) -> tuple[str, ...] | None:
    """What the SKU has in common with its group, if it is in one. Case does not count."""
    if not (keep_together and sku.style.strip()):
        return None
    return tuple(getattr(sku, name).strip().casefold() for name in keep_together.split("-"))
