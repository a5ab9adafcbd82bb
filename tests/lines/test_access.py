"""Every route, for every role, an outsider and a stranger. A route missing here fails."""

from copy import deepcopy

import pytest
from django.contrib import admin
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from rest_framework.test import APIClient

from lines.api.urls import urlpatterns as api_routes
from lines.models import Membership
from lines.views.urls import urlpatterns as page_routes
from tests.scene import busy_centre

# name: (their role in this centre, their role in the outsider's)
IN_TWO_CENTRES = {
    "planner_elsewhere": ("viewer", "planner"),
    "administrator_elsewhere": ("picker", "administrator"),
}
MANAGE_ELSEWHERE = {"outsider", "administrator_elsewhere"}
PLAN_ELSEWHERE = MANAGE_ELSEWHERE | {"planner_elsewhere"}

SITE = {"superuser"}
MANAGE = SITE | {"administrator"}
PLAN = MANAGE | {"planner"}
VIEW = PLAN | {"viewer", "planner_elsewhere"}
PICK = PLAN | {"picker", "administrator_elsewhere"}
MEMBERS = VIEW | PICK
USERS = MEMBERS | {"outsider"}
ANYONE = USERS | {"stranger"}

# No role opens these. tests/lines/views has their tests.
OFF_BY_DEFAULT = {"metrics", "sign_on", "sign_on_callback"}

# route: (what its id names, who may GET, who may POST)
PAGES = {
    "healthz": (None, ANYONE, None),
    "login": (None, ANYONE, ANYONE),
    "logout": (None, None, USERS),
    "home": (None, USERS, None),
    "password": (None, USERS, USERS),
    "tokens": (None, USERS, USERS),
    "revoke_token": ("centre", None, USERS),  # any id: it only reaches the user's own tokens
    "example_file": ("orders", USERS, None),
    "centre": ("centre", MEMBERS, None),
    "waves": ("centre", VIEW, None),
    "board": ("centre", VIEW, PLAN),
    "backlog": ("centre", VIEW, PLAN),
    "add_to_backlog": ("centre", PLAN, PLAN),
    "backlog_sku": ("pending", None, PLAN),
    "accept_schedule": ("schedule", None, PLAN),
    "to_backlog": ("picking", None, PLAN),
    "backtests": ("centre", VIEW, None),
    "new_backtest": ("centre", PLAN, PLAN),
    "backtest": ("backtest", VIEW, PLAN),
    "adopt_times": ("backtest", None, PLAN),
    "delete_backtest": ("backtest", None, PLAN),
    "activity": ("centre", VIEW, None),
    "runs": ("centre", VIEW, None),
    "new_wave": ("centre", PLAN, PLAN),
    "new_day": ("centre", PLAN, PLAN),
    "waves_to_pick": ("centre", PICK, None),
    "day": ("allocation", VIEW, PLAN),
    "cancel_run": ("run", None, PLAN),
    "retry_run": ("run", None, PLAN),
    "wave": ("wave", VIEW, None),
    "plan_again": ("wave", None, PLAN),
    "ask_advice": ("wave", None, PLAN),
    "pin": ("wave", None, PLAN),
    "delete_wave": ("wave", None, PLAN),
    "compare": ("wave", VIEW, PLAN),
    "withdraw": ("picking", None, PLAN),
    "floor": ("picking", VIEW, PLAN),
    "history": ("picking", VIEW, None),
    "order": ("picking", VIEW, None),
    "carry_over": ("picking", None, PLAN),
    "review": ("picking", VIEW, PLAN),
    "pick": ("picking", PICK, None),
    "picker_setup": ("picking", PICK, None),
    "picker_sign_in": ("picking", None, PICK),
    "picker_worker": (None, ANYONE, None),
    "picker_manifest": (None, ANYONE, None),
    "scanning": ("centre", VIEW, PLAN),
    "labels": ("line", VIEW, None),
    "stickers": ("centre", PLAN, None),
    "badges": ("centre", PLAN, None),
    "keep_apart": ("mix_up", None, PLAN),
    "take_back": ("task", None, PLAN),
    "resume": ("task", None, PLAN),
    "hand_over": ("task", None, PLAN),
    "correct": ("task", None, PLAN),
    "line_map": ("plan", VIEW, PLAN),
    "build_sheet": ("plan", VIEW, None),
    "simulation": ("plan", VIEW, PLAN),
    "picker_lists": ("plan", VIEW, PLAN),
    "release": ("plan", PLAN, PLAN),
    "replay": ("simulation", VIEW, None),
}


