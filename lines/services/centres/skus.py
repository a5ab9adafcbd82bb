"""SKU master data."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict

from django.db import transaction

import optimisation
from lines.models import DistributionCentre, Sku
from lines.services.locks import locked

FIELDS = ("description", "style", "colour", "size")
BATCH = 2000


@transaction.atomic
def upsert(centre: DistributionCentre, rows: Mapping[str, Mapping[str, str]]) -> dict[str, Sku]:
    """Create or update SKUs by code. A field that a row leaves out keeps its value."""
    locked(centre)  # two imports that share new SKUs would otherwise deadlock
    skus = centre.skus_by_code(rows)
    changed = []
    for code, values in rows.items():
        sku = skus.setdefault(code, Sku(centre=centre, code=code))
        if sku.pk is None or any(getattr(sku, name) != value for name, value in values.items()):
            fields = {name: values.get(name, getattr(sku, name)) for name in FIELDS}
            skus[code] = Sku(centre=centre, code=code, **fields)
            changed.append(skus[code])
    Sku.objects.bulk_create(
        changed,
        batch_size=BATCH,
        update_conflicts=True,
        update_fields=FIELDS,
        unique_fields=["centre", "code"],
    )
    return skus


def register(
    centre: DistributionCentre, codes: Iterable[str], described: Iterable[optimisation.Sku]
) -> dict[str, Sku]:
    """Make sure that these SKUs exist. An order file's blanks do not erase what is known."""
    rows: dict[str, dict[str, str]] = {code: {} for code in codes}
    for sku in described:
        rows[sku.code] = {k: v for k, v in asdict(sku).items() if v and k in FIELDS}
    return upsert(centre, rows)
