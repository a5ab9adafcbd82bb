from dataclasses import fields
from datetime import UTC, tzinfo
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

from django.core.management.base import CommandParser
from rich.console import RenderableType

from lines.files import Markings, write_backtest
from lines.files.choices import DATE_ORDERS, DECIMALS, ENCODINGS
from lines.files.wording import quoted
from lines.management import file_flags, line_flags
from lines.management.file_command import FileCommand, Result
from lines.management.reports import bullets, grid
from optimisation import InputError
from optimisation.documents import to_json
from optimisation.history import BacktestOptions, BacktestResult, backtest
from optimisation.history.options import check_hourly_cost
from optimisation.metres import length
from optimisation.problem import check_labels
from optimisation.rules import COLOUR_RULE
from optimisation.simulation.results import Interval
from optimisation.wording import counted


class Command(FileCommand):
    help = "From a pick log: what happened, the floor's own times, and what Pickweb would save."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "log",
            metavar="LOG",
            help="CSV or workbook: time, picker, order, sku, position, quantity",
        )
        add = parser.add_argument_group("files").add_argument
        add("--skus", metavar="FILE", help="sku, style, colour, size, positions_needed")
        add("--column", action="append", metavar="FIELD=HEADER", help="name a column; repeatable")
        add("--sheet", metavar="NAME", help="the sheet with the log")
        add("--skus-sheet", metavar="NAME", help="the sheet with the SKUs")
        add("--time-zone", metavar="ZONE", help="of times without an offset: Europe/Berlin")
        add("--date-order", choices=DATE_ORDERS, help="tells what 01/02/2024 means")
        add("--decimal", choices=DECIMALS, help="the decimal mark")
        add("--encoding", choices=ENCODINGS, metavar="PAGE", help="of a file that is not Unicode")
        add = parser.add_argument_group("the line").add_argument
        add("--locations", type=int, metavar="N", help="its positions (default: as the log shows)")
        add("--labels", metavar="L,L", help="in walking order (default: as the log shows)")
        add("--position-metres", type=float, metavar="M", help="the length of a position")
        add = parser.add_argument_group("backtest").add_argument
        add("--hourly-cost", type=float, metavar="COST", help="of a picker, for savings in money")
        add("--no-names", action="store_true", help="number the pickers instead of naming them")
        add("--batch", type=int, metavar="N", help="orders a walk in the last step (default: 2)")
        add("--sort-seconds", type=float, metavar="S", help="a pick of a batch (default: 2)")
        add("--no-colour-rule", action="store_true", help="let one style and colour stand together")
        add("--time-limit", type=float, metavar="S", help="for all searches (default: 10 to 80)")
        add("--iterations", type=int, metavar="N", help="stop on a count, so that a run repeats")
        add("--seed", type=int, metavar="N", help="default: 0")
        super().add_arguments(parser)

    def solve(self, flags: dict[str, Any]) -> Result:
        markings = line_flags.markings(flags)
        given = {
            f.name: flags[f.name] for f in fields(BacktestOptions) if flags[f.name] is not None
        }
        if markings.labels:
            check_labels(markings.labels, given.setdefault("locations", len(markings.labels)))
        options = BacktestOptions(**given)
        check_hourly_cost(flags["hourly_cost"])
        reading = file_flags.read_pick_log(flags, markings.labels, _zone(flags["time_zone"]))
        for warning in reading.warnings:
            self.warn(warning)
        with self.working("Backtesting") as progress:
            result = backtest(
                reading.log,
                options,
                skus=reading.skus,
                rules=() if flags["no_colour_rule"] else (COLOUR_RULE,),
                cancelled=self.cancelled,
                progress=progress,
            ).presented(flags["hourly_cost"], names=not flags["no_names"])
        if not result.replayed.agrees:
            self.warn(result.replayed.verdict)
        return Result(to_json(result), _report(result, markings), partial(write_backtest, result))


def _zone(name: str | None) -> tzinfo:
    if name and name not in available_timezones():
        raise InputError(
            f"time_zone must be a name such as Europe/Berlin, not {quoted(name)}.",
            field="time_zone",
        )
    return ZoneInfo(name) if name else UTC


def _report(result: BacktestResult, markings: Markings) -> list[RenderableType]:
    actual, metres = result.actual, markings.position_metres

    def walk(distance: int) -> str | int:
        return length(distance, metres) if metres else distance

    headers = ["", "Distance", "Picker-hours", "Hours saved (range)"]
    rows = [["As logged", walk(actual.distance), f"{actual.picker_hours:,.1f}"]]
    for title, step in result.steps.items():
        saved = [_range(step.saved_hours, 1), *([_range(m, 0)] if (m := step.saved_money) else [])]
        rows.append([title, walk(step.distance), f"{step.picker_hours:,.1f}", *saved])
    times = (
        (label, f"{value:.2f}", "not told apart" if error is None else f"{error:.2f}")
        for label, value, error in result.fitted
    )
    return [
        f"{counted(len(result.waves), 'wave')}, {counted(actual.orders, 'order')}, "
        f"{counted(actual.picks, 'pick')} and {counted(len(result.pickers), 'picker')}: "
        f"{actual.cycles:,.0f} cycles, at {actual.picks_an_hour:,.0f} picks an hour.",
        f"Hours: {actual.walking_hours:,.1f} walking, {actual.handling_hours:,.1f} handling, "
        f"{actual.waiting_hours:,.1f} waiting. Breaks took {actual.break_hours:,.1f} more.",
        *grid(("", "Fitted", "Standard error"), times),
        result.replayed.verdict,
        *grid(headers + ["Money saved"] * bool(result.hourly_cost), rows),
        f"The savings are simulated, with {result.sort_seconds:g} s to sort a pick of a batch.",
        *bullets("Doubts:", result.doubts),
    ]


def _range(interval: Interval, decimals: int) -> str:
    ends = interval["mean"], interval["low"], interval["high"]
    return "{} ({} to {})".format(*(f"{end:z,.{decimals}f}" for end in ends))
