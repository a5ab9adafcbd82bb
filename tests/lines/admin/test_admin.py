import pytest
from django.contrib.auth.models import User
from django.forms import model_to_dict
from django.urls import reverse

from lines.models import AuditEvent, DistributionCentre, Membership, PickingLine, Sku, Wave
from lines.models.picking_lines import TIME_FIELDS
from lines.services.floor import releases
from optimisation import Rule
from tests.lines.views.pages import text_of


@pytest.fixture
def admin_as(client, people):
    def post(who, route, *ids, **body):
        client.force_login(people[who])
        url = reverse(f"admin:{route}", args=ids)
        return client.post(url, body, follow=True) if body else client.get(url)

    return post


def rule_form(centre, **fields):
    return {"centre": centre.pk, "name": "Dark", "separation": 2, "enabled": "on", **fields}


def test_a_rule_shows_the_skus_that_it_catches(admin_as, centre):
    for code, colour in (("a", "Navy"), ("b", "BLACK"), ("c", "Red")):
        Sku.objects.create(centre=centre, code=code, colour=colour)
    form = rule_form(centre, kind="colours", colours="navy, Black\r\nBlew\r\n", _continue="")
    shown = text_of(admin_as("planner", "lines_adjacencyrule_add", **form))
    assert "2 SKUs of this centre, in 1 group" in shown
    assert "Dark a Dark b" in shown
    assert "No SKU matches “Blew”" in shown
    assert centre.rules.last().rule() == Rule("Dark", "colours", colours=("navy", "Black", "Blew"))


def test_among_very_many_skus_a_rule_shows_the_newest_or_those_that_it_names(
    admin_as, centre, monkeypatch
):
    monkeypatch.setattr("lines.services.centres.rules.NEWEST_SKUS", 2)
    for code in "abc":
        Sku.objects.create(centre=centre, code=code, style="TEE")

    def shown(**fields):
        form = rule_form(centre, _continue="", **fields)
        return text_of(admin_as("planner", "lines_adjacencyrule_add", **form))

    by_style = shown(kind="attributes", attributes=["style"])
    assert ("newest 2 SKUs" in by_style, "TEE b, c" in by_style) == (True, True)
    by_name = shown(name="Named", kind="group", skus="a\r\nc")
    assert ("newest 2 SKUs" in by_name, "Named a, c" in by_name) == (False, True)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"kind": "colours", "colours": "Navy"}, "at least two colours"),
        ({"kind": "group"}, "at least two SKUs"),
        ({"kind": "attributes"}, "at least one attribute"),
        ({"kind": "attributes", "attributes": "style", "separation": 1}, "equal to 2"),
        ({"kind": "attributes", "attributes": "style", "separation": ""}, "required"),
    ],
)
def test_a_rule_that_means_nothing_is_refused(admin_as, centre, fields, cause):
    for route, ids in (("add", []), ("change", [centre.rules.get().pk])):
        form = rule_form(centre, **fields)
        assert cause in text_of(admin_as("planner", f"lines_adjacencyrule_{route}", *ids, **form))
    assert centre.rules.get().name == "Same style and colour"


def test_who_changed_or_deleted_a_rule_is_on_record(admin_as, centre):
    rule = centre.rules.get()
    form = rule_form(centre, kind="attributes", attributes="style", separation=4)
    admin_as("planner", "lines_adjacencyrule_change", rule.pk, **form)
    chosen = {"action": "delete_selected", "_selected_action": rule.pk, "post": "yes"}
    admin_as("administrator", "lines_adjacencyrule_changelist", **chosen)
    deleted, changed = AuditEvent.objects.filter(centre=centre)[:2]
    assert (deleted.username, deleted.action) == ("administrator", "deleted rule")
    assert changed.username == "planner"
    assert [changed.detail[side]["separation"] for side in ("before", "after")] == [2, 4]


def test_an_outsider_cannot_add_to_the_centre(admin_as, centre):
    form = {"centre": centre.pk, "user": "outsider", "role": "administrator"}
    assert "valid choice" in text_of(admin_as("outsider", "lines_membership_add", **form))
    assert not centre.memberships.filter(user__username="outsider").exists()


