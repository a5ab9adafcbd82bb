"""Each plan's simulated saving is against its own fixed list, whatever it is simulated with."""

import pytest
from django.urls import reverse

from lines.models import Outcome, PickingLine, Plan, Simulation
from lines.services.floor import releases
from lines.services.planning import simulations
from optimisation import Problem
from tests.factories import make_plan, make_wave, work_off
from tests.lines.api.contract import body
from tests.lines.views.pages import text_of
from tests.optimisation.brute_force import problem_of

# One picker, who takes a minute for a step and a minute for a pick.
STEADY = {
    "pickers": 1,
    "walk_seconds": 60,
    "pick_seconds": 60,
    "carton_seconds": 0,
    "variation": 0,
    "speed_spread": 0,
}


@pytest.fixture
def line(line):
    PickingLine.objects.filter(pk=line.pk).update(**STEADY)
    return PickingLine.objects.get(pk=line.pk)


@pytest.fixture
def wave(line):
    """Three picks. As listed they take 3 + 6 + 4 = 13 steps, or 3 + 0 + 4 = 7 back to back.
    Sequenced, they take 1 + 2 + 6 = 9, or 1 + 2 + 0 = 3."""
    return make_wave(line, problem_of("abcdef", "c", "c", "a"))


@pytest.fixture
def relaxed(wave, plan):
    """A back-to-back plan, simulated first, with the strict plan beside it."""
    relaxed = make_plan(wave, relaxed=True)
    simulate(relaxed, compare_with=[plan.pk])
    return relaxed


def simulate(plan, **settings):
    simulations.request_simulation(plan, user=None, replications=2, **settings)
    work_off()


def stored(plan):
    outcome = Plan.objects.get(pk=plan.pk).outcome
    return outcome.baseline_minutes, outcome.minutes, outcome.picker_hours_saved


def test_the_outcome_holds_minutes_and_picker_hours(plan):
    simulate(plan)
    assert stored(plan) == pytest.approx((13 + 3, 9 + 3, 4 / 60), abs=1e-4)


def test_a_plans_columns_hold_its_figures(plan):
    assert (plan.distance, plan.cycles, plan.lower_bound) == (9, 2, 2)
    assert (plan.baseline_distance, plan.baseline_cycles) == (13, 3)


def test_an_unproven_plan_keeps_its_bound(wave):
    listed = make_plan(wave, sequence="fixed")
    assert (listed.cycles, listed.lower_bound, listed.optimal) == (3, 2, False)


def test_a_simulation_takes_its_seed_and_another_team_leaves_the_usual_outcome(plan):
    simulate(plan)
    simulate(plan, pickers=2, seed=7)
    assert list(Simulation.objects.values_list("pickers", "seed")) == [(2, 7), (1, 0)]
    assert stored(plan)[:2] == pytest.approx((13 + 3, 9 + 3))


def test_the_review_gives_the_released_plans_simulated_time(api, plan, planner):
    simulate(plan)
    releases.release(plan, user=planner)
    review = body(api.get(f"waves/{plan.wave_id}/review/"))
    assert review["simulated_minutes"] == pytest.approx(9 + 3)


def test_a_plan_in_another_mode_leaves_a_plans_outcome_alone(plan, relaxed):
    assert stored(plan) == pytest.approx((13 + 3, 9 + 3, 4 / 60), abs=1e-4)
    assert stored(relaxed) == pytest.approx((7 + 3, 3 + 3, 4 / 60), abs=1e-4)


def test_a_plan_on_a_ring_of_another_size_has_its_own_fixed_list(line):
    demand = problem_of("ab", "a", "a").demand
    wave = make_wave(line, Problem(demand))
    short = make_plan(wave)
    PickingLine.objects.update(locations=8)
    long = make_plan(wave)
    simulate(long, compare_with=[short.pk])
    assert (stored(short)[0], stored(long)[0]) == pytest.approx((1 + 6 + 2, 1 + 8 + 2))


def test_the_api_compares_each_plan_with_its_own_fixed_list(api, plan, relaxed):
    found = body(api.get(f"simulations/{Simulation.objects.get().pk}/"))
    [strict] = found["compared"]
    assert strict["saving"]["minutes"]["mean"] == pytest.approx(4)
    assert strict["fixed_list"]["minutes"]["mean"] == pytest.approx(16)
    assert found["fixed_list"]["minutes"]["mean"] == pytest.approx(10)


def test_the_pages_set_each_plan_beside_its_own_fixed_list(web, wave, plan, relaxed):
    assert "Done about 4 min sooner" in text_of(web.get(reverse("wave", args=[wave.pk])))
    compared = text_of(web.get(reverse("compare", args=[wave.pk])))
    assert "Its own fixed list (positions) 13 7" in compared
    assert "Simulated time saved on that 4 min 4 min" in compared

    page = web.get(reverse("simulation", args=[plan.pk]))
    assert "in about 12 min, against 16 min with the fixed list" in text_of(page)
    assert "Fixed list, back-to-back 10 min" in text_of(page)
    replay = web.get(reverse("replay", args=[Simulation.objects.get().pk])).json()
    played = [replay["scenarios"][side["series"].key] for side in page.context["sides"]]
    assert [one["seconds"] for one in played] == [16 * 60, 12 * 60]


def test_a_saving_stored_against_another_plans_fixed_list_is_not_shown(api, web, plan, relaxed):
    Outcome.objects.filter(plan=plan).update(baseline_scenario="")  # as an upgrade marks it
    [strict] = body(api.get(f"simulations/{Simulation.objects.get().pk}/"))["compared"]
    assert (strict["saving"], strict["fixed_list"]) == (None, None)
    assert "not been simulated yet" in text_of(web.get(reverse("simulation", args=[plan.pk])))
    assert web.get(reverse("simulation", args=[relaxed.pk])).status_code == 200
