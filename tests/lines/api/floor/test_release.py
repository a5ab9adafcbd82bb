import pytest

from lines.models import AuditEvent, Task
from tests.factories import make_plan, make_wave
from tests.lines.api.contract import body, refusal
from tests.lines.api.steps import order, pick_all, planned


@pytest.fixture
def release(api):
    return lambda plan, **given: api.post(f"plans/{plan.pk}/release/", given)


def test_releasing_makes_the_plan_the_waves_work_once(api, release, wave, plan):
    released = body(release(plan))
    assert (released["wave"], released["released_by"]) == (wave.pk, "planner")
    assert body(release(plan)) == released
    assert body(api.get(f"waves/{wave.pk}/"))["status"] == "picking"
    assert Task.objects.count() == 3
    assert AuditEvent.objects.get(action="released plan").username == "planner"


def test_a_wave_has_one_released_plan(release, wave, plan):
    other = make_plan(wave, sequence="fixed")
    body(release(other))
    refusal(release(plan), 409, "wave_frozen")


def test_a_line_takes_the_next_wave_when_the_last_is_done(api, release, line, released):
    following = make_plan(make_wave(line))
    assert released.reference in refusal(release(following), 409, "line_busy")["message"]
    pick_all(api, released.pk)
    body(release(following))


def test_a_plan_made_on_other_demand_is_refused(api, release, wave, plan):
    api.put(f"waves/{wave.pk}/", {"line": wave.line_id, "orders": [order("N", a=1)]})
    refusal(release(plan), 409, "other_demand")


def test_a_plan_for_another_ring_is_refused(api, release, line, plan):
    api.patch(f"lines/{line.pk}/", {"locations": 8})
    refusal(release(plan), 409, "other_line_size")


def test_breaking_the_present_rules_takes_an_override_on_record(api, release, centre, plan):
    twins = [{"code": code, "style": "TEE", "colour": "Red"} for code in "cd"]
    api.post("skus/bulk/", {"dc": centre.pk, "skus": twins})
    assert "c at 3 and d at 4" in refusal(release(plan), 409, "rules_broken")["message"]
    assert not Task.objects.exists()
    [broken] = body(release(plan, override_rules=True))["overridden"]
    assert broken["positions"] == [3, 4]
    event = AuditEvent.objects.get(action="released plan, overriding rules")
    assert (event.username, event.detail["overridden"]) == ("planner", [broken])


def test_a_withdrawn_wave_can_be_planned_and_released_anew(api, released):
    assert body(api.post(f"waves/{released.pk}/withdraw/"))["status"] == "planned"
    refusal(api.post(f"waves/{released.pk}/withdraw/"), 409, "not_released")
    body(api.post(f"plans/{planned(api, released.pk, pairs=True)['id']}/release/"))
    orders = [code for task in pick_all(api, released.pk) for code in task["orders"]]
    assert sorted(orders) == ["O1", "O2", "O3"]


def test_a_release_is_not_withdrawn_while_anything_is_out(api, released, task):
    refusal(api.post(f"waves/{released.pk}/withdraw/"), 409, "picking_started")
    api.post(f"tasks/{task['id']}/return/")
    body(api.post(f"waves/{released.pk}/withdraw/"))
