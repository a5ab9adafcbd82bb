"""Simulating stored plans beside their fixed lists."""

from collections.abc import Sequence
from typing import cast

from django.contrib.auth.models import User

from lines.limits import MAX_COMPARED_PLANS
from lines.models import Outcome, Plan, Run, RunKind, Simulation, replays
from lines.services import ranking
from lines.services.errors import Conflict
from lines.services.locks import locked
from lines.services.planning import waves
from lines.services.runs import queue
from lines.services.runs.job import Store
from lines.services.runs.queue import Step
from optimisation import InputError
from optimisation.simulation import (
    DEFAULT_REPLICATIONS,
    OPTIMISED,
    Scenario,
    simulate,
)
from optimisation.simulation.results import Figures, Saving
from optimisation.stop import Cancelled, Progress

PICKER_LISTS = "picker_lists"


def scenario_name(plan_id: int, main_plan_id: int) -> str:
    """The key of a plan in a simulation's `results` and `replay`."""
    return OPTIMISED if plan_id == main_plan_id else f"plan_{plan_id}"


def figures_of(outcome: Outcome, simulation: Simulation) -> Figures:
    """A plan's figures, with a saving only if it was measured against its own fixed list."""
    figures = simulation.scenarios[scenario_name(outcome.plan_id, simulation.plan_id)]
    return figures if outcome.baseline_scenario else {**figures, "saving": None}


def step(
    plans: Sequence[int],
    *,
    pickers: int,
    replications: int = DEFAULT_REPLICATIONS,
    seed: int = 0,
    picker_lists: bool = False,
) -> Step:
    """A simulation yet to be queued. The plans of the steps before it join `plans`."""
    options = {"pickers": pickers, "replications": replications, "seed": seed}
    return Step(
        kind=RunKind.SIMULATION,
        options={**options, "plans": list(plans), PICKER_LISTS: picker_lists},
    )


def request_simulation(
    plan: Plan,
    *,
    user: User | None,
    pickers: int | None = None,
    replications: int = DEFAULT_REPLICATIONS,
    seed: int = 0,
    compare_with: Sequence[int] = (),
    picker_lists: bool = False,
) -> Run:
    """Queue a run that simulates a plan beside its fixed list.

    Args:
        plan: A plan of its wave's present orders.
        user: Who asks.
        pickers: The size of the team; by default, the line's.
        replications: How often the wave is picked.
        seed: The same seed gives the same figures.
        compare_with: The ids of other plans of the wave, to simulate on the same random numbers.
            Each is measured against its own fixed list.
        picker_lists: Add the plan picked from one list a picker, without live dispatch.

    Returns:
        The queued run.

    Raises:
        InputError: There are too many plans, or one is not of this wave.
        Conflict: A plan's orders have been replaced, or too many runs are waiting.
    """
    wave, ids = plan.wave, list(dict.fromkeys([plan.pk, *compare_with]))
    if len(ids) > MAX_COMPARED_PLANS:
        raise InputError(
            f"At most {MAX_COMPARED_PLANS} plans can be simulated together.", field="compare_with"
        )
    found = wave.plans.defer("document").in_bulk(ids)
    for plan_id in ids:
        if plan_id not in found:
            raise InputError(f"Wave {wave} has no plan {plan_id}.", field="compare_with")
        waves.require_current(found[plan_id])
    first = step(
        ids,
        pickers=pickers or wave.line.pickers,
        replications=replications,
        seed=seed,
        picker_lists=picker_lists,
    )
    return queue.enqueue([first], centre=wave.centre, user=user, wave=wave)


def compute(run: Run, cancelled: Cancelled, progress: Progress) -> Store:
    """Do a simulation run, and return the function that stores it and ranks the plans again."""
    options = run.options
    found = Plan.objects.select_related("wave__line").in_bulk(options["plans"])
    if gone := set(options["plans"]).difference(found):
        raise Conflict(f"Plan {min(gone)} was removed for its age. Simulate without it.")
    plans = [found[pk] for pk in options["plans"]]
    main = plans[0]
    waves.require_detail(main.wave)
    for plan in plans:
        waves.require_current(plan)
    scenarios = {scenario_name(plan.pk, main.pk): Scenario(plan.load()) for plan in plans}
    if options[PICKER_LISTS]:
        scenarios[PICKER_LISTS] = Scenario(main.load(), "lists")
    result = simulate(
        waves.demand_of(main.wave),
        scenarios,
        pickers=options["pickers"],
        replications=options["replications"],
        times=main.wave.line.times(),
        seed=options["seed"],
        own_baselines=True,
        cancelled=cancelled,
        progress=progress,
    )
    packed_replay = replays.pack(result.replay)

    def store(run: Run) -> None:
        wave = locked(main.wave)
        run.simulation = Simulation.objects.create(
            plan=main,
            pickers=result.pickers,
            replications=result.replications,
            seed=result.seed,
            times=result.times.to_dict(),
            results=result.scenarios,
            packed_replay=packed_replay,
        )
        for plan in reversed(plans):
            name = scenario_name(plan.pk, main.pk)
            figures, baseline = result.scenarios[name], result.baselines[name]
            saving = cast(Saving, figures["saving"])  # only a fixed list has none
            outcome = Outcome.objects.create(
                simulation=run.simulation,
                plan=plan,
                pickers=result.pickers,
                minutes=figures["minutes"]["mean"],
                baseline_scenario=baseline,
                baseline_minutes=result.scenarios[baseline]["minutes"]["mean"],
                picker_hours_saved=saving["picker_hours"]["mean"],
            )
            # Trying another team must not replace the figures of the line's usual one.
            usual = main.wave.line.pickers
            replaced = Plan.objects.filter(pk=plan.pk)
            if result.pickers != usual:
                replaced = replaced.exclude(outcome__pickers=usual)
            replaced.update(outcome=outcome)
        ranking.choose_leading_plan(wave)

    return store
