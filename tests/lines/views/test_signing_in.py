"""Single sign-on against a provider of our own. tests/browser walks through it too."""

import time
from datetime import timedelta
from html import unescape

import pytest
import requests
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from lines.models import DistributionCentre, GroupRole, Membership
from lines.services.centres import sign_on
from tests.factories import PASSWORD
from tests.provider import CLIENT, SECRET, key, providing


@pytest.fixture
def provider(settings, centre, people):
    for group, role in [("plan", "planner"), ("staff", "viewer"), ("floor", "picker")]:
        centre.group_roles.create(group=group, role=role)
    with providing(settings) as provider:
        provider.accounts["s1"] = {"preferred_username": "u1@dc.example", "groups": ["plan"]}
        yield provider


def callback_for(client, account="s1", start="/sso/"):
    there = client.get(start).url
    requests.get(there)
    return requests.post(there, {"account": account}, allow_redirects=False).headers["Location"]


def sign_on_as(client, account="s1"):
    """The page that it ends on, as text."""
    return unescape(client.get(callback_for(client, account), follow=True).text)


def who(client):
    user = client.get("/tokens/").wsgi_request.user
    return user.username if user.is_authenticated else None


def roles(name="u1@dc.example"):
    return dict(Membership.objects.filter(user__username=name).values_list("centre__code", "role"))


def test_it_is_off_by_default(client, centre):
    assert "Continue with" not in client.get("/login/").text
    assert [client.get(path).status_code for path in ("/sso/", "/sso/callback/")] == [404, 404]


def test_roles_follow_the_groups_at_each_sign_in_in_every_centre(provider):
    DistributionCentre.objects.get(code="CPT").group_roles.create(group="plan", role="viewer")
    for groups, expected in [
        (["staff", "plan", "other"], {"DBN": "planner", "CPT": "viewer"}),
        (["staff", "floor"], {"DBN": "picker"}),
        ("staff", {"DBN": "viewer"}),
        ([], {}),
    ]:
        provider.accounts["s1"]["groups"] = groups
        sign_on_as(client := Client())
        assert (who(client), roles()) == ("u1@dc.example", expected)


def test_a_changed_or_deleted_group_holds_at_once_but_a_role_given_by_hand_stays(
    provider, client, centre, people
):
    sign_on_as(client)
    other, by = DistributionCentre.objects.get(code="CPT"), people["superuser"]
    other.memberships.create(user=User.objects.get(username="u1@dc.example"), role="picker")
    theirs = sign_on.save_group_role(GroupRole(centre=other, group="plan", role="viewer"), user=by)
    ours = centre.group_roles.get(group="plan")
    sign_on.save_group_role(ours, {"role": "administrator"}, user=by)
    assert roles() == {"DBN": "administrator", "CPT": "picker"}
    for mapping in (ours, theirs):
        sign_on.delete_group_role(mapping, user=by)
    assert roles() == {"CPT": "picker"}
    assert client.get(f"/centres/{centre.pk}/waves/").status_code == 404


def test_a_role_from_a_group_cannot_be_edited_under_members(provider, client, people):
    sign_on_as(Client())
    client.force_login(people["administrator"])
    granted = Membership.objects.get(user__username="u1@dc.example")
    page = f"/admin/lines/membership/{granted.pk}/change/"
    assert client.post(page, {"role": "administrator"}).status_code == 403
    assert "a sign-on group" in client.get("/admin/lines/membership/").text


def test_a_name_takes_over_no_local_account_and_a_new_name_makes_no_second_one(provider):
    for name in ("SuperUser", "renamed"):
        provider.accounts["s1"] |= {"preferred_username": name, "given_name": name}
        sign_on_as(client := Client())
        assert who(client) == "SuperUser-2"
    user = User.objects.get(username="SuperUser-2")
    assert (user.is_superuser, user.has_usable_password(), user.first_name) == (False, False, name)


