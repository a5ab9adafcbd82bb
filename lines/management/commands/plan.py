from dataclasses import replace
from functools import partial
from typing import Any

from django.core.management.base import CommandParser

import optimisation
from lines.files import Markings, Reading, write_plan
from lines.management import file_flags, line_flags, plan_flags
from lines.management.file_command import FileCommand, Result
from lines.management.reports import plan_report, wave_report


class Command(FileCommand):
    help = "Plan one wave from files, and compare it with the fixed list."

    def add_arguments(self, parser: CommandParser) -> None:
        file_flags.add_arguments(parser, layout=True, dates=False)
        line_flags.add_arguments(parser)
        plan_flags.add_arguments(parser)
        super().add_arguments(parser)

    def solve(self, flags: dict[str, Any]) -> Result:
        wave, plan, markings = self.plan(flags)
        return Result(
            plan.to_dict()
            | line_flags.added_keys(markings, plan.distance)
            | {"columns": wave.columns},
            [
                *wave_report(wave),
                *plan_report(plan, markings, layout_given=wave.layout is not None),
            ],
            partial(write_plan, wave.demand, plan, wave.skus, markings=markings),
        )

    def plan(self, flags: dict[str, Any]) -> tuple[Reading, optimisation.Plan, Markings]:
        options = plan_flags.options(flags)
        if options.pair_units and not options.mode.batched:
            self.warn("--pair-units has no effect without --pairs.")
        if options.batch_units and not options.mode.batched:
            self.warn("--batch-units has no effect without a --batch of 2 or more.")
        markings = line_flags.markings(flags)
        wave = self.read(flags, markings.labels)
        problem = optimisation.Problem(
            wave.demand,
            wave.layout,
            flags["locations"],
            wave.skus,
            blocked=(*wave.blocked, *line_flags.blocked(flags, wave.labels)),
            labels=wave.labels,
        )
        with self.working("Planning") as progress:
            plan = optimisation.plan(problem, options, cancelled=self.cancelled, progress=progress)
        for warning in plan.warnings:
            self.warn(warning)
        return wave, plan, replace(markings, labels=wave.labels)
