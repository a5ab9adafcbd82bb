"""The simulation dashboard, its replay, and the cost of lists against live dispatch."""

import math
from typing import Any

from django.db.models import Q
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.gzip import gzip_page

from lines import charts
from lines.access import Right
from lines.charts import Series
from lines.models import Outcome, Plan, Simulation, replays
from lines.services.errors import Conflict
from lines.services.planning import exports, simulations
from lines.services.planning.simulations import PICKER_LISTS, figures_of, scenario_name
from lines.views import loop
from lines.views.activity import activity
from lines.views.base import PLANS, PageRequest, cleaned, page, refusals_as_messages
from lines.views.forms import DeadlineForm, PickersForm, SimulationForm
from optimisation.labels import Labels
from optimisation.problem import Layout
from optimisation.simulation import DEFAULT_REPLICATIONS, FIXED_LIST, OPTIMISED, Times
from optimisation.simulation.results import CurvePoint

SIMULATIONS = Simulation.objects.defer("packed_replay").annotate(
    has_replay=Q(packed_replay__isnull=False)
)


@page(PLANS, get=Right.VIEW, post=Right.PLAN)
def dashboard(request: PageRequest, plan: Plan) -> HttpResponse:
    if request.method == "POST":
        with refusals_as_messages(request):
            given = cleaned(SimulationForm(request.POST))
            latest = _latest_outcome(plan)
            beside = Outcome.objects.filter(simulation=latest.simulation_id) if latest else []
            simulations.request_simulation(
                plan,
                user=request.user,
                pickers=given["pickers"],
                replications=given["replications"] or DEFAULT_REPLICATIONS,
                compare_with=[outcome.plan_id for outcome in beside],
            )
        return redirect("simulation", plan.pk)

    context: dict[str, Any] = {"activity": activity(plan.centre, plan.wave)}
    latest = _latest_outcome(plan)
    pickers = latest.pickers if latest else plan.wave.line.pickers
    context |= {
        "wave": plan.wave,
        "plan": plan,
        "form": SimulationForm(initial={"pickers": pickers}),
    }
    if latest:
        context |= _results(request, plan, latest)
    return render(request, "simulation/dashboard.html", context)


@gzip_page
@page(Simulation.objects.defer("results"), get=Right.VIEW)
def replay(request: PageRequest, simulation: Simulation) -> HttpResponse:
    if simulation.packed_replay is None:
        raise Conflict("The replay was removed for its age. Simulate the plan again.")
    played, compact = replays.unpack(simulation.packed_replay), {"separators": (",", ":")}
    return JsonResponse({**played, "lane": loop.lane()}, json_dumps_params=compact)


@page(PLANS, get=Right.VIEW, post=Right.PLAN)
def picker_lists(request: PageRequest, plan: Plan) -> HttpResponse:
    """A POST simulates the lists beside live dispatch."""
    form = PickersForm({"pickers": request.GET.get("pickers", plan.wave.line.pickers)})
    pickers = cleaned(form)["pickers"]
    if request.method == "POST":
        with refusals_as_messages(request):
            simulations.request_simulation(
                plan, user=request.user, pickers=pickers, picker_lists=True
            )
        return redirect(request.get_full_path())

    busy = activity(plan.centre, plan.wave)
    tried = SIMULATIONS.filter(plan=plan, pickers=pickers, results__has_key=PICKER_LISTS).first()
    lists = exports.lists_of(plan, pickers)
    context: dict[str, Any] = {
        "activity": busy,
        "wave": plan.wave,
        "plan": plan,
        "form": form,
        "pickers": pickers,
        "lists": [(one, one.seconds / 60) for one in lists],
        "extra_distance": sum(one.distance for one in lists) - plan.distance,
    }
    if tried:
        minutes = {name: figures["minutes"]["mean"] for name, figures in tried.scenarios.items()}
        cost = minutes[PICKER_LISTS] - minutes[OPTIMISED]
        context |= {"minutes": minutes, "cost": abs(cost), "lists_are_slower": cost >= 0}
    return render(request, "simulation/lists.html", context)


