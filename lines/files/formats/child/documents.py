"""What the XML of both of Excel's formats needs."""

import re
from collections.abc import Callable
from typing import Any
from xml.parsers import expat

from . import Refusal

Attributes = dict[str, str]


def parse(
    data: bytes | str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream a document to the handlers. Names lose their prefixes, so that every dialect reads
    alike. A document that declares entities is refused."""

    def opened(name: str, attributes: Attributes) -> None:
        start(_local(name), {_local(key): value for key, value in attributes.items()})

    def refuse(*_: object) -> None:
        raise Refusal("broken")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = opened
    parser.EntityDeclHandler = refuse
    if end:
        parser.EndElementHandler = lambda name: end(_local(name))
    parser.CharacterDataHandler = text
    parser.Parse(data, True)


def elements(data: bytes, name: str) -> list[Attributes]:
    found: list[Attributes] = []
    parse(data, lambda tag, attributes: found.append(attributes) if tag == name else None)
    return found


def padded_width(number_format: str) -> int:
    """The digits that a format such as `000` or `[Blue]000;@` pads a whole number to, or 0."""
    positive = re.sub(r"\[[^\]]*\]|_.|\\? ", "", number_format.partition(";")[0])
    return len(positive) if re.fullmatch("00+", positive) and len(positive) < 256 else 0


def padded(value: Any, width: int) -> Any:
    whole = type(value) is int or (type(value) is float and value.is_integer())
    return str(int(value)).zfill(width) if width and whole else value


def _local(name: str) -> str:
    return name.rpartition(":")[2]
