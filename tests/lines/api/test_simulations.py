import pytest

from tests.factories import make_plan, make_wave
from tests.lines.api.contract import body, ids, invalid
from tests.lines.api.steps import finished, planned

STEADY = {"walk_seconds": 6, "pick_seconds": 10, "carton_seconds": 0}


def simulated(api, plan_id, **settings):
    run = finished(api, api.post(f"plans/{plan_id}/simulations/", settings))
    assert run["status"] == "succeeded", run["error"]
    return body(api.get(f"simulations/{run['simulation']}/"))


def test_one_steady_picker_takes_the_time_of_the_arithmetic(api, line, plan):
    api.patch(f"lines/{line.pk}/", {**STEADY, "variation": 0, "speed_spread": 0})
    found = simulated(api, plan.pk, pickers=1, replications=2)
    # Six picks take a minute; 14 steps take 1.4, and 6 steps 0.6.
    assert found["fixed_list"]["minutes"] == {"mean": pytest.approx(2.4), "sd": 0}
    assert found["optimised"]["minutes"] == {"mean": pytest.approx(1.6), "sd": 0}
    assert found["optimised"]["lost_minutes"]["mean"] == 0
    assert found["picker_lists"] is None
    assert ids(api.get(f"simulations/?plan={plan.pk}")) == [found["id"]]


def test_other_plans_and_picker_lists_are_simulated_alongside(api, line, wave, plan):
    other = planned(api, wave.pk, pairs=True)
    found = simulated(api, plan.pk, replications=1, compare_with=[other["id"]], picker_lists=True)
    assert found["pickers"] == line.pickers
    assert [scenario["plan"] for scenario in found["compared"]] == [other["id"]]
    assert found["picker_lists"]["distance"]["mean"] >= 6


@pytest.mark.parametrize("wrong", [{"pickers": 0}, {"pickers": 51}, {"replications": 1001}])
def test_a_simulation_has_limits(api, plan, wrong):
    assert [invalid(api.post(f"plans/{plan.pk}/simulations/", wrong))["field"]] == list(wrong)


def test_another_waves_plan_cannot_be_compared(api, line, plan):
    stranger = make_plan(make_wave(line))
    response = api.post(f"plans/{plan.pk}/simulations/", {"compare_with": [stranger.pk]})
    assert invalid(response)["field"] == "compare_with"
