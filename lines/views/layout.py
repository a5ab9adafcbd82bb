"""The line map, where a planner moves and pins SKUs, and the sheet that a line is built from."""

import json
import re
from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render

import optimisation
from lines.access import Right
from lines.models import Plan
from lines.services import ranking
from lines.services.floor import ledger
from lines.services.planning import exports, pins, plans, waves
from lines.views.base import PLANS, PageRequest, page, refusals_as_messages
from lines.views.slots import slots_of
from lines.views.wave import address_of_next_plan
from optimisation import InputError
from optimisation.layouts import described, move_sku, reserved_positions
from optimisation.problem import Layout

MOST_MOVES = 200  # in one request


@page(PLANS, get=Right.VIEW, post=Right.PLAN)
def line_map(request: PageRequest, plan: Plan) -> HttpResponse:
    """A POST tries a layout after some moves, and may pin a SKU of it or save it.

    `?today` starts from the fixed list's layout.
    """
    layout, refused = _edited_layout(request, plan) if request.method == "POST" else (None, "")
    if layout and "save" in request.POST and not refused:
        address = address_of_next_plan(plan.wave)
        with refusals_as_messages(request):
            options = plans.options_for_layout(plan)
            plans.request_plan(plan.wave, options, user=request.user, layout=layout, simulate=True)
            return redirect(address)
    if layout and not refused:
        with refusals_as_messages(request):
            _change_pin(request, plan, layout)
    made = shown = _as_it_stands(plan)
    if "today" in request.GET:
        made = shown = exports.with_room(plan, plans.try_layout(plan, made.baseline.layout))
    if layout:
        shown = exports.with_room(plan, plans.try_layout(plan, layout))

    [conflicts] = [()] if plan.wave.frozen else ranking.conflicts(plan.wave, [shown.layout])
    slots = [
        replace(slot, moved=now != before)
        for slot, now, before in zip(
            slots_of(plan, shown, conflicts), shown.layout, made.layout, strict=False
        )
    ]
    usable = not plan.outdated and plan.fits_line
    half = -(-len(slots) // 2)
    context: dict[str, Any] = {
        "wave": plan.wave,
        "plan": plan,
        "shown": shown,
        "refused": refused,
        "unbuildable": described(conflicts),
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
    [conflicts] = [()] if plan.wave.frozen else ranking.conflicts(plan.wave, [made.layout])
    context = {
        "wave": plan.wave,
        "plan": plan,
        "made": made,
        "slots": slots_of(plan, made, conflicts),
        "conflicts": described(conflicts),
        "rules_changed": ranking.rules_changed(plan),
    }
    return render(request, "layout/build_sheet.html", context)


def _as_it_stands(plan: Plan) -> optimisation.Plan:
    """The plan, with what its layout breaks under the present rules."""
    made = exports.with_room(plan, ledger.as_it_stands(plan))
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


def _edited_layout(request: PageRequest, plan: Plan) -> tuple[Layout, str]:
    """The posted layout after the posted moves, up to one that is refused; and why that was."""
    waves.require_current(plan)
    problem = waves.problem_of(plan.wave)
    layout = plans.checked_layout(problem, _posted_layout(request))
    moves = re.findall(r"([0-9]{1,3})-([0-9]{1,3})", request.POST.get("moves", ""))
    for source, target in ((int(one), int(other)) for one, other in moves[:MOST_MOVES]):
        held = {at for at, code in enumerate(layout, start=1) if code}
        held |= {reserved.position for reserved in reserved_positions(layout, problem.skus)}
        if source not in held:  # an empty position was chosen first
            source, target = target, source
        try:
            layout = move_sku(problem, layout, source, target) if source in held else layout
        except InputError as error:
            return layout, str(error)
    return layout, ""


def _change_pin(request: PageRequest, plan: Plan, layout: Layout) -> None:
    if code := request.POST.get("unpin"):
        plan.wave = pins.set_pin(plan.wave, code, None, user=request.user)
    elif code := request.POST.get("pin"):
        if layout.count(code) != 1:
            raise InputError(
                f"Only a SKU with one place can be pinned here, and {code} has "
                f"{layout.count(code)}. Pin it on the wave's page, and plan again."
            )
        plan.wave = pins.set_pin(plan.wave, code, layout.index(code) + 1, user=request.user)
