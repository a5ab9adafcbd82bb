"""The flags that fill in `Options` and `Times`. Choices come from the registries of methods."""

from argparse import ArgumentTypeError
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from django.core.management.base import CommandParser

from optimisation import Options, Times, methods
from optimisation.modes import MAX_BATCH
from optimisation.options import DEFAULT_TIME_LIMIT

_TIMES = {
    "walk_seconds": "from one position to the next",
    "pick_seconds": "for one order line",
    "carton_seconds": "to handle a carton once",
    "unit_seconds": "added to a pick for each unit",
    "sort_seconds": "to put a pick in the right one of several cartons",
}


def add_arguments(parser: CommandParser) -> None:
    add = parser.add_argument_group("planning").add_argument
    summaries: dict[str, Mapping[str, str]] = {
        "sequence": {name: method.summary for name, method in methods.SEQUENCING.items()},
        "arrange": {name: method.summary for name, method in methods.ARRANGEMENT.items()},
        "clustering": methods.CLUSTERINGS,
    }
    for name, offered in summaries.items():
        default = getattr(Options, name)
        listing = "; ".join(f"{method}: {summary}" for method, summary in offered.items())
        described = f"{listing.replace('%', '%%')} (default: {default})"
        add(f"--{name}", choices=offered, default=default, metavar="M", help=described)
    add("--no-colour-rule", action="store_true", help="let one style and colour stand together")
    add(
        "--duplicates",
        type=_duplicates,
        metavar="N|auto",
        help="second positions for the N densest SKUs, or the best use of the spare positions",
    )
    add_mode_arguments(parser)
    add_search_arguments(parser)


def add_mode_arguments(parser: CommandParser) -> None:
    add = parser.add_argument_group("picking mode").add_argument
    add("--relaxed", action="store_true", help="allow back-to-back picks at one position")
    add("--batch", type=int, metavar="N", help=f"the most orders a walk, 1 to {MAX_BATCH}")
    add("--batch-units", type=int, metavar="N", help="the most units in a batch of orders")
    add("--pairs", action="store_true", help="two orders a walk: the same as --batch 2")
    add("--pair-units", type=int, metavar="N", help="the most units in a pair of orders")


def add_time_arguments(parser: CommandParser) -> None:
    add = parser.add_argument_group("times").add_argument
    for name, meaning in _TIMES.items():
        add(
            f"--{name.replace('_', '-')}",
            type=float,
            default=getattr(Times, name),
            metavar="S",
            help=f"{meaning} (default: %(default)g)",
        )


def add_search_arguments(parser: CommandParser) -> None:
    add = parser.add_argument_group("search").add_argument
    add("--time-limit", type=float, metavar="S", help=f"default: {DEFAULT_TIME_LIMIT:g} seconds")
    add("--iterations", type=int, metavar="N", help="stop on a count, so that a run repeats")
    add("--seed", type=int, default=0, metavar="N", help="default: 0")


def options(flags: dict[str, Any]) -> Options:
    names = (option.name for option in fields(Options))
    given = Options(**{name: flags[name] for name in names if flags.get(name) is not None})
    # So `--batch 2` and `--pairs` print the same.
    return given.with_batch(2) if given.mode.batch == 2 else given


def times(flags: dict[str, Any]) -> Times:
    return Times(**{name: flags[name] for name in _TIMES})


def _duplicates(text: str) -> int | str:
    try:
        return text if text == "auto" else int(text)
    except ValueError:
        raise ArgumentTypeError(f"give a whole number or auto, not {text!r}") from None
