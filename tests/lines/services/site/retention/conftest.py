from datetime import timedelta

import pytest
from django.utils import timezone

from lines.services.site.retention import pruning
from tests.lines.api.conftest import api_as  # noqa: F401  # checks answers against the schema


@pytest.fixture
def wait(monkeypatch):
    """Moves Django's clock on by so many days."""
    monkeypatch.setattr(pruning, "SQLITE_PAUSE", 0)

    def move(days):
        earlier = timezone.now
        monkeypatch.setattr(timezone, "now", lambda: earlier() + timedelta(days))

    return move
