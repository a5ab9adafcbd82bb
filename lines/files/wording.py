"""Quoting and shortening users' text for messages."""

from collections.abc import Sequence

from optimisation.problem import Demand
from optimisation.wording import counted, listed

_MOST_ROWS_NAMED = 20


def printable(text: str, length: int = 60) -> str:
    """The text on one line, shortened, with nothing that a terminal would act on."""
    shown = "".join(
        letter if letter.isprintable() else " " if letter.isspace() else "\ufffd"
        for letter in text[:length]
    )
    return shown + "..." * (len(text) > length)


def quoted(text: str) -> str:
    return f'"{printable(text)}"'


def rows_named(numbers: Sequence[int]) -> str:
    return f"row{'s' * (len(numbers) != 1)} {listed(list(map(str, numbers)), _MOST_ROWS_NAMED)}"


def all_quoted(texts: Sequence[str]) -> str:
    """Every one of them: the one that is wrong must not hide in "and 2 more"."""
    return listed(list(map(quoted, texts)), len(texts))


def size_of(demand: Demand) -> str:
    counts = len(demand.orders), len(demand.skus), demand.picks, demand.units
    return ", ".join(map(counted, counts, ("order", "SKU", "pick", "unit")))
