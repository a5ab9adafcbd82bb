"""SKU master data. Rules judge a layout by it, so a change can put another plan in the lead."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict
from itertools import chain
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, Max, Q, QuerySet

import optimisation
from lines.models import DistributionCentre, OrderLine, PendingSku, Plan, Sku, Wave, WaveStatus
from lines.services import ranking
from lines.services.centres import audit, edits
from lines.services.centres.edits import Changes
from lines.services.errors import Conflict
from lines.services.locks import locked
from optimisation.rules import ATTRIBUTES

FIELDS = ("description", "style", "colour", "size", "barcode", "positions_needed")
RANKED_BY = {*ATTRIBUTES, "positions_needed"}
BATCH = 2000


@transaction.atomic
def save_sku(sku: Sku, changes: Changes | None = None, *, user: User) -> Sku:
    """Add or change one SKU, as `edits.save` does."""
    new = sku.pk is None
    sku, changed = edits.save(sku, changes, noun="SKU", user=user)
    if new or changed & RANKED_BY:
        _reconsider(sku.centre, {sku.code})
    return sku


@transaction.atomic
def upsert(
    centre: DistributionCentre, rows: Mapping[str, Mapping[str, Any]], *, user: User | None
) -> dict[str, Sku]:
    """Create or update many SKUs. The new ones are recorded together, and each change singly.

    Args:
        centre: Whose SKUs they are.
        rows: Values by field, for each code. A field that a row leaves out keeps its value.
        user: Who does it.

    Returns:
        The stored SKU for each of the codes.
    """
    centre = locked(centre)
    skus = centre.skus_by_code(rows)
    added, changed, events, reclassified = [], [], [], set()
    for code, values in rows.items():
        given = {name: values[name] for name in FIELDS if name in values}
        if (old := skus.get(code)) is None:
            added.append(Sku(centre=centre, code=code, **given))
        elif after := {name: new for name, new in given.items() if getattr(old, name) != new}:
            kept = {name: getattr(old, name) for name in FIELDS}
            changed.append(Sku(centre=centre, code=code, **(kept | after)))
            before = {name: kept[name] for name in after}
            events.append(
                audit.event(centre, user, "changed SKU", code, before=before, after=after)
            )
            if after.keys() & RANKED_BY:
                reclassified.add(code)
    stored = Sku.objects.bulk_create(
        added + changed,
        batch_size=BATCH,
        update_conflicts=True,
        update_fields=FIELDS,
        unique_fields=["centre", "code"],
    )
    if added:
        audit.record(centre, user, "added SKUs", ", ".join(map(str, added)), count=len(added))
        _note_count(centre)
    audit.record_all(events)
    if reclassified:
        _reconsider(centre, reclassified)
    return skus | {sku.code: sku for sku in stored}


def register(
    centre: DistributionCentre,
    codes: Iterable[str],
    described: Iterable[optimisation.Sku],
    barcodes: Mapping[str, str],
    *,
    user: User | None,
    sized: Collection[str] = (),
) -> dict[str, Sku]:
    """Make sure that these SKUs exist. An order file's blanks do not erase what is known, so a
    width of 1 counts only for the SKUs in `sized`, for which it was stated."""
    rows: dict[str, dict[str, Any]] = {code: {} for code in codes}
    for sku in described:
        rows[sku.code] = {k: v for k, v in asdict(sku).items() if v and k in FIELDS}
        if sku.positions_needed == 1 and sku.code not in sized:
            del rows[sku.code]["positions_needed"]
    for code, barcode in barcodes.items():
        rows.setdefault(code, {})["barcode"] = barcode
    return upsert(centre, rows, user=user)


@transaction.atomic
def delete_skus(skus: Collection[Sku], *, user: User) -> None:
    """Delete these SKUs, all or none.

    Raises:
        Conflict: A wave or the backlog uses one of them.
    """
    # Locked, so that an upload that names one of them comes wholly before or after.
    centres = [locked(c) for c in sorted({sku.centre for sku in skus}, key=lambda c: c.pk)]
    if wave := waves_using(skus).first():
        raise Conflict(
            f"Wave {wave} (wave {wave.pk}) has this SKU in its orders or in a layout, so it stays.",
            code="in_use",
        )
    if pending := PendingSku.objects.filter(sku__in=skus).first():
        raise Conflict(f"The backlog has orders for SKU {pending}, so it stays.", code="in_use")
    for sku in skus:
        edits.delete(sku, noun="SKU", user=user)
    for centre in centres:
        centre.skus_counted = centre.skus_counted_to = 0
        _note_count(centre)


def count(centre: DistributionCentre) -> int:
    """How many SKUs the centre has, without reading years of them."""
    return centre.skus_counted + centre.skus.filter(pk__gt=centre.skus_counted_to).count()


def waves_using(skus: Collection[Sku]) -> QuerySet[Wave]:
    """The waves that order one of these SKUs, or are yet to be picked with one in a layout."""
    found = set(OrderLine.objects.filter(sku__in=skus).values_list("order__wave", flat=True))
    for centre in {sku.centre_id for sku in skus}:
        found |= _laid_out_in(centre, {sku.code for sku in skus if sku.centre_id == centre})
    return Wave.objects.filter(pk__in=found)


def _note_count(centre: DistributionCentre) -> None:
    """The centre is locked, as it is whenever a SKU is added, so no lower id can come later."""
    later = centre.skus.filter(pk__gt=centre.skus_counted_to)
    found = later.aggregate(count=Count("pk"), last=Max("pk", default=centre.skus_counted_to))
    centre.skus_counted += found["count"]
    centre.skus_counted_to = found["last"]
    centre.save(update_fields=["skus_counted", "skus_counted_to"])


def _laid_out_in(centre_id: int, codes: set[str]) -> set[int]:
    """The ids of the unfinished waves whose own layout, or a plan's, holds one of the codes.

    Outdated plans count, since they are current again if the earlier orders are put back.
    """
    waves = Wave.objects.filter(line__centre=centre_id).exclude(status=WaveStatus.DONE)
    layouts = chain(
        waves.values_list("pk", "layout"),
        Plan.objects.filter(wave__in=waves).values_list("wave", "document__layout"),
    )
    return {wave for wave, layout in layouts if not codes.isdisjoint(layout or ())}


def _reconsider(centre: DistributionCentre, codes: set[str]) -> None:
    ranking.reconsider_after_commit(centre, Q(pk__in=_laid_out_in(centre.pk, codes)))
