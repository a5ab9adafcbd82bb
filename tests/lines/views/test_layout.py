import json
from dataclasses import replace

import pytest
from django.urls import reverse

from lines.models import Plan, Run, Sku, Wave
from lines.services.planning import plans
from optimisation import Options
from optimisation import Sku as Wide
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


@pytest.fixture
def physical(line):
    """A plan on A1 to A6: W fills the first two, c is on the third, and the last is blocked."""
    line.labels, line.blocked, line.position_metres = [f"A{n}" for n in range(1, 7)], [6], 2
    line.save()
    problem = problem_of("W.cd..", "Wd", "c")
    return make_plan(make_wave(line, replace(problem, skus=(Wide("W", positions_needed=2),))))


def edit(web, plan, moves="", **more):
    response = try_layout(web, plan, plan.document["layout"], moves=moves, **more)
    return "".join(code or "." for code in response.context["shown"].layout), text_of(response)


def test_the_build_sheet_names_labels_blocks_and_what_wide_skus_fill(web, physical):
    shown = text_of(web.get(reverse("build_sheet", args=[physical.pk])))
    assert "A1 W (2 positions wide) 1 A2 More of W A3 c 1 A4 d 1 A5 Leave empty A6 Blocked" in shown


@pytest.mark.parametrize(
    ("moves", "layout"),
    [
        ("2-3", "cdW..."),
        ("3-5", "W..dc."),
        ("5-3", "W..dc."),
        ("3-4 4-5", "W.d.c."),
        ("1-4", "d.cW.."),
    ],
)
def test_a_wide_sku_moves_whole_and_others_make_room(web, physical, moves, layout):
    assert edit(web, physical, moves)[0] == layout


def test_a_move_that_cannot_be_built_is_refused_and_the_earlier_ones_stay(web, physical):
    layout, shown = edit(web, physical, "3-4 1-5", save="")
    assert layout == "W.dc.."
    assert "SKU W stands on position A5 and also fills A6, which is blocked" in shown
    work_off()
    assert Plan.objects.count() == 1


def test_a_sku_is_pinned_where_it_was_moved_to_and_stays_until_unpinned(web, physical):
    layout, shown = edit(web, physical, "3-5", pin="c")
    assert (layout, Wave.objects.get().pins, "c Pinned" in shown) == ("W..dc.", {"c": 5}, True)
    stale = text_of(web.get(reverse("wave", args=[physical.wave_id])))
    assert "cannot be built. SKU c stands on position A3, and is pinned to A5." in stale
    assert "Unpin it first" in edit(web, physical, "3-4")[1]
    edit(web, physical, unpin="c")
    assert Wave.objects.values_list("pins", "plan").get() == ({}, physical.pk)


def test_a_layout_on_a_blocked_position_is_shown_and_can_be_mended(web, line, physical):
    line.blocked = [3]
    line.save()
    today = text_of(web.get(reverse("line_map", args=[physical.pk]), {"today": ""}))
    assert "but it cannot be built" in today
    assert "14 m of walking" in today  # c on 3, then d on 4 and W on 1: 7 positions
    assert "which is blocked" in edit(web, physical, save="")[1]
    layout = physical.document["layout"]
    assert try_layout(web, physical, layout, moves="3-5", save="").status_code == 302
    work_off()
    assert Wave.objects.get().plan.document["layout"] == ["W", None, None, "d", "c", None]


def test_a_wave_whose_layout_cannot_be_built_is_only_arranged_and_still_advised(
    web, line, physical, monkeypatch
):
    monkeypatch.setattr("lines.services.planning.advice.SECONDS_A_PLAN", 0.05)
    line.blocked = [3]
    line.save()
    web.post(reverse("plan_again", args=[physical.wave_id]), {"iterations": 2})
    web.post(reverse("ask_advice", args=[physical.wave_id]))
    work_off()
    assert not Run.objects.exclude(status="succeeded").exists()
    assert Wave.objects.get().plan.label == "Arranged and sequenced"


def test_pins_are_set_and_taken_away_on_the_waves_page_with_no_plan(web, wave):
    def pin(**given):
        return text_of(web.post(reverse("pin", args=[wave.pk]), given, follow=True))

    assert "b at 4 Unpin" in pin(sku="b", position="4")
    assert "SKU z is not part of this wave" in pin(sku="z", position="1")
    assert "Unpin" not in pin(sku="b")
