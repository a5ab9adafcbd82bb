from datetime import timedelta

from django.urls import reverse
from django.utils import timezone
from knox.models import AuthToken
from rest_framework.test import APIClient

from tests.factories import PASSWORD


def works(token):
    return APIClient(HTTP_AUTHORIZATION=f"Token {token}").get("/api/v1/dcs/").status_code == 200


def make_token(web):
    return web.post(reverse("tokens"), {"what_for": "WMS", "days": 30}).context["new_token"]


def test_a_token_is_shown_once_and_stored_as_a_digest(web):
    token = make_token(web)
    assert works(token)
    assert token not in web.get(reverse("tokens")).text
    assert token not in str(AuthToken.objects.values().get())


def test_a_token_expires(web):
    token = make_token(web)
    assert (AuthToken.objects.get().expiry - timezone.now()).days == 29
    AuthToken.objects.update(expiry=timezone.now() - timedelta(seconds=1))
    assert not works(token)


def test_only_its_owner_revokes_a_token(web, people):
    token = make_token(web)
    url = reverse("revoke_token", args=[AuthToken.objects.get().label.pk])
    for name, still_works in (("administrator", True), ("planner", False)):
        web.force_login(people[name])
        web.post(url)
        assert works(token) is still_works


def test_revoking_a_token_leaves_the_others(web):
    kept, revoked = make_token(web), make_token(web)
    web.post(reverse("revoke_token", args=[AuthToken.objects.latest("created").label.pk]))
    assert (works(kept), works(revoked)) == (True, False)


def test_the_tokens_page_is_its_owners_alone_and_never_cached(web, people):
    made = web.post(reverse("tokens"), {"what_for": "Dock handheld", "days": 30})
    assert "Dock handheld" in made.text
    assert "no-store" in made["Cache-Control"]
    web.force_login(people["administrator"])
    assert "Dock handheld" not in web.get(reverse("tokens")).text


def test_five_wrong_passwords_lock_that_user_alone(client, people):
    def sign_in(username, password):
        return client.post(reverse("login"), {"username": username, "password": password})

    assert [sign_in("planner", "wrong").status_code for _ in range(5)] == [200] * 4 + [429]
    assert "Too many attempts" in sign_in("planner", PASSWORD).text
    assert sign_in("viewer", PASSWORD).status_code == 302


def test_pages_allow_only_their_own_scripts(client, db):
    policy = client.get(reverse("login"))["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert "script-src" not in policy


def test_a_poll_from_a_signed_out_page_reloads_it(client, centre):
    response = client.get(reverse("activity", args=[centre.pk]), headers={"HX-Request": "true"})
    assert response["HX-Refresh"] == "true"


def test_a_request_past_the_size_limit_is_refused_unread(web, centre):
    url = reverse("new_wave", args=[centre.pk])
    response = web.post(url, CONTENT_LENGTH=str(65 << 20))
    assert response.status_code == 413
    assert "64 MB" in response.text
