"""The wave page, and what a planner does from it."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from lines import charts
from lines.access import Right
from lines.models import LayoutSource, Plan, Run, RunStatus, Wave, WaveStatus
from lines.services import ranking
from lines.services.floor import releases
from lines.services.planning import advice, pins, plans, waves
from lines.services.scheduling import returns
from lines.views import verdicts
from lines.views.activity import activity
from lines.views.base import PLANS, WAVES, PageRequest, cleaned, ids, page, refusals_as_messages
from lines.views.forms import OptionsForm, PinForm
from optimisation.layouts import described

CHANGES = {
    "sequencing": "Sequence the orders, with live dispatch",
    "arranging": "Arrange the SKUs",
    "relaxed": "Allow back-to-back picks at one position",
    "duplicates": "Give SKUs second positions in the spare ones",
    "single_orders": "Pick one order a walk",
    "pairs": "Pick two orders a walk",
    "batches_of_4": "Pick four orders a walk",
    "batches_of_6": "Pick six orders a walk",
    "one_more_picker": "Add one more picker",
}
RECENT_RUNS = 6


@page(WAVES, get=Right.VIEW, pruned=True)
def wave_page(request: PageRequest, wave: Wave) -> HttpResponse:
    if totals := wave.load_totals():
        kept = {"wave": wave, "totals": totals, "kept": wave.plan, "release": wave.release}
        return render(request, "wave/pruned.html", kept)
    context: dict[str, Any] = {"activity": activity(wave.centre, wave), "options": OptionsForm()}
    wave.refresh_from_db(fields=["plan", "status"])
    context |= {"wave": wave, "failures": _unmended_failures(wave), "advice": _advice(wave)}
    context["pins"] = sorted(wave.pins.items(), key=lambda pin: pin[1])
    stored = list(wave.plans.select_related("outcome").defer("document"))
    if plan := _shown_plan(request, wave, stored):
        context |= _plan_context(plan, stored)
    return render(request, "wave/wave.html", {**context, "plan_count": len(stored)})


@page(WAVES, post=Right.PLAN)
def plan_again(request: PageRequest, wave: Wave) -> HttpResponse:
    address = address_of_next_plan(wave)
    with refusals_as_messages(request):
        options = plans.options_for(wave.line, cleaned(OptionsForm(request.POST)))
        plans.request_comparison(wave, options, user=request.user)
    return redirect(address)


@page(WAVES, post=Right.PLAN)
def ask_advice(request: PageRequest, wave: Wave) -> HttpResponse:
    with refusals_as_messages(request):
        advice.request_advice(wave, user=request.user)
    return redirect("wave", wave.pk)


@page(WAVES, post=Right.PLAN)
def pin(request: PageRequest, wave: Wave) -> HttpResponse:
    with refusals_as_messages(request):
        given = cleaned(PinForm(request.POST))
        pins.set_pin(wave, given["sku"], given["position"] or None, user=request.user)
        done = "pinned" if given["position"] else "not pinned"
        messages.success(request, f"SKU {given['sku']} is {done}.")
    return redirect("wave", wave.pk)


@page(WAVES, post=Right.PLAN)
def delete(request: PageRequest, wave: Wave) -> HttpResponse:
    with refusals_as_messages(request):
        returned = returns.delete_wave(wave, user=request.user)
        where = ", and its orders are back in the backlog" if returned else ""
        messages.success(request, f"Wave {wave} is deleted{where}.")
        return redirect("centre", request.centre.pk)
    return redirect("wave", wave.pk)


@page(PLANS, get=Right.PLAN, post=Right.PLAN)
def release(request: PageRequest, plan: Plan) -> HttpResponse:
    if request.method == "POST":
        with refusals_as_messages(request):
            releases.release(
                plan,
                user=request.user,
                override_rules="override" in request.POST,
                allow_what_if="what_if" in request.POST,
            )
            return redirect("floor", plan.wave_id)
    waves.require_current(plan)
    layout = plan.load().layout
    [violations] = ranking.violations(plan.wave, [layout])
    [conflicts] = ranking.conflicts(plan.wave, [layout])
    busy = plan.wave.line.waves.filter(status=WaveStatus.PICKING).first()
    context: dict[str, Any] = {
        "wave": plan.wave,
        "plan": plan,
        "violations": violations,
        "conflicts": described(conflicts),
        "busy": busy,
    }
    context["duplicates"] = releases.duplicates(plan.wave)
    return render(request, "wave/release.html", context)


@page(WAVES, post=Right.PLAN)
def withdraw(request: PageRequest, wave: Wave) -> HttpResponse:
    with refusals_as_messages(request):
        releases.withdraw(wave, user=request.user)
        messages.success(request, "The release is withdrawn.")
    return redirect("wave", wave.pk)


def _shown_plan(request: PageRequest, wave: Wave, stored: list[Plan]) -> Plan | None:
    """`?plan=` names one. `?after=` asks for the newest, once there is a plan after that id.

    Otherwise it is the leading plan or, for want of one, the newest what-if.
    """
    by_id = {plan.pk: plan for plan in stored}
    for wanted in ids(request.GET.getlist("plan")):
        if wanted not in by_id:
            raise Http404
        return by_id[wanted]
    if stored and any(stored[0].pk > pk for pk in ids(request.GET.getlist("after"))):
        return stored[0]
    usable = (plan for plan in stored if not plan.outdated and plan.fits_line)
    return by_id.get(wave.plan_id or 0) or next(usable, None)


def address_of_next_plan(wave: Wave) -> str:
    """Where a plan that is about to be asked for will show, even if an earlier one is better."""
    newest = wave.plans.values_list("pk", flat=True).first()
    return reverse("wave", args=[wave.pk], query={"after": newest or 0})


def _plan_context(plan: Plan, stored: list[Plan]) -> dict[str, Any]:
    made, shown = plan.load(), _side_by_side(plan, stored)
    colours = charts.plan_colours([other.pk for other in shown], plan.pk)
    layouts = [made.baseline.layout, *(other.load().layout for other in shown)]
    today, *broken = map(len, ranking.violations(plan.wave, layouts))
    today_conflicts, *conflicts = ranking.conflicts(plan.wave, layouts)
    cards = zip(shown, broken, conflicts, strict=True)
    leads = plan.pk == plan.wave.plan_id and not plan.wave.frozen
    return {
        "plan": plan,
        "made": made,
        "broken_today": today,
        "today_conflicts": today_conflicts,
        "cards": [(one, colours[one.pk], *faults) for one, *faults in cards],
        "conflicts": described(conflicts[shown.index(plan)]),
        "rivals": verdicts.rivals(plan, stored) if leads and stored[1:] else [],
        "longest": max(plan.baseline_distance, *(other.distance for other in shown)),
        "headline": verdicts.headline(plan),
        "proof": verdicts.proof(made),
        "limit": verdicts.limit(made, plan.labels),
        "rules_changed": ranking.rules_changed(plan),
        "cuts": charts.cuts(made, plan.labels),
    }


def _side_by_side(plan: Plan, stored: list[Plan]) -> list[Plan]:
    """This plan, the wave's leading one, the newest on today's layout, and the newest of all."""
    same_task = plan.digest, plan.locations
    peers = [other for other in stored if (other.digest, other.locations) == same_task]
    leading = [other for other in peers if other.pk == plan.wave.plan_id]
    sequenced = [other for other in peers if other.layout_source == LayoutSource.KEPT]
    chosen = list(dict.fromkeys([plan, *leading, *sequenced[:1], *peers[:1]]))[:3]
    return sorted(chosen, key=lambda other: (-other.distance, other.pk))


def _unmended_failures(wave: Wave) -> list[Run]:
    """Runs that failed, unless a later one of their kind has succeeded."""
    mended, failures = set(), []
    for run in [] if wave.frozen else wave.runs.all()[:RECENT_RUNS]:
        if run.status == RunStatus.FAILED and run.kind not in mended:
            failures.append(run)
        if run.status != RunStatus.CANCELLED:
            mended.add(run.kind)
    return failures


def _advice(wave: Wave) -> dict[str, Any] | None:
    if (latest := advice.latest(wave)) is None:
        return None
    found = latest.load()
    return {
        "pickers": found.pickers,
        "free_sorting": not wave.line.sort_seconds,
        "changes": [(CHANGES[change.change], change) for change in found.changes],
        "limit": found.limit,
        "most": max(0, *(change.minutes_saved or 0 for change in found.changes)),
    }
