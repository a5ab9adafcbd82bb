"""Users' text and counts, made fit to stand in a message."""

from collections.abc import Sequence


def printable(text: str, length: int = 60) -> str:
    """The text on one line, shortened, with nothing that a terminal would act on."""
    shown = "".join(
        letter if letter.isprintable() else " " if letter.isspace() else "\ufffd"
        for letter in text[:length]
    )
    return shown + "..." * (len(text) > length)


def quoted(text: str) -> str:
    return f'"{printable(text)}"'


def listed(items: Sequence[str], most: int = 5, word: str = "and") -> str:
    """`a, b and c`, or `a, b, c and 7 more`."""
    shown = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else items
    return f" {word} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def rows_named(numbers: Sequence[int]) -> str:
    return f"row{'s' * (len(numbers) != 1)} {listed(list(map(str, numbers)))}"
