from datetime import timedelta

import pytest
from django.utils import timezone

from lines.services.centres import tokens
from tests.lines.api.contract import Client, body


@pytest.fixture
def api_as(people):
    def client_for(name):
        return Client(HTTP_AUTHORIZATION=f"Token {tokens.create_token(people[name])}")

    return client_for


@pytest.fixture
def task(api, released):
    """O3, open in the hands of P1."""
    return body(api.post(f"waves/{released.pk}/next/", {"picker": "P1"}))


class Clock:
    def __init__(self):
        self.now = timezone.now().replace(microsecond=0)

    def advance(self, seconds):
        self.now += timedelta(seconds=seconds)


@pytest.fixture
def clock(monkeypatch):
    """Django's time stands still until the test moves it."""
    clock = Clock()
    monkeypatch.setattr(timezone, "now", lambda: clock.now)
    return clock