def test_a_member_is_added_by_name_and_their_role_changed(admin_as, centre):
    admin_as(
        "administrator", "lines_membership_add", centre=centre.pk, user="outsider", role="viewer"
    )
    member = Membership.objects.get(centre=centre, user__username="outsider")
    admin_as("administrator", "lines_membership_change", member.pk, role="picker")
    member.refresh_from_db()
    assert member.role == "picker"


def test_a_lines_code_and_times_are_checked(admin_as, centre, line):
    other = PickingLine.objects.create(centre=centre, code="L2", locations=5)
    form = {name: getattr(line, name) for name in ("code", "locations", "pickers", *TIME_FIELDS)}
    assert "already exists" in text_of(
        admin_as("planner", "lines_pickingline_change", other.pk, **form)
    )
    form["carton_chance"] = 2
    assert "from 0 to 1" in text_of(
        admin_as("planner", "lines_pickingline_change", line.pk, **form)
    )


def test_labels_and_blocked_positions_are_typed_as_text(admin_as, line):
    usual = {name: value for name, value in model_to_dict(line).items() if value}

    def save(**typed):
        form = usual | dict.fromkeys(("unit_seconds", "sort_seconds"), 0) | typed
        shown = text_of(admin_as("planner", "lines_pickingline_change", line.pk, **form))
        line.refresh_from_db()
        return shown

    save(labels="A1..A3\r\nB3..B1", blocked="a2..a3, 6")
    assert (line.labels, line.blocked) == (["A1", "A2", "A3", "B3", "B2", "B1"], [2, 3, 6])
    assert "There are 3 labels" in save(labels="A1..A3", blocked="")
    assert "not a range of labels" in save(labels="A1..B3", blocked="A1")
    assert "'C1' is not a position" in save(labels="A1..A6", blocked="C1")
    save(labels="C1..C6", blocked="A2, A3, B1")  # as the form opened
    assert (line.labels[0], line.blocked) == ("C1", [2, 3, 6])


def test_a_new_centre_has_the_colour_rule(admin_as):
    form = {"code": "JHB", "name": "Johannesburg", "time_zone": "UTC", "max_age_days": 5}
    admin_as("superuser", "lines_distributioncentre_add", **form)
    assert DistributionCentre.objects.get(code="JHB").rules.get().attributes == ["style", "colour"]


def test_a_site_administrator_adds_a_user(admin_as):
    passwords = dict.fromkeys(("password1", "password2"), "long enough to pass")
    admin_as("superuser", "auth_user_add", username="wms", **passwords)
    assert User.objects.get(username="wms").check_password("long enough to pass")


def test_what_a_wave_uses_stays_until_its_centre_goes(admin_as, centre, wave, plan, planner):
    releases.release(plan, user=planner)
    admin_as("planner", "lines_sku_delete", Sku.objects.first().pk, post="yes")
    admin_as("planner", "lines_pickingline_delete", wave.line_id, post="yes")
    assert (Sku.objects.count(), PickingLine.objects.count()) == (6, 1)
    admin_as("superuser", "lines_distributioncentre_delete", centre.pk, post="yes")
    assert Wave.objects.count() == Sku.objects.count() == 0


def test_no_list_or_form_names_another_centre_or_its_lines(admin_as, centre, line, people):
    own = people["outsider"].memberships.get().centre
    second = DistributionCentre.objects.create(code="GQB", name="Gqeberha")
    Membership.objects.create(centre=second, user=people["outsider"], role="planner")
    for each in (own, second):  # with rows of a single centre, a list offers no filter
        PickingLine.objects.create(centre=each, code="L1", locations=6)
    listing = admin_as("outsider", "lines_pickingline_changelist").text
    assert (second.name in listing, centre.name in listing) == (True, False)
    form = admin_as("outsider", "lines_adjacencyrule_add").text
    assert ("CPT L1" in form, str(line) in form) == (True, False)


def test_a_rule_cannot_move_to_another_centre(admin_as, centre):
    other, rule = DistributionCentre.objects.get(code="CPT"), centre.rules.get()
    form = rule_form(other, kind="attributes", attributes="style")
    admin_as("superuser", "lines_adjacencyrule_change", rule.pk, **form)
    assert centre.rules.get().name == "Dark"
