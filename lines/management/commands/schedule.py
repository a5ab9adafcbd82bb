from argparse import ArgumentTypeError
from datetime import UTC, datetime
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from django.core.management.base import CommandParser

from lines.files import write_schedule
from lines.management import file_flags, line_flags, plan_flags
from lines.management.file_command import FileCommand, Result
from lines.management.reports import schedule_report, wave_report
from optimisation import InputError, scheduling
from optimisation.allocation import DEFAULT_AGE_LIMIT
from optimisation.documents import JsonObject
from optimisation.problem import check_labels
from optimisation.rules import COLOUR_RULE
from optimisation.scheduling.inputs import DEFAULT_BUILD_MINUTES, KEEP_TOGETHER
from optimisation.scheduling.shifts import EXAMPLE
from optimisation.simulation import DEFAULT_PICKERS

DEFAULT_SHIFT = "06:00-14:00"
_WISHES = ("age_limit", "keep_together", "carton_price", "oldest_first", "allow_idle")
_MOMENTS = ("build_start", "build_end", "start", "end")


class Command(FileCommand):
    help = "Cut pending orders into waves, and give each a line, a team and a time."

    def add_arguments(self, parser: CommandParser) -> None:
        file_flags.add_arguments(parser, layout=False, dates=True, due=True)
        _add_centre_arguments(parser)
        _add_wishes(parser)
        line_flags.add_arguments(parser, several=True)
        plan_flags.add_mode_arguments(parser)
        plan_flags.add_time_arguments(parser)
        plan_flags.add_search_arguments(parser)
        super().add_arguments(parser)

    def solve(self, flags: dict[str, Any]) -> Result:
        markings, sizes = line_flags.markings(flags), flags["lines"]
        for size in sizes:
            check_labels(markings.labels, size)
        line = partial(
            scheduling.PickingLine,
            mode=plan_flags.options(flags).mode,
            times=plan_flags.times(flags),
            pickers=flags["line_pickers"],
            build_minutes=flags["build_minutes"],
        )
        blocked = line_flags.blocked_by_line(flags, markings.labels, len(sizes))
        lines = [line(size, blocked=own) for size, own in zip(sizes, blocked, strict=True)]
        calendar, start = _calendar(flags), flags["start"]
        if not flags["time_zone"]:  # then a start's offset would shift it against the shifts
            start = (start or datetime.now(UTC)).replace(tzinfo=None)
        options = scheduling.ScheduleOptions(
            start=start or datetime.now(UTC),
            **{name: flags[name] for name in (*_WISHES, "time_limit", "iterations", "seed")},
        )
        pending = self.read(flags, markings.labels, dates=True, due=True)
        if options.keep_together and not any(sku.style for sku in pending.skus):
            self.warn("--keep-together has no effect, because no SKU has a style.")
        backlog = scheduling.Backlog(pending.demand, pending.skus, pending.received, pending.due)
        with self.working("Scheduling") as progress:
            made = scheduling.schedule(
                backlog,
                lines,
                calendar,
                options,
                rules=() if flags["no_colour_rule"] else (COLOUR_RULE,),
                cancelled=self.cancelled,
                progress=progress,
            )
        for wish in made.unmet:
            self.warn(wish.message)
        return Result(
            _as_json(made)
            | line_flags.added_keys(markings, made.distance)
            | {"columns": pending.columns},
            [*wave_report(pending), *schedule_report(made, markings)],
            partial(write_schedule, made, backlog, markings=markings),
        )


def _add_centre_arguments(parser: CommandParser) -> None:
    add = parser.add_argument_group("the centre").add_argument
    add("--lines", type=line_flags.sizes, required=True, metavar="N,N", help="each line's size")
    add("--pickers", type=int, metavar="N", help="on a shift (default: a full team for each line)")
    add(
        "--line-pickers",
        type=int,
        default=DEFAULT_PICKERS,
        metavar="N",
        help="the most on one line (default: %(default)s)",
    )
    add(
        "--shift",
        action="append",
        metavar="TEXT",
        help=f"such as '{EXAMPLE} pickers 12', where all but the hours may be left out. "
        f"Repeatable (default: {DEFAULT_SHIFT}, every day)",
    )
    add(
        "--time-zone",
        metavar="ZONE",
        help="such as Europe/Berlin, for changes of clocks (default: UTC)",
    )
    add("--start", type=_moment, metavar="TIME", help="such as 2027-01-04T06:00 (default: now)")
    add(
        "--build-minutes",
        type=int,
        default=DEFAULT_BUILD_MINUTES,
        metavar="N",
        help="to stock a line for a wave (default: %(default)s)",
    )


def _add_wishes(parser: CommandParser) -> None:
    add = parser.add_argument_group("the schedule").add_argument
    add(
        "--age-limit",
        type=_days,
        default=DEFAULT_AGE_LIMIT,
        metavar="DAYS",
        help="a SKU is due so long after it was received; or none (default: %(default)s)",
    )
    add("--keep-together", choices=KEEP_TOGETHER, help="keep each such group in one wave")
    add(
        "--carton-price",
        type=float,
        default=0.0,
        metavar="S",
        help="what one more carton costs, in seconds of a picker's time (default: 0)",
    )
    add("--oldest-first", action="store_true", help="pick the SKUs strictly by age")
    add("--allow-idle", action="store_true", help="let teams wait for SKUs, to make better waves")
    add("--no-colour-rule", action="store_true", help="let one style and colour stand together")


def _calendar(flags: dict[str, Any]) -> scheduling.Calendar:
    given, pickers, shifts = flags["shift"] or DEFAULT_SHIFT, flags["pickers"], []
    if pickers is None:
        pickers = flags["line_pickers"] * len(flags["lines"])
    for text in [given] if isinstance(given, str) else given:  # `call_command` passes text on
        try:
            shifts.append(scheduling.Shift.parse(text, pickers))
        except InputError as error:
            if error.field != "shift":
                raise
            raise InputError(f"--shift {text[:80]!r}: {error}", field="shift") from None
    return scheduling.Calendar(tuple(shifts), flags["time_zone"] or "UTC")


def _as_json(made: scheduling.Schedule) -> JsonObject:
    """Times as the clock on the wall shows them, to the minute. Only one that the clock shows
    twice has its offset."""
    data, zone = made.to_dict(), ZoneInfo(made.time_zone)
    crews = [crew for wave in data["waves"] for crew in wave["crews"]]
    for part in (data, *data["waves"], *crews):
        for name in part.keys() & _MOMENTS:
            moment = datetime.fromisoformat(part[name])
            once = len({moment.replace(tzinfo=zone, fold=fold).utcoffset() for fold in (0, 1)}) == 1
            part[name] = (moment.replace(tzinfo=None) if once else moment).isoformat("T", "minutes")
    return data


def _moment(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"give a time like 2027-01-04T06:00, not {text!r}") from None


def _days(text: str) -> int | None:
    try:
        return None if text == "none" else int(text)
    except ValueError:
        raise ArgumentTypeError(f"give a whole number of days or none, not {text!r}") from None
