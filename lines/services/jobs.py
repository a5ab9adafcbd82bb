"""The service that does each kind of run."""

from lines.models import RunKind
from lines.services.planning import advice, allocations, backtests, plans, simulations
from lines.services.runs.job import Job
from lines.services.scheduling import stages

JOBS: dict[str, Job] = {
    RunKind.PLAN: plans.compute,
    RunKind.SIMULATION: simulations.compute,
    RunKind.ALLOCATION: allocations.compute,
    RunKind.ADVICE: advice.compute,
    RunKind.SCHEDULE: stages.compute,
    RunKind.SCHEDULED_WAVE: stages.arrange,
    RunKind.BACKTEST: backtests.compute,
}
