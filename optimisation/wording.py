"""Counts and lists as they stand in a message."""

from collections.abc import Sequence

NAMED_SKUS = 5


def listed(items: Sequence[str], most: int = 5, word: str = "and") -> str:
    """`a, b and c`, or `a, b, c and 7 more`."""
    shown = [*items[:most], f"{len(items) - most:,} more"] if len(items) > most else items
    return f" {word} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def skus_named(codes: Sequence[str]) -> str:
    more = f" and {len(codes) - NAMED_SKUS:,} more" if len(codes) > NAMED_SKUS else ""
    return f"SKU {', '.join(codes[:NAMED_SKUS])}{more}"