def test_someone_without_a_role_gets_no_account_and_locks_nobody_out(provider, client, settings):
    provider.accounts["s2"], users = {"groups": ["canteen"]}, User.objects.count()
    for _ in range(settings.AXES_FAILURE_LIMIT + 1):
        assert "Your provider sent canteen" in sign_on_as(client, "s2")
    assert (who(client), User.objects.count()) == (None, users)
    sign_on_as(client)
    assert who(client) == "u1@dc.example"


def test_a_deactivated_user_is_signed_out_and_stays_out(provider, client):
    sign_on_as(client)
    User.objects.filter(username="u1@dc.example").update(is_active=False)
    assert who(client) is None
    assert "has been deactivated" in sign_on_as(client)


@pytest.mark.parametrize(
    "ways",
    [
        {"token": {"groups": None}},
        {"token": {"aud": [CLIENT, "another"], "azp": CLIENT}},
        {"about": {"token_endpoint_auth_methods_supported": ["client_secret_post"]}},
        {"about": {"userinfo_endpoint": None}},
        {"header": {}},
    ],
    ids=str,
)
def test_the_ways_in_which_providers_differ(provider, client, ways):
    vars(provider).update(ways)
    sign_on_as(client)
    assert roles() == {"DBN": "planner"}


def test_a_providers_clock_may_be_a_little_ahead(provider, client):
    provider.token = {"iat": int(time.time()) + 60}
    sign_on_as(client)
    assert who(client) == "u1@dc.example"


@pytest.mark.parametrize(
    "fault",
    [
        {"token": {"aud": "another"}},
        {"token": {"aud": [CLIENT, "another"], "azp": "another"}},
        {"token": {"iss": "https://elsewhere.invalid"}},
        {"token": {"exp": 1}},
        {"token": {"exp": None}},
        {"token": {"nonce": "another"}},
        {"token": {"groups": None}, "userinfo": {"sub": "another"}},
        {"signing": (None, "none")},
        {"signing": (SECRET * 2, "HS256")},
        {"header": {"kid": "2"}},
    ],
    ids=str,
)
def test_a_token_that_is_not_for_us_signs_nobody_in(provider, client, fault, caplog):
    vars(provider).update(fault)
    assert "Single sign-on failed" in sign_on_as(client)
    assert (who(client), roles(), "Single sign-on failed" in caplog.text) == (None, {}, True)


def test_nor_does_one_with_another_signature(provider, client):
    provider.signing = key("a stranger's"), "RS256"
    assert "Single sign-on failed" in sign_on_as(client)


def test_an_answer_counts_only_once_and_only_in_the_browser_that_asked(provider, client):
    callback, other = callback_for(client), Client()
    assert "not begun in this browser" in other.get(callback, follow=True).text
    wrong = {"username": "planner", "password": "wrong"}
    other.post(callback.replace("/sso/callback/", "/login/"), wrong)
    assert who(other) is None
    client.get(callback)
    assert who(client) == "u1@dc.example"
    client.post("/logout/")
    client.get(callback)
    assert who(client) is None


def test_too_many_groups_are_not_taken_for_none(provider, client):
    sign_on_as(Client())
    provider.token = {"groups": None, "_claim_names": {"groups": "src1"}}
    assert "too many groups" in sign_on_as(client)
    assert roles() == {"DBN": "planner"}


def test_a_sign_in_lasts_a_shift_and_leads_only_to_our_own_pages(provider, client):
    end = client.get(callback_for(client, start="/sso/?next=https://elsewhere.invalid/"))
    left = client.session.get_expiry_date() - timezone.now()
    assert (end.url, timedelta(hours=11) < left <= timedelta(hours=12)) == ("/", True)


def test_with_the_provider_astray_passwords_and_tokens_still_work(provider, client, api, caplog):
    provider.about = {"issuer": "https://moved.invalid"}
    assert "use a Pickweb password" in client.get("/sso/", follow=True).text
    assert "should be https://moved.invalid" in caplog.text
    client.post("/login/", {"username": "planner", "password": PASSWORD})
    assert (who(client), api.get("/api/v1/waves/").status_code) == ("planner", 200)
