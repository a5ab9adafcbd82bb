"""Planning a stored wave: asking for it, doing it, and trying a layout on the spot."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from django.contrib.auth.models import User

import optimisation
from lines.models import LayoutSource, PickingLine, Plan, Run, RunKind, Wave
from lines.services import ranking
from lines.services.locks import locked
from lines.services.planning import simulations, waves
from lines.services.runs import queue
from lines.services.runs.job import Store
from lines.services.runs.queue import Step
from optimisation import InputError, Options, Problem
from optimisation.documents import JsonObject
from optimisation.layouts import buildable, find_conflicts
from optimisation.problem import Layout, fit_layout
from optimisation.stop import Cancelled, Progress

TRIAL_SECONDS = 0.4
LABELS = {
    LayoutSource.KEPT: "Sequenced",
    LayoutSource.ARRANGED: "Arranged and sequenced",
    LayoutSource.BY_HAND: "Arranged by hand",
}


def options_for(line: PickingLine, chosen: Mapping[str, Any]) -> Options:
    """What the requester leaves open follows the line's own settings."""
    usual: dict[str, Any] = {"relaxed": line.relaxed}
    if not chosen.get("batch") and "pairs" not in chosen:
        usual["batch"] = line.batch
    # The cartons hold no more when batches are only tried, so the cap applies then too.
    if "batch_units" not in chosen and "pair_units" not in chosen:
        usual["batch_units"] = line.batch_units
    given = {name: value for name, value in chosen.items() if value is not None}
    options = Options(**(usual | given))
    return options.with_batch(options.mode.batch)


def request_plan(
    wave: Wave,
    options: Options,
    *,
    user: User | None,
    layout: Sequence[str | None] | None = None,
    source: LayoutSource = LayoutSource.BY_HAND,
    simulate: bool = False,
) -> Run:
    """Queue a run that plans the wave.

    Args:
        wave: One that has not been released.
        options: How to plan it; see `options_for`.
        user: Who asks.
        layout: Plan on this layout instead of making one. Today's is still the baseline.
        source: Where that layout comes from.
        simulate: Queue a simulation of the plan once it is made.

    Returns:
        The queued run.

    Raises:
        InputError: The layout does not suit the wave, cannot be built, or comes with options that
            make one.
        Conflict: The wave has been released, or too many runs are waiting.
    """
    if layout is not None and (options.arrange != "keep" or options.duplicates):
        raise InputError(
            "A given layout is used as it is. Leave it out, or leave out arrange and duplicates.",
            field="layout",
        )
    given: JsonObject = {} if source == LayoutSource.BY_HAND else {"layout_source": source}
    if layout is not None:
        problem = waves.problem_of(wave)
        given["layout"] = list(buildable(problem, checked_layout(problem, layout)))
    return _queue(wave, [{**options.to_dict(), **given}], user, simulate)


def request_comparison(wave: Wave, options: Options, *, user: User | None) -> Run:
    """Queue the planner's usual request: sequence on today's layout, arrange too, simulate both.

    If today's layout cannot be built, the wave is only arranged.

    Returns:
        The first run. Each of the others is queued when the one before it ends.

    Raises:
        Conflict: The wave has been released, or too many runs are waiting.
    """
    if options.arrange == "keep" or _today_cannot_be_built(wave):
        return _queue(wave, [options.to_dict()], user, simulate=True)
    sequenced = replace(options, arrange="keep", duplicates=0)
    if earlier := _already_made(wave, sequenced):
        return _queue(wave, [options.to_dict()], user, simulate=True, beside=[earlier.pk])
    return _queue(wave, [sequenced.to_dict(), options.to_dict()], user, simulate=True)


def try_layout(plan: Plan, layout: Sequence[str | None]) -> optimisation.Plan:
    """Sequence the wave on this layout in a moment, under the present rules. Stores nothing.

    The layout need not be one that can be built, so that it can be mended a move at a time.

    Returns:
        The trial, in the plan's picking mode.

    Raises:
        InputError: The layout does not suit the wave.
        Conflict: The plan's orders have been replaced.
    """
    waves.require_current(plan)
    options = replace(options_for_layout(plan), time_limit=TRIAL_SECONDS)
    problem = waves.problem_of(plan.wave)
    fitted = checked_layout(problem, layout)
    trial = optimisation.plan(replace(problem, skus=(), blocked=()), options, layout=fitted)
    return replace(trial, violations=problem.violations(fitted))


