import pytest
from knox.models import AuthToken

from tests.lines.api.contract import Client, body, refusal


def test_nothing_is_open_without_a_token(centre):
    for route in ("dcs/", "schema/"):
        refusal(Client().get(route), 401, "not_authenticated")
    assert Client().get("docs/").status_code == 302


@pytest.mark.parametrize("header", ["Token wrong", "Token", "Token a b", "Token caf\xe9"])
def test_a_wrong_token_is_refused(centre, header):
    refusal(Client(HTTP_AUTHORIZATION=header).get("dcs/"), 401, "authentication_failed")


def test_a_token_expires(api, clock):
    clock.advance(364 * 86_400)
    body(api.get("dcs/"))
    clock.advance(2 * 86_400)
    assert "expired" in refusal(api.get("dcs/"), 401, "authentication_failed")["message"]


def test_a_revoked_token_is_refused(api):
    AuthToken.objects.all().delete()
    refusal(api.get("dcs/"), 401, "authentication_failed")


def test_a_deactivated_user_is_refused(api, planner):
    planner.is_active = False
    planner.save()
    refusal(api.get("dcs/"), 401, "authentication_failed")


def test_a_browser_session_reads_but_needs_its_csrf_token_to_write(planner, wave):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(planner, backend="django.contrib.auth.backends.ModelBackend")
    assert browser.get("docs/").status_code == 200
    refusal(browser.post(f"waves/{wave.pk}/runs/"), 403, "permission_denied")


def test_a_viewer_is_refused_before_the_body_is_read(api_as):
    response = api_as("viewer").post("waves/", "not JSON", content_type="application/json")
    refusal(response, 403, "permission_denied")
