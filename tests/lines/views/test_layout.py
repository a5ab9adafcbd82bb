import json

import pytest
from django.urls import reverse

from lines.models import Plan, Sku
from lines.services.planning import plans
from optimisation import Options
from tests.factories import ORDERS, make_plan, make_wave, work_off
from tests.lines.views.pages import text_of
from tests.optimisation.brute_force import fewest_cycles, problem_of


def try_layout(web, plan, layout, **more):
    return web.post(
        reverse("line_map", args=[plan.pk]), {"layout": json.dumps(list(layout)), **more}
    )


def test_a_swap_is_replayed_under_the_present_rules_and_not_stored(web, plan):
    Sku.objects.filter(code__in="af").update(style="TEE", colour="Red")
    shown = text_of(try_layout(web, plan, "acbdef"))
    assert fewest_cycles("acbdef", ORDERS) == 2
    assert "Your layout: 2 cycles (+1), 1 rule violation" in shown
    assert "a at 1 and f at 6" in shown  # round the end of the ring
    assert Plan.objects.count() == 1


def test_a_saved_layout_becomes_a_plan_against_todays_baseline(web, plan):
    address = try_layout(web, plan, "acbdef", save="").url
    work_off()
    saved = web.get(address).context["plan"]
    assert (saved.label, saved.document["layout"]) == ("Arranged by hand", list("acbdef"))
    assert saved.baseline_distance == 14
    assert saved.outcome


@pytest.mark.parametrize(
    ("layout", "cause"), [("abcde", "SKU f"), ("abcdefz", "SKU z"), ([1, 2], "whole")]
)
def test_a_layout_that_is_not_this_waves_is_refused(web, plan, layout, cause):
    response = try_layout(web, plan, layout)
    assert response.status_code == 400
    assert cause in text_of(response)


def test_todays_layout_is_shown_with_its_violations(web, wave):
    Sku.objects.filter(code__in="ab").update(style="TEE", colour="Red")
    url = reverse("line_map", args=[make_plan(wave, arrange="auto").pk])
    assert "no rule broken" in text_of(web.get(url))
    assert "a at 1 and b at 2" in text_of(web.get(url, {"today": ""}))


def test_the_build_sheet_shares_a_skus_units_between_its_positions(web, line):
    plan = make_plan(make_wave(line, problem_of("ab.a..", *"aaaab")))
    shown = text_of(web.get(reverse("build_sheet", args=[plan.pk])))
    # Four orders for a in two cycles: two from each of its positions.
    assert "1 a (also at 4) 2 2 b 1 3 Leave empty 4 a (also at 1) 2" in shown


def test_swaps_on_todays_layout_are_compared_with_todays(web, wave, planner):
    plans.request_plan(wave, Options(), user=planner, layout=list("acbdef"))
    work_off()
    url = reverse("line_map", args=[Plan.objects.get().pk]) + "?today"
    response = web.post(url, {"layout": json.dumps(list("bacdef"))})
    assert "Your layout: 1 cycle (+0)" in text_of(response)
    assert [slot.position for side in response.context["sides"] for slot in side if slot.moved] == [
        1,
        2,
    ]