def editable(read, write):
    return {"get": read, "put": write, "patch": write, "delete": write}


# route: (what its id names, who may use each method)
API = {
    "schema": (None, {"get": USERS}),
    "docs": (None, {"get": USERS}),
    "dc-detail": ("centre", {"get": MEMBERS, "put": MANAGE, "patch": MANAGE}),
    "line-detail": ("line", editable(MEMBERS, PLAN)),
    "line-positions": ("line", {"get": MEMBERS}),
    "picker-detail": ("badge", editable(PLAN, PLAN)),
    "sku-detail": ("sku", editable(VIEW, PLAN)),
    "sku-bulk": (None, {"post": PLAN}),
    "rule-detail": ("rule", editable(VIEW, PLAN)),
    "wave-detail": ("wave", {"get": MEMBERS, "put": PLAN, "delete": PLAN}),
    "wave-orders": ("wave", {"get": VIEW}),
    "wave-pins": ("wave", {"post": PLAN}),
    "wave-runs": ("wave", {"post": PLAN}),
    "wave-advice": ("wave", {"get": VIEW, "post": PLAN}),
    "wave-withdraw": ("picking", {"post": PLAN}),
    "wave-next": ("picking", {"post": PICK}),
    "wave-progress": ("picking", {"get": MEMBERS}),
    "wave-review": ("picking", {"get": VIEW}),
    "wave-fitted-times": ("picking", {"get": VIEW}),
    "wave-picked": ("picking", {"get": VIEW}),
    "wave-ledger": ("picking", {"get": VIEW}),
    "wave-remainder": ("picking", {"get": VIEW}),
    "wave-cartons": ("picking", {"get": VIEW}),
    "wave-events": ("picking", {"get": VIEW}),
    "wave-changes": ("picking", {"post": PLAN}),
    "wave-close": ("picking", {"post": PLAN}),
    "wave-carry-over": ("picking", {"post": PLAN}),
    "wave-stock-outs": ("picking", {"post": PLAN}),
    "wave-restocks": ("picking", {"post": PLAN}),
    "run-detail": ("run", {"get": VIEW}),
    "run-cancel": ("run", {"post": PLAN}),
    "run-retry": ("run", {"post": PLAN}),
    "plan-detail": ("plan", {"get": VIEW}),
    "plan-export": ("plan", {"get": VIEW}),
    "plan-build-sheet": ("plan", {"get": VIEW}),
    "plan-picker-lists": ("plan", {"get": VIEW}),
    "plan-simulations": ("plan", {"post": PLAN}),
    "plan-release": ("plan", {"post": PLAN}),
    "simulation-detail": ("simulation", {"get": VIEW}),
    "task-detail": ("task", {"get": MEMBERS}),
    "task-complete": ("task", {"post": PICK}),
    "task-return": ("task", {"post": PICK}),
    "task-picks": ("task", {"post": PICK}),
    "task-undo": ("task", {"post": PICK}),
    "task-cartons": ("task", {"post": PICK}),
    "task-resume": ("task", {"post": PLAN}),
    "task-hand-over": ("task", {"post": PLAN}),
    "task-correct": ("task", {"post": PLAN}),
    "wave-to-backlog": ("picking", {"post": PLAN}),
    "shift-detail": ("shift", editable(VIEW, PLAN)),
    "backlog-detail": ("pending", editable(VIEW, PLAN)),
    "backlog-clear": (None, {"post": PLAN}),
    "backlog-export": (None, {"get": VIEW}),
    "schedule-detail": ("schedule", {"get": VIEW}),
    "schedule-accept": ("schedule", {"post": PLAN}),
    "backtest-detail": ("backtest", {"get": VIEW, "patch": PLAN, "delete": PLAN}),
    "backtest-export": ("backtest", {"get": VIEW}),
    "backtest-adopt-times": ("backtest", {"post": PLAN}),
    "allocation-detail": ("allocation", {"get": VIEW}),
    "allocation-accept": ("allocation", {"post": PLAN}),
}

