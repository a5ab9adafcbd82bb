import pytest
from django.urls import reverse

from lines.models import Advice, Plan, Run, Schedule, Simulation
from lines.services.floor import releases
from lines.services.planning import plans, simulations
from lines.services.runs import queue
from lines.services.scheduling import backlog, schedules
from optimisation import Options
from tests.factories import make_plan, make_schedule, work_off
from tests.lines.api.contract import body
from tests.lines.services.site.retention.steps import everything, keep, pick_in_part, prune
from tests.lines.views.pages import text_of


@pytest.fixture
def what_if(plan, planner):
    """It owns the simulation that gives the leading plan's time, and has another fixed list."""
    other = make_plan(plan.wave, relaxed=True)
    simulations.request_simulation(other, user=planner, replications=2, compare_with=[plan.pk])
    simulations.request_simulation(other, user=planner, replications=2, pickers=1)
    work_off()
    Advice.objects.create(wave=plan.wave, digest="", results={})
    return other


def test_a_wave_keeps_its_leading_plan_with_the_same_simulated_times(
    centre, plan, what_if, wait, api, client, planner
):
    shared = Simulation.objects.last()
    [before] = body(api.get(f"simulations/{shared.pk}/"))["compared"]
    cancelled = queue.cancel(plans.request_plan(plan.wave, Options(), user=None))
    keep(centre, trials=7)
    wait(8)
    lost = {"replay": 2, "what-if or superseded plan": 1, "further simulation": 1}
    assert prune(centre) == {**lost, "advice report": 1}

    assert Plan.objects.get() == plan
    after = body(api.get(f"simulations/{Simulation.objects.get().pk}/"))
    assert (after["id"], after["plan"], after["compared"]) == (shared.pk, before.pop("plan"), [])
    assert (after["fixed_list"], after["optimised"]) == (before.pop("fixed_list"), before)
    assert sorted(Run.objects.values_list("kind", "plan")) == [
        ("plan", plan.pk),
        ("simulation", plan.pk),
    ]
    assert api.post(f"runs/{cancelled.pk}/retry/").status_code == 404

    client.force_login(planner)
    assert "replay was removed" in text_of(client.get(reverse("simulation", args=[plan.pk])))
    assert client.get(reverse("replay", args=[shared.pk])).status_code == 409
    assert api.post(f"plans/{plan.pk}/release/").status_code == 200


def test_a_released_what_if_is_the_plan_that_stays(centre, what_if, planner, wait):
    pick_in_part(releases.release(what_if, user=planner).wave, planner)
    keep(centre, trials=7)
    wait(8)
    prune(centre)
    assert Plan.objects.get() == what_if


def test_the_age_starts_again_with_each_run_and_waits_for_an_open_one(centre, what_if, wait):
    keep(centre, trials=7)
    wait(8)
    simulations.request_simulation(what_if, user=None, replications=2)
    assert prune(centre) == {}
    work_off()
    wait(6)
    assert prune(centre) == {}
    wait(2)
    assert prune(centre)["replay"] == 3


def test_a_wave_that_is_being_picked_is_never_touched(centre, plan, what_if, planner, wait):
    releases.release(plan, user=planner)
    keep(centre, trials=7, detail=30, names=7)
    wait(100)
    before = everything()
    assert prune(centre) == {}
    assert everything() == before


def test_only_a_replaced_schedule_without_waves_goes(centre, line, planner, wait):
    _, accepted = (make_schedule(centre, planner, [("B1", sku, 1)]) for sku in "xy")
    schedules.accept(accepted, user=planner, numbers=[1])
    latest = make_schedule(centre, planner, [("B1", "z", 5)])
    keep(centre, trials=7)
    wait(8)
    assert prune(centre)["unaccepted schedule"] == 1
    assert list(Schedule.objects.all()) == [latest, accepted]
    assert backlog.totals(centre).units == 5
    assert len(schedules.accept(latest, user=planner, numbers=[1])) == 1


def test_a_simulation_of_a_plan_that_went_meanwhile_says_so(plan, what_if):
    run = simulations.request_simulation(plan, user=None, compare_with=[what_if.pk])
    Plan.objects.filter(pk=what_if.pk).delete()
    work_off()
    run.refresh_from_db()
    assert f"Plan {what_if.pk} was removed" in run.error
