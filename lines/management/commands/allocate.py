from argparse import ArgumentTypeError
from datetime import date
from functools import partial
from typing import Any

from django.core.management.base import CommandParser

from lines.files import write_allocation
from lines.management import file_flags, line_flags, plan_flags
from lines.management.file_command import FileCommand, Result
from lines.management.reports import allocation_report, wave_report
from optimisation import allocation
from optimisation.problem import check_labels
from optimisation.rules import COLOUR_RULE


class Command(FileCommand):
    help = "Split the SKUs of an orders file over several lines, so that the waves walk least."

    def add_arguments(self, parser: CommandParser) -> None:
        file_flags.add_arguments(parser, layout=False, dates=True)
        add = parser.add_argument_group("allocation").add_argument
        add(
            "--lines",
            type=line_flags.sizes,
            required=True,
            metavar="N,N",
            help="each free line's size",
        )
        add(
            "--balance",
            type=float,
            default=allocation.DEFAULT_BALANCE,
            metavar="SHARE",
            help="how far a line's picks may lie from its fair share (default: %(default)s)",
        )
        add(
            "--age-limit",
            type=int,
            default=allocation.DEFAULT_AGE_LIMIT,
            metavar="DAYS",
            help="how long a SKU may wait for a line (default: %(default)s)",
        )
        add("--today", type=_day, metavar="DATE", help="the day to plan (default: today)")
        add("--no-colour-rule", action="store_true", help="let one style and colour stand together")
        line_flags.add_arguments(parser, several=True)
        plan_flags.add_search_arguments(parser)
        super().add_arguments(parser)

    def solve(self, flags: dict[str, Any]) -> Result:
        markings, sizes = line_flags.markings(flags), flags["lines"]
        for size in sizes:
            check_labels(markings.labels, size)
        blocked = line_flags.blocked_by_line(flags, markings.labels, len(sizes))
        pending = self.read(flags, markings.labels, dates=True)
        with self.working("Allocating") as progress:
            allocated = allocation.allocate(
                pending.demand,
                [allocation.Line(n, blocked=b) for n, b in zip(sizes, blocked, strict=True)],
                skus=pending.skus,
                rules=() if flags["no_colour_rule"] else (COLOUR_RULE,),
                received=pending.received,
                today=flags["today"],
                age_limit=flags["age_limit"],
                balance=flags["balance"],
                time_limit=flags["time_limit"],
                iterations=flags["iterations"],
                seed=flags["seed"],
                cancelled=self.cancelled,
                progress=progress,
            )
        if allocated.left_over:
            held = len(pending.skus) - len(allocated.left_over)
            self.warn(
                f"The lines hold {held:,} of the {len(pending.skus):,} SKUs. The "
                f"{'oldest' if pending.received else 'densest'} go first; the rest are left over."
            )
        for wish in allocated.unmet:
            self.warn(wish.message)
        return Result(
            allocated.to_dict()
            | line_flags.added_keys(markings, allocated.distance)
            | {"columns": pending.columns},
            [*wave_report(pending), *allocation_report(allocated, markings)],
            partial(write_allocation, allocated, pending.skus, pending.received, markings=markings),
        )


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"give a date like 2024-01-31, not {text!r}") from None
