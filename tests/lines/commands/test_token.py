from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone
from knox.models import AuthToken
from rest_framework.test import APIClient

from lines.limits import MAX_TOKEN_DAYS
from lines.services.centres import tokens


def token(*arguments):
    output = StringIO()
    call_command("token", *arguments, stdout=output)
    [line] = output.getvalue().splitlines()
    return line


def status_with(secret):
    return APIClient(HTTP_AUTHORIZATION=f"Token {secret}").get("/api/v1/dcs/").status_code


def test_the_token_works_and_is_not_stored(planner):
    secret = token("planner", "--label=WMS")
    assert status_with(secret) == 200
    assert secret not in str(AuthToken.objects.values().get())
    assert [stored.label.text for stored in tokens.tokens_of(planner)] == ["WMS"]


def test_a_token_expires(planner):
    secret = token("planner", "--days=2")
    assert round((AuthToken.objects.get().expiry - timezone.now()) / timedelta(hours=1)) == 48
    AuthToken.objects.update(expiry=timezone.now())
    assert status_with(secret) == 401


def test_only_its_owner_can_revoke_a_token(people):
    secret = token("planner")
    label = AuthToken.objects.get().label.pk
    tokens.revoke(people["viewer"], label)
    assert status_with(secret) == 200
    tokens.revoke(people["planner"], label)
    assert status_with(secret) == 401


def test_a_deactivated_user_gets_no_token(planner):
    planner.is_active = False
    planner.save()
    with pytest.raises(CommandError, match="no active user"):
        token("planner")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nobody"], "no active user 'nobody'"),
        (["planner", "--days=0"], "days must be"),
        (["planner", f"--days={MAX_TOKEN_DAYS + 1}"], "days must be"),
    ],
)
def test_bad_arguments_make_no_token(planner, arguments, message):
    with pytest.raises(CommandError, match=message):
        token(*arguments)
    assert not AuthToken.objects.exists()
