"""The line map, where a planner tries swaps, and the sheet that a line is built from."""

import json
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

import optimisation
from lines.access import Right
from lines.models import Plan
from lines.services import ranking
from lines.services.floor import ledger
from lines.services.planning import exports, plans
from lines.views.base import PLANS, PageRequest, page, refusals_as_messages
from lines.views.wave import address_of_next_plan
from optimisation import InputError, Sku


@dataclass(frozen=True)
class Slot:
    position: int
    sku: Sku | None
    picks: int
    units: int
    broken: list[str]
    others: list[int]  # the SKU's other positions
    moved: bool = False


@page(PLANS, get=Right.VIEW, post=Right.PLAN)
def line_map(request: PageRequest, plan: Plan) -> HttpResponse:
    """A POST tries a layout, or saves it. `?today` starts from the fixed list's layout."""
    if "save" in request.POST:
        address = address_of_next_plan(plan.wave)
        with refusals_as_messages(request):
            options, layout = plans.options_for_layout(plan), _posted_layout(request)
            plans.request_plan(plan.wave, options, user=request.user, layout=layout, simulate=True)
            return redirect(address)
    made = shown = _as_it_stands(plan)
    if "today" in request.GET:
        made = shown = plans.try_layout(plan, made.baseline.layout)
    if request.method == "POST":
        shown = plans.try_layout(plan, _posted_layout(request))

    slots = [
        replace(slot, moved=now != before)
        for slot, now, before in zip(_slots(plan, shown), shown.layout, made.layout, strict=False)
    ]
    usable = not plan.outdated and plan.fits_line
    half = -(-len(slots) // 2)
    context: dict[str, Any] = {
        "wave": plan.wave,
        "plan": plan,
        "shown": shown,
        "today": "today" in request.GET,
        "edited": shown.layout != made.layout,
        "more_cycles": shown.cycles - made.cycles,
        "sides": [slots[:half], slots[half:]],
        "busiest": max(slots, key=lambda slot: slot.picks),
        "layout_json": json.dumps(shown.layout),
        "editable": request.may["plan"] and usable and not plan.wave.frozen,
        "usable": usable,
        "rules_changed": ranking.rules_changed(plan),
    }
    return render(request, "layout/editor.html" if request.htmx else "layout/map.html", context)


@page(PLANS, get=Right.VIEW)
def build_sheet(request: PageRequest, plan: Plan) -> HttpResponse:
    made = _as_it_stands(plan)
    context = {"wave": plan.wave, "plan": plan, "made": made, "slots": _slots(plan, made)}
    return render(
        request,
        "layout/build_sheet.html",
        context | {"rules_changed": ranking.rules_changed(plan)},
    )


def _as_it_stands(plan: Plan) -> optimisation.Plan:
    """The plan, with what its layout breaks under the present rules."""
    made = ledger.as_it_stands(plan)
    [violations] = ranking.violations(plan.wave, [made.layout])
    return replace(made, violations=violations)


def _posted_layout(request: PageRequest) -> list[str | None]:
    try:
        layout = json.loads(request.POST.get("layout", ""))
    except (ValueError, RecursionError):
        layout = None
    if not isinstance(layout, list) or not all(isinstance(code, str | None) for code in layout):
        raise InputError("The layout did not arrive whole. Reload the page.", field="layout")
    return layout


def _slots(plan: Plan, shown: optimisation.Plan) -> list[Slot]:
    known = {sku.code: sku for sku in exports.skus_of(plan)}
    broken, places = defaultdict(list), defaultdict(list)
    for violation in shown.violations:
        for position in violation.positions:
            broken[position].append(violation.rule)
    for position, code in enumerate(shown.layout, start=1):
        places[code].append(position)
    return [
        Slot(
            position=position,
            sku=known.get(code, Sku(code)) if code else None,
            picks=shown.loads[position - 1],
            units=shown.stock[position - 1],
            broken=list(dict.fromkeys(broken[position])),
            others=[other for other in places[code] if code and other != position],
        )
        for position, code in enumerate(shown.layout, start=1)
    ]
