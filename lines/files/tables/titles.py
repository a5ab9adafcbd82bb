"""What a title across the top of a grid may be: a code, a size, or a heading."""

import re

from lines.files.fields import plain, recognise
from lines.files.tables.totals import TOTAL

_KIND = (
    "(branch|store|shop|customer|item|product|article|sku|style|colou?r|size|short|long|full|unit"
    "|retail|selling|sell|sales?|list|net|nett|gross|cost|wholesale|shelf|promo|current|original"
    "|avg|average|std|standard|landed|order|delivery|ship|due|start|end|launch|supplier|vendor"
    "|brand|category|dept|department|region|pack|case|total|stock)"
)
_STOCK = (
    "(stock|soh|onhand|inventory|available|avail|balance|remaining|unallocated|voorraad|bestand)"
)
_SUM = "(grand|sub)?(totals?|totaal|totale|sum|ttl|tot)"
_OF = (
    "(all|of|in|on|at|to|hand|free|left|qty|quantity|units|pcs|pieces|allocated|alloc|allocation"
    "|ordered|orders?|required|demand|stores|branches|dc|wh|whse|warehouse|level|value|cost|result)"
)
_HEADING = re.compile(
    rf"{_KIND}{{0,3}}(name|description|desc|price|cost|date|weight|volume)((in|ex)cl?(vat)?)?"
    r"|notes?|comments?|remarks?|region|area|city|grade|route|priority|category|department|dept"
    r"|brand|season|supplier|vendor|rrp|value|pack(size)?|uom|unit|rank|line|row"
    r"|(case|carton)(size|pack|qty)|packqty|leadtime|moq|margin|onorder|intransit|overall"
    r"|(store|branch|shop)(grade|rank|region|area|route|priority)|(weeks)?cover|variance|min|max"
    r"|beskrywing|omschrijving|bezeichnung|designation|descricao|descripcion"
    r"|prys|prijs|preis|prix|preco|precio"
)
_TALLY = re.compile(
    rf"{_OF}{{0,3}}({_STOCK}|{_SUM}){{1,2}}({_OF}|{_STOCK}){{0,3}}"
    r"|(dc|wh|whse|warehouse|free|left)(qty|quantity|units)|(qty|units)(free|left)|left(over)?"
)
_ENDS_IN_STOCK = re.compile(rf".* {_STOCK}( on hand| qty)?|stock (at|in|on) .*", re.IGNORECASE)
_ENDS_LIKE_HEADING = re.compile(r".*(name|description|desc|price|cost|date|weight|volume)")
_CODE = re.compile(r"[A-Z0-9]+([-/.][A-Z0-9]+)+")
_TOTAL_WORD = re.compile(rf"(?<![^ ]){_SUM}(?![^ :])", re.IGNORECASE)
_LETTER_SIZE = re.compile(
    r"(x{0,4}|[2-6]x)[sl]|m|[2-6]x|os|osfa|one ?size|(x-?|extra )?(small|large)|med(ium)?"
    r"|x?[sml]/x?[smlx]|size ?\S{1,5}|(sz|uk|us|eur?) ?[\d.]{1,4}"
    r"|\d{1,2}(-\d{1,2})? ?(y|yrs?|m|mths?)|\d\d[a-h]{1,2}|\d\d[rsl]",
    re.IGNORECASE,
)
_NUMBER_SIZE = re.compile(r"([1-9]|1\d)?\d([.,]5|\u00bd)?([-/x][1-6]?\d)?")


def is_heading(title: str) -> bool:
    """Whether a title describes its rows, and so is no branch and no SKU."""
    return bool(recognise(title) or _HEADING.fullmatch(plain(title))) or is_tally(title)


def is_tally(title: str) -> bool:
    """Whether a title stands over totals or stock."""
    return bool(
        TOTAL.fullmatch(title) or _TALLY.fullmatch(plain(title)) or _ENDS_IN_STOCK.fullmatch(title)
    )


def says_total(title: str) -> bool:
    return bool(TOTAL.fullmatch(title) or _TOTAL_WORD.search(title))


def is_total(title: str) -> bool:
    """Whether a title stands over a whole row's total, and not over "North Total"."""
    return says_total(title) and is_tally(title)


def sounds_like_heading(title: str) -> bool:
    """Whether a title may be a branch ("Best Price") as well as a heading ("Markdown Price")."""
    name = plain(title)
    return bool(_ENDS_LIKE_HEADING.fullmatch(name)) or name in ("dc", "warehouse", "all")


def is_written_as_code(title: str) -> bool:
    return _CODE.fullmatch(title) is not None


def is_size(title: str) -> bool:
    return bool(is_named_size(title) or _NUMBER_SIZE.fullmatch(title))


def is_named_size(title: str) -> bool:
    """A size that can be nothing else, as a bare number can."""
    return _LETTER_SIZE.fullmatch(title) is not None
