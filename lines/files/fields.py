"""The fields that files hold, and the headers by which each is known."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

_NUMBER = "(number|num|no|nr|nbr|nummer|nommer|id|code|kode|ref|reference)"
# French, Portuguese and Spanish put it first: "N° de commande", "Código do produto".
_NUMBER_OF = (
    "(numero|num|nro|no|n|id|codigo|cod|code|ref|reference|referencia)(de|del|dela|d|du|do|da)?"
)
_UNITS = "(quantity|quantities|qty|qnty|quant|units|pcs|pieces|eaches|bottles)"
_WANTED = "(ordered|order|required|requested|req|allocated|alloc|topick|pick|sold|shipped|total)"
_BRANCH = (
    "(branch|store|shop|outlet|site|shipto|destination|filiale|winkel|tienda|magasin"
    "|tak|filiaal|vestiging|boutique|succursale|loja|filial|sucursal)"
)
_CUSTOMER = "(customer|cust|client|klient|klant|kunden?|cliente|debiteur|debitor)"
_ITEM = (
    "(item|product|article|artikel|part|variant|produit|producto|articulo"
    "|produk|produkt|produto|artigo)"
)
_DOCUMENT = (
    "((outbound)?delivery(note)?|shipment|consignment|(sales)?doc(ument)?|so|po|purchaseorder"
    "|aflewering|faktuur|factuur|pakbon|levering|bestell|beleg|lieferschein|lieferung|rechnungs?"
    "|facture|(bonde)?livraison|factura|fatura|notafiscal|albaran|entrega)"
)
_AMOUNT = "(menge|anzahl|aantal|hoeveelheid|quantite|qte|cantidad|quantidade|qtde?|cant)"
# What is still to be sent, as against what was ordered or has gone.
_STILL = (
    "(toship|todeliver|topick|tosend|tofulfill?|outstanding|open|remaining|unshipped|committed)"
)
OUTSTANDING = re.compile(
    rf"{_UNITS}{_STILL}|{_STILL}{_UNITS}|toship|todeliver|topick|outstanding|unshipped|m?shipqty"
    "|offenemenge|restmenge|televeren|(quantite|qte|reste)alivrer"
    "|(cantidad|quantidade|qtde?)pendi?ente"
)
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
            f"|(auftrags?|bestelling|bestellung|commande|pedido){_NUMBER}?"
            f"|(kundenauftrags?|verkooporder|encomenda){_NUMBER}?"
            f"|{_NUMBER_OF}(commande|pedido|encomenda)",
            f"(invoice|picklist){_NUMBER}?|(delivery|shipment|document|doc|so|ord){_NUMBER}",
            f"{_BRANCH}(es|s)?{_NUMBER}?|{_NUMBER_OF}{_BRANCH}",
            f"{_BRANCH}(name|naam)|{_CUSTOMER}{_NUMBER}?|{_NUMBER_OF}{_CUSTOMER}",
            "customername",
            f"{_DOCUMENT}{_NUMBER}?|{_NUMBER_OF}{_DOCUMENT}|(shipto|soldto)party",
        ),
    ),
    "sku": Field(
        "SKU",
        (
            f"(skus?|material){_NUMBER}?|({_ITEM}|stock){_NUMBER}|{_ITEM}sku"
            f"|voorraad{_NUMBER}|{_NUMBER_OF}{_ITEM}",
            f"{_ITEM}s?",
            "barcode|(ean|gtin|upc|plu)(13|14|code)?",
            f"(reference|ref){_NUMBER}?|code",
            f"(line|lineitem|orderlines?|seller|merchant|inventory|stock|our)(sku|{_ITEM}){_NUMBER}?"
            "|internalreference|referencia|referentie|codigo|kode|artnr",
        ),
    ),
    "quantity": Field(
        "quantity",
        (
            f"{_WANTED}?{_UNITS}{_WANTED}?|(numberof|noof){_UNITS}"
            "|menge|anzahl|aantal|hoeveelheid|quantite|qte|cantidad|quantidade",
            f"{_UNITS}picked|picked{_UNITS}|ordered|allocated|allocation|demand",
            f"{OUTSTANDING.pattern}|(sumof|lineitem|line|item|orderlines?|delivery){_UNITS}{_WANTED}?"
            f"|{_UNITS}purchased|(bestell|auftrags|liefer|bestelde?|bestel){_AMOUNT}"
            f"|{_AMOUNT}(besteld?|commandee|pedida|solicitada|encomendada)|qtde?|cant"
            "|unidades|stuckzahl|stuck|stuks|eenhede",
        ),
    ),
    "position": Field(
        "position",
        (
            f"(line|pick)?(position|pos|posisie){_NUMBER}?",
            f"(location|loc|slot|bin){_NUMBER}?",
            "positie|posicao|posicion|ligging|locatie|emplacement|lagerplatz|localizacao|ubicacion",
        ),
    ),
    "style": Field(
        "style",
        (
            f"style{_NUMBER}?",
            f"stylename|model{_NUMBER}?",
            "styl|stijl|modele|modell|modelo|estilo",
        ),
    ),
    "colour": Field(
        "colour",
        (
            "colou?r|farbe|kleur|couleur",
            "colou?r(name|desc|description|way)",
            f"colou?r{_NUMBER}|cor",
        ),
    ),
    "size": Field(
        "size",
        (
            "size|grosse|maat|grootte|taille|talla|tamanho",
            "size(name|desc|description)",
            "size" + _NUMBER,
        ),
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
    # Known by their values as well as their headers: see `packs`.
    "unit": Field("unit of measure", ()),
    "pack_size": Field("pack size", ()),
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
# A header such as "Delivery", which may as well stand over dates or ways of shipping.
LOOSE_ORDER = HeaderMatch("order", 5)
_BARCODE = HeaderMatch("sku", 2)

# The kinds of file: the fields each must have, and those it may have.
REQUIRED = {"orders": ("order", "sku", "quantity"), "skus": ("sku",), "layout": ("position", "sku")}
PLACING = ("positions_needed", "pinned_position")
DATES = ("received", "due")
PACKING = ("unit", "pack_size")
OPTIONAL = {
    "orders": ("style", "colour", "size", *DATES, "wave", *PLACING, *PACKING),
    "skus": ("style", "colour", "size", *DATES, "barcode", *PLACING, "pack_size"),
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
