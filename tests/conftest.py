"""A centre with a line, someone in each role, and an outsider with a centre of their own.

Tests commit for real, since a run's heartbeat has a thread and a connection of its own.
"""

import threading
from unittest import mock

import pytest
from django.contrib.auth.models import Permission, User
from django.contrib.contenttypes.models import ContentType
from django.core.handlers.wsgi import WSGIHandler
from django.db import connection, transaction
from django.test import TransactionTestCase
from rest_framework.test import APIClient

from benchmarks.servers import PATIENCE
from lines.models import DistributionCentre, Membership, PickingLine, Role
from lines.services.centres import centres, tokens
from lines.services.floor import releases
from tests.factories import PASSWORD, make_plan, make_wave

_quiet, _in_flight = threading.Condition(), []


def _counted(handler, environ, start_response, serve=WSGIHandler.__call__):
    with _quiet:
        _in_flight.append(handler)
    try:
        return serve(handler, environ, start_response)
    finally:
        with _quiet:
            _in_flight.pop()
            _quiet.notify_all()


def _empty_tables(_test):
    """The live server may still be answering a closed browser. Its writes must end first."""
    kept = {model._meta.db_table for model in (ContentType, Permission)}
    with _quiet:
        assert _quiet.wait_for(lambda: not _in_flight, PATIENCE)
        with transaction.atomic(), connection.cursor() as cursor:
            for table in set(connection.introspection.django_table_names()) - kept:
                cursor.execute(f"DELETE FROM {connection.ops.quote_name(table)}")


@pytest.fixture(scope="session", autouse=True)
def _quick_flush():
    """Django's own flush also deletes and remakes every permission, which outlasts most tests."""
    with (
        mock.patch.object(TransactionTestCase, "_fixture_teardown", _empty_tables),
        mock.patch.object(WSGIHandler, "__call__", _counted),
    ):
        yield


@pytest.fixture
def centre(transactional_db):
    centre = DistributionCentre(code="DBN", name="Durban", time_zone="Africa/Johannesburg")
    return centres.save_centre(centre, user=None)


@pytest.fixture
def line(centre):
    return PickingLine.objects.create(centre=centre, code="L1", locations=6)


@pytest.fixture
def people(centre):
    """Users by role, which is also their name."""
    found = {name: User.objects.create_user(name, password=PASSWORD) for name in Role.values}
    for role, user in found.items():
        Membership.objects.create(centre=centre, user=user, role=role)
    found["outsider"] = User.objects.create_user("outsider", password=PASSWORD)
    centres.save_centre(DistributionCentre(code="CPT", name="Cape Town"), user=found["outsider"])
    found["superuser"] = User.objects.create_superuser("superuser", password=PASSWORD)
    return found


@pytest.fixture
def planner(people):
    return people["planner"]


@pytest.fixture
def api_as(people):
    def client_for(name):
        return APIClient(HTTP_AUTHORIZATION=f"Token {tokens.create_token(people[name])}")

    return client_for


@pytest.fixture
def api(api_as):
    return api_as("planner")


@pytest.fixture
def web(client, planner):
    client.force_login(planner)
    return client


@pytest.fixture
def wave(line):
    return make_wave(line)


@pytest.fixture
def plan(wave):
    return make_plan(wave)


@pytest.fixture
def released(plan, planner):
    """The usual wave on the floor. Its tasks are O3 (a b), O2 (c d) and O1 (e f)."""
    return releases.release(plan, user=planner).wave
