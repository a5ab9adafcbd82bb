"""Checking that a picker stands at the right position, or holds the right product."""

from django.db.models import QuerySet

from lines.models import EventKind, Pick, Release, Sku, Verification
from lines.services.floor.journal import Journal, NotedRefusal
from lines.services.prepared import Prepared
from lines.services.scanning import codes, mix_ups

NEIGHBOURS = 2  # digits typed for a position further off are more likely a slip of the finger


class WrongCheck(NotedRefusal):
    """A wrong scan. If it shows which SKU was taken for which, that pair is counted."""

    def note(self, journal: Journal) -> None:
        super().note(journal)
        if scanned := self.detail.get("scanned_sku"):
            centre = journal.release.line.centre_id
            mix_ups.count(centre, self.detail["sku"], scanned, journal.now)


def verify(release: Release, pick: Pick, *, check: str, quantity: int, picker: str) -> None:
    """Raise `WrongCheck` unless `check` is what the line asks for this pick.

    The product's barcode always does. The position's digits do unless the line verifies
    barcodes and the SKU has one. Nothing is asked where there is nothing to scan.
    """
    line = release.line
    if line.verification == Verification.NONE:
        return
    by_barcode = line.verification == Verification.BARCODE
    if not check and (
        not pick.is_open or (not quantity and (by_barcode or pick.sku in release.stock_outs))
    ):
        return
    place = codes.position_of(line.pk, check)
    if place == pick.position and not by_barcode:
        return
    (barcode,) = _barcode.first(line.centre_id, pick.sku) or ("",)
    if codes.same_product(barcode, check) or (place == pick.position and not barcode):
        return

    found, other = _identify(release, pick, check, place)
    refusal = WrongCheck(
        f"{found} You need {pick.sku} at position {release.labels.name(pick.position)}.",
        code="wrong_check",
        wave_id=release.wave_id,
        kind=EventKind.WRONG_SCAN,
        task=pick.task_id,
        picker=picker,
        order=pick.order,
        sku=pick.sku,
        position=pick.position,
        scanned=check,
    )
    if other and other != pick.sku:
        refusal.detail["scanned_sku"] = other
    raise refusal


@Prepared
def _barcode(centre_id: int, code: str) -> QuerySet[Sku, tuple[str]]:
    return Sku.objects.filter(centre=centre_id, code=code).values_list("barcode")


def _identify(
    release: Release, pick: Pick, check: str, place: int | None
) -> tuple[str, str | None]:
    """What the check stands for, in words, and the SKU that was taken for the wanted one."""
    name = release.labels.name
    if not check:
        return f"This line verifies each pick by its {release.line.verification}.", None
    if place == pick.position:
        return "That is the position's label. Scan the product itself.", None
    if place and place <= release.locations:
        apart = min(
            (place - pick.position) % release.locations, (pick.position - place) % release.locations
        )
        meant = apart <= NEIGHBOURS or not check.isdecimal()
        return f"That is position {name(place)}.", release.layout[place - 1] if meant else None
    on_line = release.line.centre.skus_by_code(set(filter(None, release.layout)))
    for position, code in enumerate(release.layout, start=1):
        if code in on_line and codes.same_product(on_line[code].barcode, check):
            return f"That is {code}, from position {name(position)}.", code
    return f"{check} is not known on this line.", None
