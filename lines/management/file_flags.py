"""The flags that name a wave's files and answer the doubts about them."""

import shlex
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from lines.files import NO_COLUMN, Choices, FileError, Reading, Source, read_wave
from lines.files.choices import (
    ALL_WAVES,
    COLUMN_KEY,
    DATE_ORDERS,
    DECIMALS,
    ENCODINGS,
    POSITION_ORDERS,
    SHAPES,
)
from lines.files.fields import FIELDS, OPTIONAL, REQUIRED
from lines.files.limits import MAX_UPLOAD_BYTES
from lines.files.wording import printable, quoted
from optimisation import InputError
from optimisation.labels import Labels
from optimisation.wording import listed

_MOST_OPTIONS_SHOWN = 4
_SHARED_ANSWERS = ("decimal", "date_order", "encoding", "position_order")

ByKind = dict[str, dict[str, str]]


def add_arguments(parser: CommandParser, *, layout: bool, dates: bool, due: bool = False) -> None:
    parser.add_argument("orders", metavar="ORDERS", help="CSV or workbook: order, sku, quantity")
    files = parser.add_argument_group("files")
    add = files.add_argument
    add(
        "--skus",
        metavar="FILE",
        help=f"sku, style, colour, size, {'received, ' * dates}{'due, ' * due}"
        "positions_needed, pinned_position",
    )
    if layout:
        add("--layout", metavar="FILE", help="today's layout: position, sku (default: spread)")
        add("--locations", type=int, metavar="N", help="positions on the line")
    add(
        "--column",
        action="append",
        metavar="FIELD=HEADER",
        help="name a column; sku=A+B joins two, size= ignores one, skus.sku=A is for that file "
        f"alone. Repeatable. Fields: {', '.join(FIELDS)}",
    )
    add("--sheet", metavar="NAME", help="the sheet with the orders")
    add("--skus-sheet", metavar="NAME", help="the sheet with the SKUs")
    if layout:
        add("--layout-sheet", metavar="NAME", help="the sheet with the layout")
        add("--position-order", choices=POSITION_ORDERS, help="how the layout's labels are walked")
    add("--wave", metavar="NAME", help=f"one of several waves in the file, or {ALL_WAVES}")
    add("--shape", choices=SHAPES, help="a list of order lines, or which way round a grid is")
    add("--decimal", choices=DECIMALS, help="the decimal mark, which tells what 1,200 means")
    if dates:
        add("--date-order", choices=DATE_ORDERS, help="tells what 01/02/2024 means")
    add(
        "--encoding",
        choices=ENCODINGS,
        metavar="PAGE",
        help=f"the code page of files that are not Unicode: {', '.join(ENCODINGS)}",
    )


def paths(flags: dict[str, Any]) -> dict[str, Path]:
    return {kind: Path(flags[kind]) for kind in REQUIRED if flags.get(kind) is not None}


def read(flags: dict[str, Any], labels: Labels, *, dates: bool, due: bool) -> Reading:
    sources = {kind: _source(path) for kind, path in paths(flags).items()}
    firm, wherever = _columns(flags["column"] or [], list(sources))
    shared = {name: flags.get(name) or "" for name in _SHARED_ANSWERS}
    choices = {
        kind: Choices(
            columns=firm[kind],
            sheet=flags.get(_sheet_flag(kind).replace("-", "_")) or "",
            wave=flags["wave"] or "",
            shape=flags["shape"] or "",
            **shared,
        )
        for kind in sources
    }
    reading = read_wave(
        sources["orders"],
        sources.get("skus"),
        sources.get("layout"),
        choices=choices,
        remembered=dict.fromkeys(sources, wherever),
        locations=flags.get("locations"),
        dates=dates,
        labels=labels,
        due=due,
    )
    wanted = {"received": dates, "due": due}
    for field, header in wherever.items():
        used = (_squeezed(columns.get(field, "")) for columns in reading.columns.values())
        if _squeezed(header) not in used and wanted.get(field, True):
            raise InputError(
                f"No file has a column headed {quoted(header)}. Correct --column {field}.",
                field="column",
            )
    return reading


def cure(error: FileError) -> str:
    """The flag that answers an error's question, as a sentence to append."""
    question = error.question
    if question is None:
        return ""
    if question.key.startswith(COLUMN_KEY):
        prefix = "" if error.kind == "orders" else f"{error.kind}."
        return f" Use --column {prefix}{question.key.removeprefix(COLUMN_KEY)}=HEADER."
    flag = _sheet_flag(error.kind) if question.key == "sheet" else question.key.replace("_", "-")
    values = [shlex.quote(printable(option.value)) for option in question.options]
    if not values:
        return ""
    if len(values) > _MOST_OPTIONS_SHOWN:
        return f" Use --{flag} with one of {listed(values, len(ENCODINGS), 'or')}."
    return f" Use {listed([f'--{flag} {value}' for value in values], word='or')}."


def _sheet_flag(kind: str) -> str:
    return "sheet" if kind == "orders" else f"{kind}-sheet"


def _source(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            return Source(str(path), file.read(MAX_UPLOAD_BYTES + 1))  # enough to be refused
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"Cannot read {path}: {cause}. Check the name.", file=str(path)) from None


def _columns(given: list[str], kinds: list[str]) -> tuple[ByKind, dict[str, str]]:
    """The columns named for certain files, and those for whichever files have such a header."""
    firm: ByKind = {kind: {} for kind in kinds}
    wherever = {}
    for flag in given:
        name, equals, header = flag.partition("=")
        prefix, _, field = name.strip().lower().replace("color", "colour").rpartition(".")
        if not equals or field not in FIELDS or (prefix and prefix not in REQUIRED):
            raise InputError(
                f"--column takes FIELD=HEADER, not {quoted(flag)}. The fields are "
                f"{listed(list(FIELDS), len(FIELDS))}.",
                field="column",
            )
        holders = [
            kind
            for kind in kinds
            if field in REQUIRED[kind] + OPTIONAL[kind] and prefix in ("", kind)
        ]
        if not holders:
            raise InputError(
                f"--column {printable(name)} fits none of the files given. Leave it out.",
                field="column",
            )
        if len(holders) > 1 and header not in ("", NO_COLUMN):
            wherever[field] = header
        else:
            for kind in holders:
                firm[kind][field] = header or NO_COLUMN
    return firm, wherever


def _squeezed(header: str) -> str:
    return "".join(header.casefold().split())