# route: (a row that it lists, who sees that row, who may POST)
API_LISTS = {
    "dc-list": ("centre", MEMBERS, SITE),
    "line-list": ("line", MEMBERS, PLAN),
    "picker-list": ("badge", PLAN, PLAN),
    "sku-list": ("sku", VIEW, PLAN),
    "rule-list": ("rule", VIEW, PLAN),
    "wave-list": ("wave", MEMBERS, PLAN),
    "run-list": ("run", VIEW, None),
    "plan-list": ("plan", VIEW, None),
    "simulation-list": ("simulation", VIEW, None),
    "task-list": ("task", MEMBERS, None),
    "allocation-list": ("allocation", VIEW, PLAN),
    "shift-list": ("shift", VIEW, PLAN),
    "backlog-list": ("pending", VIEW, PLAN),
    "schedule-list": ("schedule", VIEW, PLAN),
    "backtest-list": ("backtest", VIEW, PLAN),
}

# model: (a row of it, who may see it, change it, delete it)
ADMIN = {
    "lines_distributioncentre": ("centre", MANAGE, MANAGE, SITE),
    "lines_membership": ("membership", MANAGE, MANAGE, MANAGE),
    "lines_grouprole": ("group_role", MANAGE, MANAGE, MANAGE),
    "lines_webhook": ("webhook", MANAGE, MANAGE, MANAGE),
    "lines_delivery": ("delivery", MANAGE, set(), set()),
    "lines_pickingline": ("line", PLAN, PLAN, PLAN),
    "lines_badge": ("badge", PLAN, PLAN, PLAN),
    "lines_shift": ("shift", PLAN, PLAN, PLAN),
    "lines_sku": ("sku", PLAN, PLAN, PLAN),
    "lines_adjacencyrule": ("rule", PLAN, PLAN, PLAN),
    "lines_wave": ("wave", PLAN, set(), set()),
    "lines_run": ("run", PLAN, set(), set()),
    "lines_auditevent": ("event", PLAN, set(), set()),
}
SITE_ADMIN = ["auth_user", "axes_accessattempt", "axes_accesslog", "axes_accessfailurelog"]


def bodies(scene):
    """Sound bodies for the routes that learn the centre from the body."""
    dc, line = scene.centre.pk, scene.line.pk
    orders = [{"order": "B1", "lines": [{"sku": "new", "quantity": 1}]}]
    return {
        "dc-list": {"code": "new", "name": "New"},
        "line-list": {"dc": dc, "code": "new", "locations": 9},
        "picker-list": {"dc": dc, "name": "new"},
        "sku-list": {"dc": dc, "code": "new"},
        "sku-bulk": {"dc": dc, "skus": [{"code": "new"}]},
        "rule-list": {"dc": dc, "name": "new", "attributes": ["style"]},
        "shift-list": {"dc": dc, "hours": "06:00-14:00", "pickers": 2},
        "backlog-list": {"dc": dc, "orders": orders},
        "backlog-clear": {"dc": dc},
        "backlog-export": {"dc": dc},
        "schedule-list": {"dc": dc},
        "backtest-list": {"dc": dc, "log": "time"},
        "wave-list": {"line": line, "orders": orders},
        "allocation-list": {"lines": [line], "orders": orders},
    }


def address(scene, name, subject):
    row = getattr(scene, subject, subject) if subject else None
    return reverse(name, args=[getattr(row, "pk", row)] if subject else [])


def attempt(client, method, url, body=None):
    """Whether the request got in, with its answer. Whatever it stored is undone."""
    cookies = deepcopy(client.cookies)
    connection.queries_log.clear()  # a full log would hide the writes
    with transaction.atomic(), CaptureQueriesContext(connection) as queries:
        response = getattr(client, method)(url, body)
        wrote = [q["sql"] for q in queries if q["sql"].startswith(("INSERT", "UPDATE", "DELETE"))]
        transaction.set_rollback(True)
    client.cookies = cookies
    assert response.status_code < 500
    assert response.status_code != 405, (method, url)
    sent_away = response.status_code == 302 and "/login/?" in response.url
    unknown_id = response.status_code == 400 and b"your centres" in response.content
    got_in = not (sent_away or unknown_id or response.status_code in (401, 403, 404))
    assert got_in or not wrote, (method, url, wrote)
    return got_in, response


def admitted(clients, method, url, body=None):
    found = set()
    for name, client in clients.items():
        got_in, response = attempt(client, method, url, body)
        if got_in:
            found.add(name)
        elif name == "outsider" and url.split("/")[-2].isdecimal():
            assert response.status_code == 404, "an outsider must not learn that it exists"
    return found


