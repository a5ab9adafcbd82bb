import pytest

from lines.models import AuditEvent, PickingLine
from tests.lines.api.contract import body, ids, invalid
from tests.lines.api.steps import planned


def add(api, centre, **fields):
    rule = {"dc": centre.pk, "name": "Apart", "kind": "group", "skus": ["a", "b"], **fields}
    return api.post("rules/", rule)


@pytest.mark.parametrize("separation", [2, 3])
def test_the_next_arrangement_obeys_a_new_rule(api, centre, wave, separation):
    body(add(api, centre, separation=separation), 201)
    layout = planned(api, wave.pk, arrange="auto")["layout"]
    gap = abs(layout.index("a") - layout.index("b"))
    assert min(gap, 6 - gap) >= separation


def test_colours_that_look_alike_are_reported_on_todays_layout(api, centre, wave):
    skus = [{"code": "f", "colour": "navy"}, {"code": "a", "colour": "Black"}]
    api.post("skus/bulk/", {"dc": centre.pk, "skus": skus})
    body(add(api, centre, kind="colours", colours=["Navy", "Black"], skus=[]), 201)
    assert planned(api, wave.pk)["violations"] == [
        {"rule": "Apart", "skus": ["a", "f"], "positions": [1, 6]}
    ]


def test_a_rule_that_is_off_or_for_another_line_does_not_count(api, centre, wave):
    other = PickingLine.objects.create(centre=centre, code="L2", locations=6)
    body(add(api, centre, name="Off", enabled=False), 201)
    body(add(api, centre, name="Elsewhere", line=other.pk), 201)
    assert planned(api, wave.pk)["violations"] == []


def test_a_plan_says_when_the_rules_have_changed(api, centre, plan):
    rule = body(add(api, centre), 201)
    assert body(api.get(f"plans/{plan.pk}/"))["rules_changed"]
    api.patch(f"rules/{rule['id']}/", {"enabled": False})
    assert not body(api.get(f"plans/{plan.pk}/"))["rules_changed"]


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"skus": ["a"]}, "skus"),
        ({"kind": "colours", "colours": ["Red", "red"]}, "colours"),
        ({"kind": "attributes"}, "attributes"),
        ({"separation": 1}, "separation"),
        ({"name": "Same style and colour"}, "name"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused(api, centre, wrong, field):
    assert invalid(add(api, centre, **wrong))["field"] == field


def test_a_rules_line_stands_in_its_centre(api_as, line):
    api = api_as("superuser")
    [other] = ids(api.get("dcs/?code=CPT"))
    assert invalid(add(api, line.centre, dc=other, line=line.pk))["field"] == "line"


def test_every_change_is_on_record(api, centre):
    url = f"rules/{body(add(api, centre), 201)['id']}/"
    api.patch(url, {"separation": 3})
    api.delete(url)
    events = AuditEvent.objects.filter(username="planner").order_by("pk")
    assert [event.action for event in events] == ["added rule", "changed rule", "deleted rule"]
    assert [events[1].detail[when]["separation"] for when in ("before", "after")] == [2, 3]
