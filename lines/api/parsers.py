from collections.abc import Mapping
from io import BytesIO
from typing import IO, Any

from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser

from lines.limits import MAX_JSON_CONTAINERS, MAX_JSON_DEPTH

TOO_DEEP = f"JSON may be nested at most {MAX_JSON_DEPTH} levels deep."


class ShallowJSONParser(JSONParser):
    """Reads a JSON object, and refuses shapes that no request of ours has."""

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> dict[str, Any]:
        body = stream.read()
        # Counted before parsing, where three bytes of `[],` would become 64 in memory.
        if body.count(b"{") + body.count(b"[") > MAX_JSON_CONTAINERS:
            raise ParseError(f"JSON may hold at most {MAX_JSON_CONTAINERS:,} objects and lists.")
        try:
            data = super().parse(BytesIO(body), media_type, {"encoding": "utf-8-sig"})
        except RecursionError:
            raise ParseError(TOO_DEEP) from None
        if not isinstance(data, dict):
            raise ParseError("The body must be a JSON object.")
        level: list[Any] = [data]
        for _ in range(MAX_JSON_DEPTH):
            level = [
                child
                for parent in level
                for child in (parent.values() if isinstance(parent, dict) else parent)
                if isinstance(child, dict | list)
            ]
        if level:
            raise ParseError(TOO_DEEP)
        return data
