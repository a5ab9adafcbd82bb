"""A plan in another picking mode than its line's."""

import pytest
from django.urls import reverse

from lines.models import AuditEvent, Release, Task, Wave
from lines.services.planning import plans
from optimisation import Demand, Problem
from tests.factories import make_plan, make_wave
from tests.lines.api.contract import body
from tests.lines.views.pages import text_of
from tests.optimisation.brute_force import problem_of


@pytest.fixture
def wave(line):
    """Two orders for one SKU: 7 steps, or a single one if paired or picked back to back."""
    return make_wave(line, problem_of("abcdef", "a", "a"))


def leader(wave):
    return Wave.objects.get(pk=wave.pk).plan


@pytest.mark.parametrize("option", ["pairs", "relaxed"])
def test_a_what_if_does_not_lead_though_it_walks_less(api, wave, plan, option):
    what_if = make_plan(wave, **{option: True})
    assert (plan.distance, what_if.distance) == (7, 1)
    assert leader(wave) == plan
    listed = body(api.get(f"plans/?wave={wave.pk}"))["results"]
    assert [row["what_if"] for row in listed] == [True, False]

    api.patch(f"lines/{wave.line_id}/", {option: True})
    assert leader(wave) == what_if


def test_pairs_over_the_lines_cap_do_not_reach_the_floor(api, line, planner):
    demand = Demand.from_lines([("O1", "a", 7), ("O2", "a", 8)])
    api.patch(f"lines/{line.pk}/", {"pairs": True, "pair_units": 2})
    line.refresh_from_db()
    wave = make_wave(line, Problem(demand))
    capped, uncapped = make_plan(wave), make_plan(wave, pair_units=15)
    assert uncapped.distance < capped.distance
    body(api.post(f"plans/{leader(wave).pk}/release/"))
    assert sorted(task.orders for task in Task.objects.all()) == [["O1"], ["O2"]]


def test_lowering_the_cap_makes_a_paired_plan_a_what_if(api, line, wave):
    api.patch(f"lines/{line.pk}/", {"pairs": True})
    paired = make_plan(wave, pairs=True)
    assert leader(wave) == paired
    api.patch(f"lines/{line.pk}/", {"pair_units": 1})
    assert leader(wave) is None


def test_a_cap_without_pairs_makes_no_what_if_but_holds_once_pairs_are_tried(wave):
    wave.line.batch_units = 5
    wave.line.save()
    plan = make_plan(wave, pair_units=9)
    assert leader(wave) == plan
    assert plans.options_for(wave.line, {"pairs": True}).pair_units == 5


def test_a_wave_with_only_what_ifs_shows_them_and_the_ways_on(api, web, wave):
    what_if = make_plan(wave, pairs=True)
    found = body(api.get(f"waves/{wave.pk}/"))
    assert (found["status"], found["plan"]) == ("new", None)

    page = web.get(reverse("wave", args=[wave.pk]))
    assert page.context["plan"] == what_if
    said = "This plan is a what-if. It picks two orders a walk, and line L1 picks one order a walk."
    assert said in text_of(page)
    assert "Plan as the line is set" in text_of(page)
    assert "What-if" in text_of(web.get(reverse("compare", args=[wave.pk])))


def test_the_page_asks_before_releasing_a_what_if(web, wave):
    url = reverse("release", args=[make_plan(wave, pairs=True).pk])
    assert "Release this what-if" in text_of(web.get(url))
    assert web.post(url, {"override": "on"}).status_code == 200
    assert not Release.objects.exists()
    assert web.post(url, {"what_if": "on"}).url == reverse("floor", args=[wave.pk])


def test_the_api_releases_a_what_if_with_a_warning_and_a_record(api, wave):
    what_if = make_plan(wave, pairs=True, pair_units=4)
    released = body(api.post(f"plans/{what_if.pk}/release/"))
    [warning] = released["warnings"]
    assert "two orders a walk (at most 4 units a pair), and line L1 picks one order" in warning
    assert body(api.post(f"plans/{what_if.pk}/release/")) == released

    event = AuditEvent.objects.get(action="released a what-if")
    assert (event.username, event.detail["plan"]) == ("planner", what_if.pk)
    assert (event.detail["mode"]["batch"], event.detail["line_mode"]["batch"]) == (2, 1)
    stored = Release.objects.values_list("relaxed", "batch", "batch_units").get()
    assert stored == (False, 2, 4)


def test_a_plan_in_the_lines_mode_is_released_without_either(api, plan):
    assert body(api.post(f"plans/{plan.pk}/release/"))["warnings"] == []
    assert not AuditEvent.objects.filter(action="released a what-if").exists()
