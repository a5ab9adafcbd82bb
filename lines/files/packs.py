"""Units of measure: cases become units where their size is known. Files and JSON share this."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

from lines.files.fields import plain

EACH = "each"

UNIT_HEADER = re.compile(
    r"(orderlines?|lineitem|m)?(sales|selling|order|product|qty|quantity)?"
    r"(uom|um|units?|unitsofmeasure|unitofmeasure)(code|id)?|packtype|su|un|vrkme|me|vme"
    r"|(mengen)?einheit|eenheid|unite(demesure)?|unidade?(demedida)?"
)
# A factor applies to any unit. A pack size applies to packs alone, and stands beside eaches too.
FACTOR_HEADER = re.compile(r"(uom)?conversion(factor)?|(uom)?factor|qtyper(unitofmeasure|uom)")
SIZE_HEADER = re.compile(
    r"(pack|case|carton|box)(size|qty|quantity|pack|of)|pack|inner(qty)?"
    r"|(units|qty|quantity|pcs|pieces|each|eaches|items)(per|in)?(pack|case|carton|box|ctn)"
    r"|colisage|packungsgrosse|unidadespor(caja|caixa)|stuksperdoos"
)
# A quantity under such a header is in single units already.
SINGLES_HEADER = re.compile(r"base|stock|pcs|pieces|each|bottles", re.IGNORECASE)

_SINGLE = re.compile(
    r"(ea|each|eaches|e|pcs?|pce|pieces?|units?|un|und|u|nos?|items?|singles?|st|stk|stuck|stuks?"
    r"|elk|unites?|unidad(e|es)?|ud|uds|peca|pieza|pz)?"
)
_PACK = re.compile(
    r"(case|cs|ca|cse|carton|ctn|ct|car|box|boxe|bx|pack|pk|pac|pak|packet|pkt|inner|outer|pallet"
    r"|pal|plt|tray|crate|bundle|bale|shrink|karton|kar|doos|boks|kas|colis|boite|caisse"
    r"|caja|caixa|cx|paquete|pacote)s?"
)


class Converted(NamedTuple):
    """`factors` has one for each line. `mixed` gives, for each SKU that is still in several units,
    the first line in each. `unsized` has the packs that are left as they are written."""

    factors: list[int]
    mixed: dict[str, dict[str, int]]
    unsized: list[str]


def is_measure(unit: str) -> bool:
    name, size = _parsed(unit)
    return bool(unit) and (name == EACH or bool(size or _PACK.fullmatch(name)))


def convert(
    skus: Sequence[str],
    units: Sequence[str],
    sizes: Sequence[int | None],
    *,
    factor: bool = False,
    usual: Mapping[str, int] | None = None,
) -> Converted:
    """Work out what each line's quantity is multiplied by.

    A pack's size is the line's own, or stands in the unit's name (`CS12`, `Box of 6`), or is the
    one that the SKU's other lines give for that unit. With `factor`, sizes apply to any unit.
    A SKU's `usual` size serves last, if it comes in one kind of pack and that is no pallet.
    """
    parsed = list(map(cache(_parsed), units))
    stated: dict[tuple[str, str], set[int]] = {}
    for sku, (name, _), size in zip(skus, parsed, sizes, strict=True):
        if size:
            stated.setdefault((sku, name), set()).add(size)
    packed: dict[str, set[str]] = {}
    for sku, (name, _) in zip(skus, parsed, strict=True):
        if _PACK.fullmatch(name):
            packed.setdefault(sku, set()).add(name)
    for sku, names in packed.items():
        if (
            usual
            and sku in usual
            and len(names) == 1
            and names.isdisjoint(("pallet", "pal", "plt"))
        ):
            stated.setdefault((sku, min(names)), {usual[sku]})
    factors: list[int] = []
    seen: dict[str, dict[str, int]] = {}
    unsized: dict[str, None] = {}
    for index, (sku, (name, own), size) in enumerate(zip(skus, parsed, sizes, strict=True)):
        others = stated.get((sku, name), set())
        times = size or own or (min(others) if len(others) == 1 else None)
        is_pack = bool(own or _PACK.fullmatch(name))
        if times and (is_pack or factor):
            name = EACH
        else:
            times = 1
            if is_pack:
                unsized[units[index]] = None
        factors.append(times if factor else own or times)
        if units[index] or sku in packed:  # a blank is a single unit only beside packs
            seen.setdefault(sku, {}).setdefault(name, index)
    mixed = {sku: found for sku, found in seen.items() if len(found) > 1}
    return Converted(factors, mixed, list(unsized))


def _parsed(unit: str) -> tuple[str, int | None]:
    """A unit's name in one spelling, and the size that it states."""
    word = plain(re.sub(r"\d+|\b(of|x)\b|[()\[\]]", " ", unit.casefold().replace("(s)", "")))
    numbers = re.findall(r"\d+", unit[:40])
    if word in ("dozen", "dozens", "doz", "dz"):
        return "dozen", 12
    if word in ("pr", "prs"):
        return "pair", None
    if len(numbers) == 1 and re.fullmatch(f"{_PACK.pattern}x?", word) and int(numbers[0]):
        return word, int(numbers[0])
    if numbers:
        return plain(unit), None
    return EACH if _SINGLE.fullmatch(word) else word.removesuffix("s") if len(
        word
    ) > 3 else word, None
