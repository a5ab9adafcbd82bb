from datetime import UTC, datetime

import pytest

from tests.lines.api.contract import body

MONDAY_AT_SIX = datetime(2027, 1, 4, 4, tzinfo=UTC)  # in the centre's zone


@pytest.fixture
def monday(clock):
    clock.now = MONDAY_AT_SIX
    return clock


@pytest.fixture
def shift(api, centre, monday):
    hours = "Mon-Fri 06:00-14:00 break 10:00-10:30"
    return body(api.post("shifts/", {"dc": centre.pk, "hours": hours, "pickers": 2}), 201)
