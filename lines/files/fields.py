"""The fields that files hold, and the headers by which each is known."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

_NUMBER = "(number|num|no|nr|nbr|nummer|id|code|ref|reference)"
_UNITS = "(quantity|quantities|qty|qnty|quant|units|pcs|pieces|eaches|bottles)"
_WANTED = "(ordered|order|required|requested|req|allocated|alloc|topick|pick|sold|shipped|total)"
_BRANCH = "(branch|store|shop|outlet|site|shipto|destination|filiale|winkel|tienda|magasin)"
_ITEM = "(item|product|article|artikel|part|variant|produit|producto|articulo)"
_LONGEST_HEADER = 80


@dataclass(frozen=True)
class Field:
    """`headers` are patterns, likeliest first. Two columns that fit one are ambiguous."""

    label: str
    headers: tuple[str, ...]


class HeaderMatch(NamedTuple):
    """The field that a header names, and its rank among that field's headers; 0 is likeliest."""

    field: str
    rank: int


FIELDS = {
    "order": Field(
        "order",
        (
            f"(sales|customer|pick|branch|store|transfer)?orders?{_NUMBER}?"
            f"|(auftrags?|bestelling|bestellung|commande|pedido){_NUMBER}?",
            f"(invoice|picklist){_NUMBER}?|(delivery|shipment|document|doc|so|ord){_NUMBER}",
            f"{_BRANCH}(es|s)?{_NUMBER}?",
            f"{_BRANCH}name|(customer|cust|client){_NUMBER}?",
            "customername",
        ),
    ),
    "sku": Field(
        "SKU",
        (
            f"(skus?|material){_NUMBER}?|({_ITEM}|stock){_NUMBER}|{_ITEM}sku",
            f"{_ITEM}s?",
            "barcode|(ean|gtin|upc|plu)(13|14|code)?",
            f"(reference|ref){_NUMBER}?|code",
        ),
    ),
    "quantity": Field(
        "quantity",
        (
            f"{_WANTED}?{_UNITS}{_WANTED}?|(numberof|noof){_UNITS}"
            "|menge|anzahl|aantal|hoeveelheid|quantite|qte|cantidad|quantidade",
            f"{_UNITS}picked|picked{_UNITS}|ordered|allocated|allocation|demand",
        ),
    ),
    "position": Field(
        "position",
        (f"(line|pick)?(position|pos|posisie){_NUMBER}?", f"(location|loc|slot|bin){_NUMBER}?"),
    ),
    "style": Field("style", (f"style{_NUMBER}?", f"stylename|model{_NUMBER}?")),
    "colour": Field(
        "colour",
        ("colou?r|farbe|kleur|couleur", "colou?r(name|desc|description|way)", "colou?r" + _NUMBER),
    ),
    "size": Field(
        "size",
        ("size|grosse|maat|grootte|taille|talla", "size(name|desc|description)", "size" + _NUMBER),
    ),
    "received": Field(
        "received date",
        ("(date)?(received|arrived)(date|on|at)?|(receipt|arrival|grn|receiving|receive)date",),
    ),
    "due": Field("due date", ("(date)?due(date|by|on)?|deadline",)),
    "wave": Field("wave", (f"(pick)?wave({_NUMBER}|name)?",)),
    "barcode": Field("barcode", ()),  # its headers are among the SKU's: see `candidates`
    # Only these exact headers: "width" and "position" mean other things in existing files.
    "positions_needed": Field("number of positions needed", ("positionsneeded",)),
    "pinned_position": Field("pinned position", ("pinnedposition",)),
    **{name: Field(name, ()) for name in ("time", "date", "picker", "line")},  # see `LOG_HEADERS`
}

# These name a field only in a pick log, so `recognise` does not know them.
_PICKED = (
    "(pick|picked|picking|confirm|confirmed|confirmation|scan|scanned|end|completed|event|trans)"
)
_DATE = f"{_PICKED}?(date|day|datum|fecha)|date{_PICKED}"
LOG_HEADERS = {
    "time": (
        f"{_PICKED}?(time|timestamp|date(and)?time|ts)(utc|local)?|{_PICKED}(at|on)|time{_PICKED}"
        "|(uhr)?zeit|zeitstempel|tijd|tyd|heure|hora",
        _DATE,
    ),
    "date": (_DATE,),
    "picker": (
        f"picker({_NUMBER})?|pickedby|kommissionierer",
        f"(user|operator|employee|worker|badge|associate){_NUMBER}?",
        "(picker|user|operator|employee|worker)name",
    ),
    "line": (f"(pick|picking)line({_NUMBER}|name)?", "line(name|code|id)?"),
}

# Headers of this rank name the branch that orders; those before, the order itself.
BRANCH_RANK = 2
_BARCODE = HeaderMatch("sku", 2)

# The kinds of file: the fields each must have, and those it may have.
REQUIRED = {"orders": ("order", "sku", "quantity"), "skus": ("sku",), "layout": ("position", "sku")}
PLACING = ("positions_needed", "pinned_position")
DATES = ("received", "due")
OPTIONAL = {
    "orders": ("style", "colour", "size", *DATES, "wave", *PLACING),
    "skus": ("style", "colour", "size", *DATES, "barcode", *PLACING),
    "layout": ("style", "colour", "size", *PLACING),
}
REQUIRED["log"] = ("time", "picker", "order", "sku", "position", "quantity")
OPTIONAL["log"] = ("date", "wave", "line")

# Columns of a build sheet that a layout file is read by, under these headers alone.
WALKING_ORDER, POSITION_BLOCKED = "walking order", "position blocked"


def plain(header: str) -> str:
    """A header without case, accents, punctuation or a remark in brackets."""
    bare = re.sub(r"(?<=.)[(\[].*?[)\]]", "", header[:_LONGEST_HEADER])
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", bare).casefold())


def recognise(header: str) -> HeaderMatch | None:
    """The field that a header names, if it is a known one."""
    return _recognise(header) if 0 < len(header) <= _LONGEST_HEADER else None


@lru_cache(maxsize=4096)
def _recognise(header: str) -> HeaderMatch | None:
    name = plain(header)
    for field, known in FIELDS.items():
        for rank, pattern in enumerate(known.headers):
            if re.fullmatch(pattern, name):
                return HeaderMatch(field, rank)
    return None


def candidates(headers: Sequence[str], field: str) -> list[int]:
    """The columns that are likeliest to hold the field: none, one, or several in doubt."""
    if field == "barcode":  # any one form will do, so several leave no doubt
        return [column for column, name in enumerate(headers) if recognise(name) == _BARCODE][:1]
    for pattern in LOG_HEADERS.get(field, ()):
        if fitting := [at for at, name in enumerate(headers) if re.fullmatch(pattern, plain(name))]:
            return fitting
    ranks = {
        column: found.rank
        for column, found in enumerate(map(recognise, headers))
        if found and found.field == field
    }
    best = min(ranks.values(), default=0)
    return [column for column, rank in ranks.items() if rank == best]


def locate(headers: Sequence[str], named: str) -> tuple[int, ...]:
    """The columns that a user means by `A` or `A+B`; none unless all are there."""
    folded = [" ".join(header.casefold().split()) for header in headers]
    for parts in ([named], named.split("+")):
        wanted = [" ".join(part.casefold().split()) for part in parts]
        if all(name and name in folded for name in wanted):
            return tuple(
                headers.index(part) if part in headers else folded.index(name)
                for part, name in zip(parts, wanted, strict=True)
            )
    return ()
