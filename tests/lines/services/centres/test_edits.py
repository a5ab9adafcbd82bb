"""An edit changes what it names, and leaves what someone else changed in the meantime."""

import pytest
from django.contrib.auth.models import User
from django.urls import reverse

from lines import access
from lines.models import AdjacencyRule, PickingLine, Sku, Wave
from lines.services.centres import centres
from optimisation.simulation import Times
from tests.factories import PASSWORD, make_plan, make_wave
from tests.lines.services.centres.forms import OpenForm


@pytest.fixture
def rows(centre, line, planner, webhook):
    return {
        "dc": centre,
        "line": line,
        "sku": Sku.objects.create(centre=centre, code="a"),
        "rule": AdjacencyRule.objects.create(
            centre=centre, line=line, name="Mixed up", kind="group", skus=["a", "b"]
        ),
        "webhook": webhook,
        "member": planner.memberships.get(),
        "user": planner,
    }


def stored(row):
    return type(row).objects.filter(pk=row.pk)


# kind of row: (what I change, what someone else changes first)
EDITS = {
    "dc": ({"name": "eThekwini"}, {"max_age_days": 9, "column_choices": {"skus": {"sku": "Art"}}}),
    "line": ({"pickers": 3}, {"locations": 9, "batch": 3, "batch_units": 4}),
    "sku": ({"size": "XL"}, {"colour": "Navy"}),
    "rule": ({"separation": 3}, {"skus": ["a", "c"], "attributes": ["size"], "line": None}),
    "webhook": ({"url": "http://127.0.0.1:9/other"}, {"secret": "changed", "enabled": False}),
    "member": ({}, {"role": "viewer"}),
    "user": ({"first_name": "Floor"}, {"is_active": False}),
}


def test_adopting_times_keeps_a_resize(line, planner):
    stored(line).update(locations=9)
    centres.adopt_times(line, Times(walk_seconds=2.5), user=planner)
    assert stored(line).values_list("locations", "walk_seconds").get() == (9, 2.5)


@pytest.mark.parametrize("kind", ["dc", "line", "sku", "rule"])
def test_a_patch_keeps_what_changed_after_it_read_the_row(api_as, rows, kind, monkeypatch):
    row, (mine, theirs), require = rows[kind], EDITS[kind], access.require

    def change_meanwhile(*args):
        stored(row).update(**theirs)
        return require(*args)

    monkeypatch.setattr(access, "require", change_meanwhile)
    answer = api_as("administrator").patch(reverse(f"api:{kind}-detail", args=[row.pk]), mine)
    assert stored(row).values(*mine, *theirs).get() == mine | theirs
    assert all(answer.json().get(name, value) == value for name, value in (mine | theirs).items())


@pytest.mark.parametrize("kind", EDITS)
def test_a_form_keeps_what_changed_after_it_was_opened(site_admin, rows, kind):
    row, (mine, theirs) = rows[kind], EDITS[kind]
    form = OpenForm(site_admin, row)
    stored(row).update(**theirs)
    form.save(**mine)
    assert stored(row).values(*mine, *theirs).get() == mine | theirs


def test_a_form_unticks_a_box_and_edits_a_list(site_admin, rows):
    OpenForm(site_admin, rows["rule"]).save(enabled=[], skus="a\r\nb\r\nc")
    assert stored(rows["rule"]).values_list("enabled", "skus").get() == (False, ["a", "b", "c"])


def test_two_edits_that_make_no_sense_together_are_refused(site_admin, centre):
    rule = centre.rules.get()
    form = OpenForm(site_admin, rule)
    stored(rule).update(kind="colours", attributes=[], colours=["Navy", "Black"])
    assert "Open it again" in form.save(409, attributes=["colour"]).text
    assert stored(rule).get().attributes == []


def test_a_new_password_does_not_let_a_deactivated_user_back_in(web, planner, monkeypatch):
    set_password = User.set_password

    def deactivate_meanwhile(user, password):
        stored(user).update(is_active=False)
        set_password(user, password)

    monkeypatch.setattr(User, "set_password", deactivate_meanwhile)
    new = dict.fromkeys(["new_password1", "new_password2"], "another long password")
    web.post(reverse("password"), {"old_password": PASSWORD, **new})
    planner.refresh_from_db()
    assert planner.check_password("another long password")
    assert not planner.is_active


def test_a_resize_reaches_the_oldest_of_many_waiting_waves(api, line, plan):
    other = PickingLine.objects.create(centre=line.centre, code="L2", locations=6)
    untouched, newer = make_plan(make_wave(other)), Wave.objects.get(pk=plan.wave_id)
    for number in range(100):
        newer.pk, newer.reference, newer.plan, newer.status = None, number, None, "new"
        newer.save()
    api.patch(reverse("api:line-detail", args=[line.pk]), {"locations": 8})
    assert [wave.plan for wave in Wave.objects.exclude(plan=None)] == [untouched]
