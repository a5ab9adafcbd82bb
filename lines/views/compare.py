from django.http import HttpResponse
from django.shortcuts import redirect, render

from lines import charts
from lines.access import Right
from lines.limits import MAX_COMPARED_PLANS
from lines.models import Plan, Wave
from lines.services import ranking
from lines.services.planning import simulations
from lines.views.activity import activity
from lines.views.base import WAVES, PageRequest, ids, page, refusals_as_messages


@page(WAVES, get=Right.VIEW, post=Right.PLAN)
def compare(request: PageRequest, wave: Wave) -> HttpResponse:
    """A POST simulates the chosen plans together, on the same random numbers."""
    busy = activity(wave.centre, wave)
    stored = list(wave.plans.select_related("outcome").defer("document"))
    wanted = ids(request.GET.getlist("plans"))
    chosen = [plan for plan in stored if plan.pk in wanted]
    if not chosen:
        usable = (p for p in stored if not p.outdated and p.fits_line)
        chosen = sorted(usable, key=lambda plan: plan.pk != wave.plan_id)
    left_out, chosen = len(chosen[MAX_COMPARED_PLANS:]), chosen[:MAX_COMPARED_PLANS]
    chosen.sort(key=lambda plan: (-plan.distance, plan.pk))
    context = {"activity": busy, "wave": wave, "plan": wave.plan, "stored": stored}
    if not chosen:
        return render(request, "wave/compare.html", context)

    best = chosen[-1]
    if request.method == "POST":
        with refusals_as_messages(request):
            others = [plan.pk for plan in chosen]
            simulations.request_simulation(best, user=request.user, compare_with=others)
        return redirect(request.get_full_path())

    colours = charts.plan_colours([plan.pk for plan in chosen], best.pk)
    made = {plan: plan.load() for plan in chosen}
    # Today's practice is best seen in a plan that picks as the line does.
    todays_mode = wave.line.mode.for_fixed_list()
    usual = min(reversed(chosen), key=lambda p: made[p].baseline_mode != todays_mode)
    layouts = [made[usual].baseline.layout, *(one.layout for one in made.values())]
    bars = [("Fixed list", usual.baseline_distance, charts.FIXED_LIST)]
    bars += [(str(plan), plan.distance, colours[plan.pk]) for plan in chosen]
    context |= {
        "plan": wave.plan or best,
        "chosen": chosen,
        "left_out": left_out,
        "best": best,
        "soonest": _soonest(wave, best, chosen),
        "usual": usual,
        "baseline": made[usual].baseline,
        "baseline_mode": made[usual].baseline_mode,
        "broken": [len(found) for found in ranking.violations(wave, layouts)],
        "columns": list(made.items()),
        "chart": charts.distances(bars, wave.line.position_metres),
    }
    return render(request, "wave/compare.html", context)


def _soonest(wave: Wave, shortest: Plan, chosen: list[Plan]) -> Plan | None:
    """The plan that finishes soonest, if it is another than the one that walks least."""
    peers = {plan.pk: plan for plan in reversed(chosen) if plan.digest == shortest.digest}
    minutes = ranking.finishing_minutes(wave.line, shortest.pk, peers)
    first = min(peers, key=lambda pk: minutes.get(pk, float("inf")))
    return None if first == shortest.pk else peers[first]