def checked_layout(problem: Problem, layout: Sequence[str | None]) -> Layout:
    """The layout at the line's length. Raises `InputError` unless it has the wave's SKUs."""
    known = {sku.code for sku in problem.line_stock}
    if strangers := [code for code in layout if code and code not in known]:
        raise InputError(f"SKU {strangers[0]} is not part of this wave.", field="layout")
    return fit_layout(layout, problem.locations or len(layout), problem.demand, problem.skus)


def options_for_layout(plan: Plan) -> Options:
    """The plan's way of picking, for a layout that was edited by hand."""
    return Options(**asdict(plan.mode)).with_batch(plan.mode.batch)


def compute(run: Run, cancelled: Cancelled, progress: Progress) -> Store:
    """Do a planning run, and return the function that stores the plan and ranks it."""
    wave = Wave.objects.select_related("line__centre").get(pk=run.wave_id or 0)
    chosen = dict(run.options)
    layout = chosen.pop("layout", None)
    given_source = LayoutSource(chosen.pop("layout_source", LayoutSource.BY_HAND))
    plan = optimisation.plan(
        waves.problem_of(wave),
        Options(**chosen),
        layout=layout,
        cancelled=cancelled,
        progress=progress,
    )
    source = LayoutSource.KEPT if plan.options.arrange == "keep" else LayoutSource.ARRANGED
    if layout is not None:
        source = given_source

    def store(run: Run) -> None:
        present = locked(wave)
        run.plan = Plan.objects.create(
            wave=wave,
            digest=wave.digest,
            label=_label(plan.options, source, stopped_early=run.cancel_requested),
            layout_source=source,
            stopped_early=run.cancel_requested,
            document=plan.to_dict(),
            locations=len(plan.layout),
            distance=plan.distance,
            cycles=plan.cycles,
            lower_bound=plan.lower_bound,
            baseline_distance=plan.baseline.distance,
            baseline_cycles=plan.baseline.cycles,
            **asdict(plan.mode),
        )
        ranking.choose_leading_plan(present)

    return store


def _already_made(wave: Wave, options: Options) -> Plan | None:
    """The plan that these options would only make again."""
    alike = wave.plans.filter(
        digest=wave.digest,
        locations=wave.line.locations,
        layout_source=LayoutSource.KEPT,
        stopped_early=False,
        **asdict(options.mode),
    )
    plan = next((plan for plan in alike if plan.load().options == options), None)
    if plan is None or ranking.rules_changed(plan):
        return None
    return None if any(ranking.conflicts(wave, [plan.load().layout])) else plan


def _today_cannot_be_built(wave: Wave) -> bool:
    if not (wave.layout and any(ranking.conflicts(wave, [wave.layout]))):
        return False
    problem = waves.problem_of(wave)  # a wide SKU may only be named on each of its positions
    return bool(find_conflicts(problem, problem.layout or ()))


def _queue(
    wave: Wave,
    variants: list[JsonObject],
    user: User | None,
    simulate: bool,
    beside: Sequence[int] = (),
) -> Run:
    waves.require_unfrozen(wave)
    steps = [Step(kind=RunKind.PLAN, options=options) for options in variants]
    if simulate:
        steps.append(simulations.step(beside, pickers=wave.line.pickers))
    return queue.enqueue(steps, centre=wave.centre, user=user, wave=wave)


def _label(options: Options, source: LayoutSource, *, stopped_early: bool) -> str:
    notes = {
        f"layout by {options.arrange}": options.arrange not in ("keep", "auto"),
        f"sequence by {options.sequence}": options.sequence != "auto",
        "second positions": bool(options.duplicates),
        "pairs": options.mode.batch == 2,
        f"batches of {options.mode.batch}": options.mode.batch > 2,
        "back-to-back": options.mode.relaxed,
        "rules ignored": options.no_colour_rule,
        "stopped early": stopped_early,
    }
    return ", ".join([LABELS[source], *(note for note, applies in notes.items() if applies)])