def _latest_outcome(plan: Plan) -> Outcome | None:
    return plan.outcomes.exclude(baseline_scenario="").last()


def _results(request: PageRequest, plan: Plan, outcome: Outcome) -> dict[str, Any]:
    simulation = SIMULATIONS.get(pk=outcome.simulation_id)
    series, made = _series(outcome, simulation), plan.load()
    own = next(one for one in series if one.key == scenario_name(plan.pk, simulation.plan_id))
    sides = [(series[0], made.baseline.layout), (own, made.layout)]
    longest_wait = max(max(one.figures["queue_minutes"]) for one, _ in sides)
    usual_hours = math.ceil(own.figures["minutes"]["mean"] / 15) / 4
    deadline = DeadlineForm({"hours": request.GET.get("hours", f"{usual_hours:g}")})
    hours = deadline.cleaned_data["hours"] if deadline.is_valid() else None
    return {
        "simulation": simulation,
        "times_changed": Times(**simulation.times) != plan.wave.line.times(),
        "series": series,
        "own": own,
        "sides": [_congestion(one, layout, longest_wait, plan.labels) for one, layout in sides],
        "deadline": deadline,
        "teams": [(one, _team_for(one, hours)) for one in series] if hours else [],
        "largest_team": own.figures["curve"][-1]["pickers"],
        "charts": {
            "times": charts.completion_times(series),
            "split": charts.time_split(series),
            "teams": charts.team_sizes(series),
            "picks": charts.picks_per_cycle(series),
        },
    }


def _series(own: Outcome, simulation: Simulation) -> list[Series]:
    """Each fixed list, followed by the plans measured against it. The shown plan's is first."""
    outcomes = sorted(
        simulation.outcomes.select_related("plan").defer("plan__document"),
        key=lambda outcome: (-outcome.plan.distance, outcome.plan_id),
    )
    colours = charts.plan_colours([*(outcome.plan_id for outcome in outcomes), 0], own.plan_id)
    labels = [outcome.plan.label for outcome in outcomes]
    by_baseline: dict[str, list[Outcome]] = {own.baseline_scenario: []}
    for outcome in outcomes:
        by_baseline.setdefault(outcome.baseline_scenario, []).append(outcome)

    series: list[Series] = []
    for baseline, measured in by_baseline.items():
        if baseline:
            label = "Fixed list" + ", back-to-back" * measured[0].plan.relaxed
            if any(one.label == label for one in series):
                label += f" (for plan {measured[0].plan_id})"
            colour = charts.OTHER_FIXED_LIST if series else charts.FIXED_LIST
            series.append(Series(baseline, label, colour, simulation.scenarios[baseline]))
        for outcome in measured:
            plan, key = outcome.plan, scenario_name(outcome.plan_id, simulation.plan_id)
            label = str(plan) if labels.count(plan.label) > 1 else plan.label
            series.append(Series(key, label, colours[plan.pk], figures_of(outcome, simulation)))
        if baseline == FIXED_LIST and (lists := simulation.scenarios.get(PICKER_LISTS)):
            series.append(Series(PICKER_LISTS, "One list a picker", colours[0], lists))
    return series


def _congestion(one: Series, layout: Layout, longest: float, labels: Labels) -> dict[str, Any]:
    waits = one.figures["queue_minutes"]
    titles = [
        f"{code or 'empty'}, {wait:.1f} min of queueing"
        for code, wait in zip(layout, waits, strict=True)
    ]
    worst = max(range(len(waits)), key=waits.__getitem__)
    return {
        "series": one,
        "queues": loop.draw(titles, labels, [wait / longest if longest else 0 for wait in waits]),
        "plain": loop.draw([code or "empty" for code in layout], labels),
        "worst": {
            "position": labels.name(worst + 1),
            "sku": layout[worst],
            "minutes": waits[worst],
        },
        "total": sum(waits),
    }


def _team_for(one: Series, hours: float) -> CurvePoint | None:
    """The smallest simulated team whose mean time is within the deadline."""
    return next((p for p in one.figures["curve"] if p["minutes"] <= 60 * hours), None)
