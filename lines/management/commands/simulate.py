from functools import partial
from typing import Any

from django.core.management.base import CommandParser

from lines.files import write_simulation
from lines.management import plan_flags
from lines.management.commands import plan
from lines.management.file_command import Result
from lines.management.reports import plan_report, simulation_report, wave_report
from optimisation import simulation
from optimisation.options import check_whole


class Command(plan.Command):
    help = "Plan one wave from files, then simulate a team picking it beside the fixed list."

    def add_arguments(self, parser: CommandParser) -> None:
        add = parser.add_argument_group("simulation").add_argument
        counts = {
            "--pickers": simulation.DEFAULT_PICKERS,
            "--replications": simulation.DEFAULT_REPLICATIONS,
        }
        for flag, default in counts.items():
            add(flag, type=int, default=default, metavar="N", help="default: %(default)s")
        plan_flags.add_time_arguments(parser)
        super().add_arguments(parser)

    def solve(self, flags: dict[str, Any]) -> Result:
        # Checked here as well, so that a slip does not wait for the plan.
        check_whole("pickers", flags["pickers"], 1, simulation.MAX_PICKERS)
        check_whole("replications", flags["replications"], 1, simulation.MAX_REPLICATIONS)
        times = plan_flags.times(flags)
        wave, planned, markings = self.plan(flags)
        with self.working("Simulating") as progress:
            simulated = simulation.simulate(
                wave.demand,
                planned,
                pickers=flags["pickers"],
                replications=flags["replications"],
                times=times,
                seed=flags["seed"],
                cancelled=self.cancelled,
                progress=progress,
            )
        return Result(
            {
                name: {**found, "columns": wave.columns}
                for name, found in simulated.scenarios.items()
            },
            [
                *wave_report(wave),
                *plan_report(planned, markings, layout_given=wave.layout is not None),
                *simulation_report(simulated, markings),
            ],
            partial(
                write_simulation, wave.demand, planned, wave.skus, simulated, markings=markings
            ),
        )