@pytest.fixture
def scene(centre, planner):
    scene = busy_centre(centre, planner)
    scene.group_role = centre.group_roles.create(group="planners")
    return scene


@pytest.fixture
def people(people, centre):
    elsewhere = people["outsider"].memberships.get().centre
    for name, (role_here, role_elsewhere) in IN_TWO_CENTRES.items():
        user = people[name] = User.objects.create_user(name)
        Membership.objects.create(centre=centre, user=user, role=role_here)
        Membership.objects.create(centre=elsewhere, user=user, role=role_elsewhere)
    return people


@pytest.fixture
def browsers(people):
    clients = {name: Client() for name in ANYONE}
    for name, user in people.items():
        clients[name].force_login(user)
    return clients


def test_the_tables_name_every_route():
    assert {route.name for route in page_routes} == {*PAGES, *OFF_BY_DEFAULT}
    assert {route.name for route in api_routes if route.name} == {*API, *API_LISTS}
    for route in api_routes:
        if methods := set(getattr(route.callback, "actions", ())) - {"head"}:
            creates = route.name in API_LISTS and API_LISTS[route.name][2]
            listed = {"get", "post"} if creates else {"get"}
            assert methods == (set(API[route.name][1]) if route.name in API else listed)
    models = {model._meta.label_lower.replace(".", "_") for model in admin.site._registry}
    assert models == {*ADMIN, *SITE_ADMIN}


def test_pages_admit_exactly_their_roles(scene, browsers):
    for name, (subject, readers, writers) in PAGES.items():
        url = address(scene, name, subject)
        for method, expected in (("get", readers), ("post", writers)):
            if expected:
                assert admitted(browsers, method, url) == expected, (method, name)
            else:
                assert getattr(browsers["superuser"], method)(url).status_code == 405


def test_the_api_admits_exactly_its_roles(scene, api_as):
    clients = {"stranger": APIClient(), **{name: api_as(name) for name in USERS}}
    for name, (subject, methods) in API.items():
        url = address(scene, f"api:{name}", subject)
        for method, expected in methods.items():
            body = bodies(scene).get(name)
            assert admitted(clients, method, url, body) == expected, (method, name)

    for name, (subject, readers, writers) in API_LISTS.items():
        url, row = reverse(f"api:{name}"), getattr(scene, subject).pk
        assert admitted(clients, "get", url) == USERS
        listed = {who: clients[who].get(url).json()["results"] for who in USERS}
        assert {who for who in USERS if row in [r["id"] for r in listed[who]]} == readers, name
        if writers:
            assert admitted(clients, "post", url, bodies(scene)[name]) == writers, name


def test_the_admin_admits_exactly_its_roles(scene, browsers):
    def pages(url):
        answers = {name: attempt(client, "get", url)[1] for name, client in browsers.items()}
        return {name: got.text for name, got in answers.items() if got.status_code == 200}

    def who(url, shows=""):
        return {name for name, text in pages(url).items() if shows in text}

    def editors_of(url, listing):
        """An empty form is either saved, which leads to the list, or shown again."""
        answers = {name: attempt(client, "post", url)[1] for name, client in browsers.items()}
        saved = {n for n, got in answers.items() if got.get("Location") == listing}
        return saved | {name for name, got in answers.items() if got.status_code == 200}

    for model, (subject, readers, editors, deleters) in ADMIN.items():
        change = address(scene, f"admin:{model}_change", subject)
        listing = reverse(f"admin:{model}_changelist")
        assert who(listing, shows=change) == readers, model
        assert who(change) == readers, model
        assert who(address(scene, f"admin:{model}_history", subject)) == readers, model
        assert editors_of(change, listing) == editors, model
        assert who(address(scene, f"admin:{model}_delete", subject)) == deleters, model
        # Those who hold the role in another centre may add to that one alone.
        others = PLAN_ELSEWHERE if deleters == PLAN else MANAGE_ELSEWHERE
        adders = deleters | others if deleters > SITE else deleters
        forms = pages(reverse(f"admin:{model}_add"))
        assert set(forms) == adders, model
        assert not any(scene.centre.name in forms.get(name, "") for name in others), model
    assert who(reverse("admin:index")) == PLAN | PLAN_ELSEWHERE
    for model in SITE_ADMIN:
        assert who(reverse(f"admin:{model}_changelist")) == SITE
