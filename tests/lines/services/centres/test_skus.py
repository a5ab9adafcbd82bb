"""Rules judge a layout by its SKUs' attributes, so a change to a SKU reaches the plans."""

import pytest
from django.urls import reverse

from lines.models import AdjacencyRule, Allocation, AuditEvent, Sku, Wave
from lines.services.errors import Conflict
from lines.services.floor import releases
from lines.services.floor.picking import dispatch
from lines.services.planning import allocations, plans, waves
from lines.services.planning.waves import Contents
from optimisation import Options
from tests.factories import make_plan, make_wave, take_task, work_off
from tests.lines.services.centres.forms import OpenForm, admin_url
from tests.optimisation.brute_force import problem_of

RED_TEE = {"style": "TEE", "colour": "Red"}


def sku(code):
    return Sku.objects.get(code=code)


def delete(api, code):
    return api.delete(reverse("api:sku-detail", args=[sku(code).pk]))


@pytest.fixture
def unordered(line):
    """A plan in which f, which nobody ordered, stands beside its look-alike e."""
    wave = make_wave(line, problem_of("abcdef", "ab", "cde"))
    Sku.objects.filter(code__in="ef").update(**RED_TEE)
    return make_plan(wave)


def test_an_unordered_sku_in_a_layout_stays(api, site_admin, unordered):
    refused = delete(api, "f")
    assert (refused.status_code, refused.json()["code"]) == (409, "in_use")
    assert unordered.wave.reference in refused.json()["detail"]
    page = site_admin.post(admin_url(sku("f"), "delete"), {"post": "yes"})
    assert unordered.wave.reference in page.text
    release = api.post(reverse("api:plan-release", args=[unordered.pk]))
    assert release.json()["code"] == "rules_broken"


def test_a_sku_stays_for_a_wave_that_has_no_plan_yet(api, line):
    make_wave(line, problem_of("abcdef", "ab"))
    assert delete(api, "f").status_code == 409


def test_a_sku_stays_for_a_plan_whose_orders_may_come_back(api, unordered, planner):
    waves.replace_contents(unordered.wave, Contents(problem_of("z", "z").demand), user=planner)
    assert delete(api, "f").status_code == 409
    waves.delete_wave(unordered.wave, user=planner)
    assert delete(api, "f").status_code == 204


def test_an_unordered_sku_may_go_once_its_wave_is_picked(api, unordered, planner):
    wave = releases.release(unordered, user=planner, override_rules=True).wave
    assert delete(api, "f").status_code == 409  # the release can still be withdrawn
    while task := take_task(wave, picker="P1"):
        dispatch.complete(task, picker="P1")
    assert [delete(api, code).status_code for code in "fe"] == [204, 409]


def test_a_group_rule_holds_for_a_sku_that_an_earlier_version_let_go(centre, unordered, planner):
    AdjacencyRule.objects.create(centre=centre, name="Mixed up", kind="group", skus=["e", "f"])
    sku("f").delete()
    with pytest.raises(Conflict, match="Mixed up"):
        releases.release(unordered, user=planner)


def test_an_allocation_that_has_lost_a_sku_is_not_accepted(api, line, planner):
    contents = Contents(problem_of("ab", "ab").demand)
    allocations.request_allocation(
        lines=[line], contents=contents, options={"iterations": 1}, user=planner
    )
    work_off()
    assert delete(api, "b").status_code == 204
    refused = api.post(reverse("api:allocation-accept", args=[Allocation.objects.get().pk]))
    assert (refused.status_code, refused.json()["code"]) == (409, "sku_gone")
    assert not Wave.objects.exists()


@pytest.mark.parametrize("door", ["patch", "bulk", "admin", "wave", "allocation"])
def test_an_edit_is_recorded_and_another_plan_leads(door, api, web, line, plan, planner):
    apart = plans.request_plan(plan.wave, Options(), user=planner, layout=list("acbdef"))
    work_off()
    apart.refresh_from_db()
    Sku.objects.filter(code="a").update(**RED_TEE)
    assert Wave.objects.get().plan == plan  # the shorter walk, with b beside a

    upload = {
        "orders": [{"order": "B1", "lines": [{"sku": "b", "quantity": 1}]}],
        "skus": [{"sku": "b", **RED_TEE}],
    }
    if door == "patch":
        api.patch(reverse("api:sku-detail", args=[sku("b").pk]), RED_TEE)
    elif door == "bulk":
        api.post(
            reverse("api:sku-bulk"), {"dc": line.centre_id, "skus": [{"code": "b", **RED_TEE}]}
        )
    elif door == "admin":
        OpenForm(web, sku("b")).save(**RED_TEE)
    elif door == "wave":
        api.post(reverse("api:wave-list"), {"line": line.pk, **upload})
    else:
        api.post(reverse("api:allocation-list"), {"lines": [line.pk], **upload})

    assert Wave.objects.get(pk=plan.wave_id).plan == apart.plan
    event = AuditEvent.objects.get(action="changed SKU")
    assert (event.username, event.subject) == ("planner", "b")
    assert event.detail == {"before": {"style": "", "colour": ""}, "after": RED_TEE}


def test_a_bulk_edit_records_new_skus_together_and_unchanged_ones_not_at_all(api, centre):
    for _ in range(2):
        api.post(reverse("api:sku-bulk"), {"dc": centre.pk, "skus": [{"code": c} for c in "xyz"]})
    event = AuditEvent.objects.get(username="planner")
    assert (event.action, event.subject, event.detail) == ("added SKUs", "x, y, z", {"count": 3})
