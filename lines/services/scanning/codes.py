"""Products' barcodes and positions' check digits: what a scanned code stands for."""

import hashlib
import re
from contextlib import suppress
from functools import lru_cache

from optimisation.problem import MAX_POSITIONS

# Before the digits in a label's barcode, since many scanners ignore a code of two characters.
LABEL = "CHECK"
_SYMBOLOGY = re.compile(r"^\][A-Za-z]\d")  # what a scanner may put first, to say what it read


def bare(code: str) -> str:
    return _SYMBOLOGY.sub("", code.strip())


@lru_cache(maxsize=256)
def check_digits(line_id: int) -> tuple[str, ...]:
    """The digits on each position of a line. No two are alike, and resizing it changes none."""

    def shuffled(numbers: range) -> list[str]:
        return sorted(
            map(str, numbers), key=lambda n: hashlib.sha256(f"{line_id} {n}".encode()).digest()
        )

    return (*shuffled(range(10, 100)), *shuffled(range(100, 1000)))[:MAX_POSITIONS]


def position_of(line_id: int, code: str) -> int | None:
    """The position whose check digits were typed, or whose label was scanned."""
    with suppress(ValueError):
        return check_digits(line_id).index(bare(code).upper().removeprefix(LABEL)) + 1
    return None


def same_product(barcode: str, scanned: str) -> bool:
    """Whether the scan is this barcode, in any of its EAN, UPC and GS1 forms."""
    if not barcode:
        return False
    return bare(scanned) == barcode or not product_numbers(barcode).isdisjoint(
        product_numbers(scanned)
    )


@lru_cache(maxsize=4096)
def product_numbers(code: str) -> frozenset[str]:
    """The code's GTIN, as 14 digits. Eight digits may be an EAN-8 or a UPC-E, and give both."""
    import biip  # slow to import, and most lines verify no barcodes
    from biip.gs1_messages import GS1Message

    code = code.strip()
    if code.startswith("("):  # as printed beneath a GS1 barcode
        with suppress(biip.ParseError):
            code = GS1Message.parse_hri(code).value
    try:
        read = biip.parse(code)
    except (biip.ParseError, IndexError):  # the second for a bare `]`
        return frozenset()
    found = {read.gtin.as_gtin_14()} if read.gtin else set()
    if read.upc:
        found.add(read.upc.as_upc_a().zfill(14))
    if read.gs1_message and len(bare(code)) > 14:
        found |= {part.gtin.as_gtin_14() for part in read.gs1_message.element_strings if part.gtin}
    return frozenset(found)


def forms_of(barcode: str) -> list[str]:
    """The barcode and its 14-digit forms, by which a device that is offline knows the product."""
    import biip
    from biip.upc import Upc

    forms = {barcode, *product_numbers(barcode)} if barcode else set()
    for number in product_numbers(barcode):
        with suppress(biip.ParseError, biip.EncodeError):
            if number.startswith("00"):
                forms.add(Upc.parse(number[2:]).as_upc_e().zfill(14))
    return sorted(forms)
