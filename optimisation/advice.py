"""What would help? Each change of practice, tried on a wave by planning and simulating it."""

from dataclasses import dataclass, replace
from typing import Annotated

from optimisation import clock
from optimisation.arrangement import mended
from optimisation.documents import about
from optimisation.errors import InputError
from optimisation.layouts import find_conflicts
from optimisation.options import Options, check_whole
from optimisation.planning import plan
from optimisation.plans import Plan
from optimisation.problem import Problem
from optimisation.simulation import MAX_PICKERS, MAX_REPLICATIONS, Times
from optimisation.stop import Stop

SEQUENCING = "sequencing"
ONE_MORE_PICKER = "one_more_picker"
SINGLE_ORDERS = "single_orders"  # tried only where the line batches
BATCHES = {"pairs": 2, "batches_of_4": 4, "batches_of_6": 6}
PLANNING_SHARE = 0.8  # of the progress bar


@dataclass(frozen=True)
class Change:
    """What one change of practice saves. One that does not apply has a note and no savings."""

    change: Annotated[
        str,
        about(
            "`sequencing` is measured against the fixed list; `arranging`, `relaxed`, "
            "`duplicates`, `pairs`, `batches_of_4`, `batches_of_6`, `single_orders` (where the "
            "line batches) and `one_more_picker` each on top of sequencing."
        ),
    ]
    distance_saved: int | None = None
    minutes_saved: Annotated[float | None, about("Simulated.")] = None
    note: Annotated[str, about("Why it does not apply.")] = ""
    break_even_sort_seconds: Annotated[
        float | None,
        about(
            "For batches: the `sort_seconds` at which they finish no sooner than one order a "
            "walk; 0 if they never do."
        ),
    ] = None


@dataclass(frozen=True)
class Limit:
    """The least time that the wave could take, and two simulated times to set beside it."""

    no_walking_minutes: Annotated[
        float, about("If nobody walked, waited or sorted. No plan can beat it.")
    ]
    fixed_list_minutes: float
    sequenced_minutes: float


@dataclass(frozen=True)
class Advice:
    """What each change of practice would save on a wave."""

    pickers: Annotated[int, about("The size of the simulated team.")]
    changes: Annotated[tuple[Change, ...], about("By simulated time saved, best first.")]
    limit: Annotated[Limit | None, about("Null in advice that 0.1.0 gave.")] = None


def advise(
    problem: Problem, usual: Options, *, pickers: int, replications: int, times: Times, stop: Stop
) -> Advice:
    """Plan and simulate each change of practice, one at a time.

    Args:
        problem: The wave, on its line. If today's layout cannot be built, the changes are tried on
            the nearest one that can.
        usual: Today's picking mode, and the budget of each plan. Its cap on a walk's units holds
            for batches of every size.
        pickers: The size of the usual team.
        replications: For each simulation.
        times: The line's walking and picking times.
        stop: Changes not finished before it is cancelled are left out.

    Returns:
        The changes, ranked, and the limit to what any could save.

    Raises:
        InputError: A number is out of range, or the wave cannot be planned even as usual.
    """
    check_whole("pickers", pickers, 1, MAX_PICKERS)
    check_whole("replications", replications, 1, MAX_REPLICATIONS)
    if problem.layout and find_conflicts(problem, problem.layout):
        problem = replace(problem, layout=mended(problem))
    plans, changes = _plans(problem, usual, stop)
    with clock.paused():
        from optimisation.simulation.trials import Trials

    trials = Trials(problem.demand, pickers, replications, times, usual.seed)
    base = plans.pop(SEQUENCING)
    floor = trials.planned(base)
    fixed, sequenced = trials.minutes(trials.fixed_list(base)), trials.minutes(floor)
    shorter = base.baseline.distance - base.distance
    changes.append(Change(SEQUENCING, shorter, round(fixed - sequenced, 2)))

    # Single orders are tried before the batches, which are set against them.
    singly = None if usual.mode.batched else sequenced
    simulating = stop.stage(PLANNING_SHARE, 1)
    for done, (name, made) in enumerate(plans.items()):
        if stop.cancelled():
            break
        simulating.progress(done / len(plans))
        tried = trials.planned(made)
        took = trials.minutes(tried)
        if name == SINGLE_ORDERS:
            singly = took
        even = trials.break_even(tried, singly) if name in BATCHES and singly else None
        saved = base.distance - made.distance, round(sequenced - took, 2)
        changes.append(Change(name, *saved, break_even_sort_seconds=_rounded(even)))
    if usual.mode.batched and singly:  # the line's own batches may have stopped paying too
        even = _rounded(trials.break_even(floor, singly))
        changes = [
            replace(c, break_even_sort_seconds=even)
            if BATCHES.get(c.change) == base.mode.batch
            else c
            for c in changes
        ]
    if pickers < MAX_PICKERS and not stop.cancelled():
        took = replace(trials, pickers=pickers + 1).minutes(floor)
        changes.append(Change(ONE_MORE_PICKER, 0, round(sequenced - took, 2)))
    limit = (trials.minutes_without_walking(), fixed, sequenced)
    simulating.progress(1.0)
    changes.sort(key=lambda c: (c.minutes_saved is None, -(c.minutes_saved or 0)))
    return Advice(pickers, tuple(changes), Limit(*(round(minutes, 2) for minutes in limit)))


def _plans(problem: Problem, usual: Options, stop: Stop) -> tuple[dict[str, Plan], list[Change]]:
    """A plan for each change that applies, and a note for each that does not."""
    sizes = {SINGLE_ORDERS: 1, **BATCHES} if usual.mode.batched else BATCHES
    usual = usual.with_batch(usual.mode.batch)
    variants = {
        SEQUENCING: usual,
        "arranging": replace(usual, arrange="auto"),
        "relaxed": replace(usual, relaxed=True),
        "duplicates": replace(usual, duplicates="auto"),
        **{name: usual.with_batch(size) for name, size in sizes.items()},
    }
    plans: dict[str, Plan] = {}
    skipped = []
    share = PLANNING_SHARE / len(variants)
    for number, (name, options) in enumerate(variants.items()):
        if plans and stop.cancelled():
            break
        if plans and options == usual:
            skipped.append(Change(name, note="The line does this already."))
        elif name == "duplicates" and not _spare(plans[SEQUENCING]):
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


def _spare(made: Plan) -> int:
    return made.layout.count(None) - len(made.blocked) - len(made.reserved)


def _rounded(seconds: float | None) -> float | None:
    return seconds and round(seconds, 2)
