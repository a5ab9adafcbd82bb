"""What would help? Each change of practice, tried on a wave by planning and simulating it."""

from dataclasses import dataclass, replace
from typing import Annotated

from optimisation.documents import about
from optimisation.errors import InputError
from optimisation.options import Options
from optimisation.planning import plan
from optimisation.plans import Plan
from optimisation.problem import Problem
from optimisation.simulation import FIXED_LIST, MAX_PICKERS, OPTIMISED, Times, simulate
from optimisation.stop import Stop

SEQUENCING = "sequencing"
ONE_MORE_PICKER = "one_more_picker"
PLANNING_SHARE = 0.8  # of the progress bar
SIMULATING_SHARE = 0.95


@dataclass(frozen=True)
class Change:
    """What one change of practice saves. One that does not apply has a note and no figures."""

    change: Annotated[
        str,
        about(
            "`sequencing` is measured against the fixed list; `arranging`, `relaxed`, "
            "`duplicates`, `pairs` and `one_more_picker` each on top of sequencing."
        ),
    ]
    distance_saved: int | None = None
    minutes_saved: Annotated[float | None, about("Simulated.")] = None
    note: Annotated[str, about("Why it does not apply.")] = ""


@dataclass(frozen=True)
class Advice:
    """What each change of practice would save on a wave."""

    pickers: Annotated[int, about("The size of the simulated team.")]
    changes: Annotated[tuple[Change, ...], about("By simulated time saved, best first.")]


def advise(
    problem: Problem, usual: Options, *, pickers: int, replications: int, times: Times, stop: Stop
) -> Advice:
    """Plan and simulate each change of practice, one at a time.

    Args:
        problem: The wave, on its line.
        usual: Today's picking mode, and the budget of each plan.
        pickers: The size of the usual team.
        replications: For each simulation.
        times: The line's walking and picking times.
        stop: Changes not finished before it is cancelled are left out.

    Returns:
        The changes, ranked.

    Raises:
        InputError: The wave cannot be planned even as usual.
    """
    plans, changes = _plans(problem, usual, stop)
    base = plans[SEQUENCING]

    def minutes(scenarios: dict[str, Plan], team: int, part: Stop) -> dict[str, float]:
        result = simulate(
            problem.demand,
            scenarios,
            pickers=team,
            replications=replications,
            times=times,
            seed=usual.seed,
            cancelled=part.cancelled,
            progress=part.progress,
        )
        return {name: figures["minutes"]["mean"] for name, figures in result.scenarios.items()}

    took = minutes(plans, pickers, stop.stage(PLANNING_SHARE, SIMULATING_SHARE))
    for name, made in plans.items():
        first = name == SEQUENCING
        distance = (base.baseline.distance if first else base.distance) - made.distance
        before = took[FIXED_LIST if first else SEQUENCING]
        changes.append(Change(name, distance, round(before - took[name], 2)))
    if pickers < MAX_PICKERS and not stop.cancelled():
        larger = minutes({OPTIMISED: base}, pickers + 1, stop.stage(SIMULATING_SHARE, 1))
        changes.append(Change(ONE_MORE_PICKER, 0, round(took[SEQUENCING] - larger[OPTIMISED], 2)))
    changes.sort(key=lambda c: (c.minutes_saved is None, -(c.minutes_saved or 0)))
    return Advice(pickers, tuple(changes))


def _plans(problem: Problem, usual: Options, stop: Stop) -> tuple[dict[str, Plan], list[Change]]:
    """A plan for each change that applies, and a note for each that does not."""
    variants = {
        SEQUENCING: usual,
        "arranging": replace(usual, arrange="auto"),
        "relaxed": replace(usual, relaxed=True),
        "duplicates": replace(usual, duplicates="auto"),
        "pairs": replace(usual, pairs=True),
    }
    plans: dict[str, Plan] = {}
    skipped = []
    share = PLANNING_SHARE / len(variants)
    for number, (name, options) in enumerate(variants.items()):
        if plans and stop.cancelled():
            break
        if plans and options == usual:
            skipped.append(Change(name, note="The line does this already."))
        elif name == "duplicates" and None not in plans[SEQUENCING].layout:
            skipped.append(Change(name, note="The line has no spare position."))
        else:
            part = stop.stage(number * share, (number + 1) * share)
            try:
                made = plan(problem, options, cancelled=part.cancelled, progress=part.progress)
            except InputError as error:
                if name == SEQUENCING:
                    raise
                skipped.append(Change(name, note=str(error)))
            else:
                # A search cut short would understate its change.
                if not (plans and stop.cancelled()):
                    plans[name] = made
    return plans, skipped
