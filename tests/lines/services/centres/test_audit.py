"""What each write leaves on the record, and who may read it."""

import pytest
from django.urls import reverse
from knox.models import AuthToken

from lines.models import AuditEvent, Delivery, Run, Sku
from tests.lines.services.centres.forms import OpenForm, admin_url


@pytest.fixture
def recorded(people):
    """(centre, who, what) for each event since the test began."""
    earlier = AuditEvent.objects.first().pk

    def events():
        since = AuditEvent.objects.filter(pk__gt=earlier).exclude(username="Pickweb")
        return list(since.order_by("pk").values_list("centre__code", "username", "action"))

    return events


def test_a_change_records_the_fields_that_changed_and_a_repeat_nothing(api, line, recorded):
    for _ in range(2):
        api.patch(reverse("api:line-detail", args=[line.pk]), {"code": "L1", "locations": 8})
    assert recorded() == [("DBN", "planner", "changed line")]
    assert AuditEvent.objects.first().detail == {
        "before": {"locations": 6},
        "after": {"locations": 8},
    }


def test_a_centre_is_recorded_and_its_deletion_outlives_it(api_as, site_admin, centre, recorded):
    api_as("administrator").patch(reverse("api:dc-detail", args=[centre.pk]), {"max_age_days": 2})
    assert recorded() == [("DBN", "administrator", "changed centre")]
    site_admin.post(admin_url(centre, "delete"), {"post": "yes"})
    assert recorded() == [(None, "superuser", "deleted centre")]


def test_a_sku_is_recorded_from_first_to_last(api, web, centre, recorded):
    api.post(reverse("api:sku-list"), {"dc": centre.pk, "code": "a", "colour": "Red"})
    web.post(admin_url(Sku.objects.get(), "delete"), {"post": "yes"})
    assert recorded() == [("DBN", "planner", f"{verb} SKU") for verb in ("added", "deleted")]
    assert AuditEvent.objects.first().detail["before"]["colour"] == "Red"


def test_a_wave_and_what_is_done_to_its_runs_are_recorded(api, web, line, recorded):
    orders = [{"order": "B1", "lines": [{"sku": "a", "quantity": 1}]}]
    wave = api.post(reverse("api:wave-list"), {"line": line.pk, "orders": orders}).json()
    api.post(reverse("api:wave-runs", args=[wave["id"]]))
    for client, route in ((api, "api:run-{}"), (web, "{}_run")):
        for verb in ("cancel", "cancel", "retry", "retry"):  # a second click changes nothing
            client.post(reverse(route.format(verb), args=[Run.objects.get().pk]))
    actions = ["added SKUs", "added wave", *["cancelled run", "retried run"] * 2]
    assert recorded() == [("DBN", "planner", action) for action in actions]


def test_a_webhook_is_recorded_without_its_secrets(site_admin, webhook, recorded):
    OpenForm(site_admin, webhook).save(url="http://127.0.0.1:9/?key=hush", secret="hush")
    delivery = Delivery.objects.create(webhook=webhook, event="run.ended", payload={})
    chosen = {"action": "send_again", "_selected_action": delivery.pk}
    site_admin.post(reverse("admin:lines_delivery_changelist"), chosen)
    site_admin.post(admin_url(webhook, "delete"), {"post": "yes"})
    actions = ["changed webhook", "sent deliveries again", "deleted webhook"]
    assert recorded() == [("DBN", "superuser", action) for action in actions]
    assert set(AuditEvent.objects.get(action="changed webhook").detail["after"]) == {
        "url",
        "secret",
    }
    assert "hush" not in str(list(AuditEvent.objects.values()))


def test_a_user_is_recorded_for_the_site_and_their_leaving_for_the_centre(
    site_admin, planner, recorded
):
    OpenForm(site_admin, planner).save(is_superuser="on")
    passwords = dict.fromkeys(["password1", "password2"], "another long password")
    site_admin.post(reverse("admin:auth_user_password_change", args=[planner.pk]), passwords)
    planner.refresh_from_db()
    assert planner.check_password("another long password")
    site_admin.post(admin_url(planner, "delete"), {"post": "yes"})
    assert recorded() == [
        (None, "superuser", "changed user"),
        (None, "superuser", "changed password"),
        ("DBN", "superuser", "deleted member"),
        (None, "superuser", "deleted user"),
    ]
    assert planner.password not in str(list(AuditEvent.objects.values()))


def test_tokens_are_recorded_for_site_administrators_alone(web, people, recorded):
    token = web.post(reverse("tokens"), {"what_for": "WMS", "days": 30}).context["new_token"]
    web.post(reverse("revoke_token", args=[AuthToken.objects.get().label.pk]))
    assert recorded() == [(None, "planner", "created token"), (None, "planner", "revoked token")]
    assert token not in str(list(AuditEvent.objects.values()))
    event = admin_url(AuditEvent.objects.first(), "change")
    for name, may in (("administrator", False), ("superuser", True)):
        web.force_login(people[name])
        assert (event in web.get(reverse("admin:lines_auditevent_changelist")).text) == may
        assert (web.get(event).status_code == 200) == may
