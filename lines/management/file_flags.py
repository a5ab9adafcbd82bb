"""The flags that name a wave's files and answer the doubts about them."""

import shlex
from datetime import tzinfo
from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from lines.files import Choices, FileError, LogReading, Reading, Source, read_log, read_wave
from lines.files.choices import (
    ALL_WAVES,
    BLANKS,
    COLUMN_KEY,
    DATE_ORDERS,
    DECIMALS,
    ENCODINGS,
    GRID_KEY,
    LEAVE,
    POSITION_ORDERS,
    SHAPES,
    TAKE,
    UNITS,
)
from lines.files.fields import FIELDS, REQUIRED
from lines.files.limits import MAX_UPLOAD_BYTES
from lines.files.named_columns import NamedColumns
from lines.files.wording import printable
from optimisation import InputError
from optimisation.labels import Labels
from optimisation.wording import listed

_MOST_OPTIONS_SHOWN = 4
_SHARED_ANSWERS = (
    "decimal",
    "date_order",
    "encoding",
    "position_order",
    "blank_orders",
    "blank_skus",
    "units",
)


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
    add("--shape", choices=SHAPES, help="a list, or which kind of grid or grouped report")
    add("--take", action="append", metavar="HEADER", help="read this column of a grid. Repeatable")
    add("--leave", action="append", metavar="HEADER", help="leave this one out. Repeatable")
    add("--blank-orders", choices=BLANKS, help="a blank order is the one above, or is skipped")
    add("--blank-skus", choices=BLANKS, help="the same for a blank SKU")
    add("--units", choices=UNITS, help="add cases and single units without multiplying")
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
    sources, choices, named = _files(flags)
    reading = read_wave(
        sources["orders"],
        sources.get("skus"),
        sources.get("layout"),
        choices=choices,
        remembered=dict.fromkeys(sources, named.wherever),
        locations=flags.get("locations"),
        dates=dates,
        labels=labels,
        due=due,
    )
    named.found_in(reading.columns, ["received"] * (not dates) + ["due"] * (not due))
    return reading


def read_pick_log(flags: dict[str, Any], labels: Labels, zone: tzinfo) -> LogReading:
    sources, choices, named = _files(flags)
    remembered = dict.fromkeys(sources, named.wherever)
    return read_log(sources, choices=choices, remembered=remembered, labels=labels, zone=zone)


def _files(flags: dict[str, Any]) -> tuple[dict[str, Source], dict[str, Choices], NamedColumns]:
    """The files and their answers by kind, and the columns that were named."""
    sources = {kind: _source(path) for kind, path in paths(flags).items()}
    named = NamedColumns.parse(flags["column"] or [], list(sources), "--column")
    grid = {header: answer for answer in (TAKE, LEAVE) for header in flags.get(answer) or ()}
    shared = {name: flags.get(name) or "" for name in _SHARED_ANSWERS}
    choices = {
        kind: Choices(
            columns=named.firm[kind],
            grid=grid,
            sheet=flags.get(_sheet_flag(kind).replace("-", "_")) or "",
            wave=flags.get("wave") or "",
            shape=flags.get("shape") or "",
            **shared,
        )
        for kind in sources
    }
    return sources, choices, named


def cure(error: FileError) -> str:
    """The flag that answers an error's question, as a sentence to append."""
    question = error.question
    if question is None:
        return ""
    if question.key.startswith(COLUMN_KEY):
        prefix = "" if error.kind == "orders" else f"{error.kind}."
        flag = f"--column {prefix}{question.key.removeprefix(COLUMN_KEY)}="
        return f" Use {flag}HEADER."
    if question.key.startswith(GRID_KEY):
        header = shlex.quote(printable(question.key.removeprefix(GRID_KEY), 200))
        return f" Use --{TAKE} {header} or --{LEAVE} {header}."
    flag = _sheet_flag(error.kind) if question.key == "sheet" else question.key.replace("_", "-")
    values = [shlex.quote(printable(option.value)) for option in question.options]
    if not values:
        return ""
    if len(values) > _MOST_OPTIONS_SHOWN:
        return f" Use --{flag} with one of {listed(values, len(ENCODINGS), 'or')}."
    return f" Use {listed([f'--{flag} {value}' for value in values], word='or')}."


def _sheet_flag(kind: str) -> str:
    return "sheet" if kind in ("orders", "log") else f"{kind}-sheet"


def _source(path: Path) -> Source:
    try:
        with path.open("rb") as file:
            return Source(str(path), file.read(MAX_UPLOAD_BYTES + 1))  # enough to be refused
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"Cannot read {path}: {cause}. Check the name.", file=str(path)) from None
