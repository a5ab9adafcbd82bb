import pytest


@pytest.fixture
def web(client, planner):
    client.force_login(planner)
    return client
