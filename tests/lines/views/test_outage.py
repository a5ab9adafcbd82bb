"""A signed-in browser while the database is away. tests/faults closes a real one."""

import pytest
from django.db import OperationalError, connection

from tests.factories import PASSWORD


def failing(statement=""):
    def fail(execute, sql, *rest):
        if sql.startswith(statement):
            raise OperationalError("the server closed the connection")
        return execute(sql, *rest)

    return connection.execute_wrapper(fail)


def test_the_health_check_gives_its_own_answer(web):
    with failing():
        answer = web.get("/healthz")
    assert (answer.status_code, answer.json()["status"]) == (503, "down")


@pytest.mark.parametrize("path", ["/", "/admin/", "/api/v1/waves/"])
def test_pages_and_routes_say_to_try_again(web, path):
    with failing():
        answer = web.get(path)
    assert answer.status_code == 503
    assert "The database did not answer" in answer.text
    assert web.get(path, follow=True).status_code == 200  # and the user is still signed in


def test_a_failure_in_any_middleware_is_no_fault_of_ours(client, planner, monkeypatch):
    def fail(*_):
        raise OperationalError("the server closed the connection")

    middleware = "django.contrib.sessions.middleware.SessionMiddleware"
    monkeypatch.setattr(f"{middleware}.process_response", fail)
    client.raise_request_exception = False
    assert client.post("/login/", {"username": "planner", "password": PASSWORD}).status_code == 503
