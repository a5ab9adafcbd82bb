"""The flags that describe the physical line: labels, blocked positions and their length."""

from argparse import ArgumentTypeError
from collections.abc import Iterator
from typing import Any

from django.core.management.base import CommandParser

from lines.files import Markings
from optimisation import InputError
from optimisation.labels import Labels
from optimisation.metres import check_position_metres, in_metres


def add_arguments(parser: CommandParser, *, several: bool = False) -> None:
    add = parser.add_argument_group("the lines" if several else "the line").add_argument
    add(
        "--blocked",
        action="append",
        metavar="P,P",
        help="positions that stay empty, such as 7,8 or A07..A09"
        + ", on every line; 2:7 is position 7 of line 2 alone" * several,
    )
    add("--labels", metavar="L,L", help="each position's label in walking order: A01..A28,B28..B01")
    add("--position-metres", type=float, metavar="M", help="the length of a position")


def sizes(text: str) -> list[int]:
    try:
        return [int(size) for size in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"give the lines' sizes like 56,56, not {text!r}") from None


def markings(flags: dict[str, Any]) -> Markings:
    if flags["position_metres"] is not None:
        check_position_metres(flags["position_metres"])
    return Markings(Labels.parse(flags["labels"] or ""), flags["position_metres"])


def blocked(flags: dict[str, Any], labels: Labels) -> tuple[int, ...]:
    return tuple(at for entry in _entries(flags) for at in _positions(entry, labels))


def blocked_by_line(flags: dict[str, Any], labels: Labels, lines: int) -> list[tuple[int, ...]]:
    by_line: list[tuple[int, ...]] = [()] * lines
    numbers = {str(line + 1): [line] for line in range(lines)}
    for entry in _entries(flags):
        chosen, (number, colon, rest) = list(range(lines)), entry.partition(":")
        if colon and not labels.find(entry.partition("..")[0]):  # a label may hold a colon
            if number not in numbers:
                raise InputError(
                    f"blocked names line {number[:40]!r}, and the lines count from 1 to {lines}.",
                    field="blocked",
                )
            chosen, entry = numbers[number], rest
        for line in chosen:
            by_line[line] += _positions(entry, labels)
    return by_line


def added_keys(markings: Markings, distance: int) -> dict[str, Any]:
    """What a result's JSON gains where the labels or the length are known."""
    keys: dict[str, Any] = {"labels": list(markings.labels.names)} if markings.labels else {}
    if metres := markings.position_metres:
        keys |= {"position_metres": metres, "distance_metres": in_metres(distance, metres)}
    return keys


def _entries(flags: dict[str, Any]) -> Iterator[str]:
    given = flags["blocked"] or []
    text = given if isinstance(given, str) else ",".join(given)  # `call_command` passes text on
    return filter(None, map(str.strip, text.split(",")))


def _positions(entry: str, labels: Labels) -> tuple[int, ...]:
    try:
        return tuple(labels.positions(entry) or [labels.position(entry)])
    except InputError as error:
        raise InputError(f"--blocked: {error}", field="blocked") from None
