from copy import copy

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from lines.api.urls import router
from lines.models import AdjacencyRule, Allocation, Run, Simulation, Sku, Task, Wave
from tests.factories import make_wave
from tests.lines.api.contract import body, ids, invalid
from tests.lines.api.steps import complete, next_task

LISTS = [f"{prefix}/" for prefix, *_ in router.registry]


def multiply(row, count, **fields):
    """Store copies of a row; each field is a function of the copy's number."""
    copies = [copy(row) for _ in range(count)]
    for number, twin in enumerate(copies):
        twin.pk = None
        for name, value in fields.items():
            setattr(twin, name, value(number))
    return type(row).objects.bulk_create(copies)


@pytest.fixture
def one_of_each(api, centre, line, plan, task):
    complete(api, task)
    centre.badges.create(name="P1")
    centre.shifts.create(hours="06:00-14:00", pickers=2)
    centre.backlog.create(sku=centre.skus.first(), received="2027-01-04")
    centre.backtests.create(reference="Log")
    centre.schedules.create(options={}, lines=[line.pk])
    settings = {"pickers": 1, "replications": 1, "seed": 0, "times": {}}
    Simulation.objects.create(plan=plan, results={}, **settings)
    Allocation.objects.create(centre=centre, reference="Day", demand=[]).lines.add(line)


def test_queries_do_not_grow_with_1000_waves(api, centre, line, wave, plan, one_of_each):
    def queries(route):
        with CaptureQueriesContext(connection) as captured:
            assert body(api.get(route))["results"]
        return len(captured)

    few = {route: queries(route) for route in LISTS}
    lines = multiply(line, 100, code=str)
    waves = multiply(wave, 1000, reference=str, line=lambda number: lines[number % 100])
    plans = multiply(plan, 1000, wave=waves.__getitem__)
    multiply(Run.objects.get(), 1000, wave=waves.__getitem__, plan=plans.__getitem__)
    multiply(Simulation.objects.get(), 100, plan=plans.__getitem__)
    multiply(Allocation.objects.get(), 100)
    skus = multiply(Sku.objects.first(), 100, code=str)
    multiply(centre.backlog.get(), 100, sku=skus.__getitem__)
    multiply(centre.schedules.get(), 100)
    multiply(centre.backtests.get(), 100)
    multiply(AdjacencyRule.objects.get(centre=centre), 100, name=str, line=lines.__getitem__)
    multiply(Task.objects.get(state="done"), 100, number=lambda number: number + 9)
    assert {route: queries(route) for route in LISTS} == few


def test_an_outsider_finds_nothing_of_ours_in_any_list(api, api_as, one_of_each):
    outsider = api_as("outsider")
    for route in LISTS:
        ours = set(ids(api.get(route)))
        assert ours
        assert not ours & set(ids(outsider.get(route)))


def test_following_next_visits_every_row_once(api, wave):
    multiply(wave, 24, reference=str)
    seen, url = [], "waves/?page_size=10"
    while url:
        page = body(api.get(url))
        seen += [row["id"] for row in page["results"]]
        url = page["next"]
    assert seen == sorted(Wave.objects.values_list("pk", flat=True), reverse=True)


def test_a_page_has_a_greatest_size(api, wave):
    multiply(wave, 1000, reference=str)
    assert len(ids(api.get("waves/"))) == 100
    assert len(ids(api.get("waves/?page_size=5000"))) == 1000


def test_filters_narrow_a_list(api, line, released, task):
    fresh = make_wave(line, reference="W 2")
    assert ids(api.get("waves/", {"reference": "W 2", "line": line.pk})) == [fresh.pk]
    assert ids(api.get("waves/", {"status": "picking", "dc": line.centre_id})) == [released.pk]
    assert ids(api.get("waves/", {"created_after": fresh.created_at.isoformat()})) == [fresh.pk]
    assert ids(api.get("waves/", {"created_before": "2000-01-01T00:00:00-22:38"})) == []
    assert ids(api.get("runs/", {"wave": fresh.pk})) == []
    assert ids(api.get("tasks/", {"wave": released.pk, "picker": "P1"})) == [task["id"]]


@pytest.mark.parametrize(
    "wrong",
    [
        {"status": "late"},
        {"line": "L1"},
        {"created_after": "yesterday"},
        {"created_after": "0001-01-01T00:00:00+14:00"},
        {"reference": "\0"},
        {"refrence": "W1"},
    ],
)
def test_a_wrong_filter_is_refused_and_not_ignored(api, wrong):
    assert [invalid(api.get("waves/", wrong))["field"]] == list(wrong)


def walk(api, url, between=lambda rows: None):
    seen = []
    while url:
        page = body(api.get(url))
        seen += page["results"]
        between(page["results"])
        url = page["next"]
    return seen


def test_a_cursor_skips_no_row_of_a_list_that_shrinks(api, released):
    def pick(rows):
        Task.objects.filter(pk=rows[0]["id"]).update(state="done", completed_at=timezone.now())

    seen = walk(api, "tasks/?state=pending&page_size=1&cursor=", pick)
    assert [task["number"] for task in seen] == [1, 2, 3]


def test_a_cursor_repeats_no_row_of_a_list_that_grows_at_its_head(api, line, wave):
    older = [row.pk for row in multiply(wave, 4, reference=str)]
    seen = walk(api, "waves/?page_size=2&cursor=", lambda _: make_wave(line))
    assert [row["id"] for row in seen] == [*reversed(older), wave.pk]


@pytest.mark.parametrize(
    "route", [*LISTS, "waves/{}/orders/", "waves/{}/ledger/", "waves/{}/events/"]
)
def test_a_cursor_gives_the_rows_that_pages_give(api, wave, one_of_each, route):
    url = route.format(wave.pk) + "?page_size=2"
    assert sorted(walk(api, f"{url}&cursor="), key=str) == sorted(walk(api, url), key=str)


@pytest.mark.parametrize("query", ["cursor=x", "cursor=-1", "cursor=&page=2", "cursor=" + "9" * 30])
def test_a_wrong_cursor_is_refused(api, query):
    assert invalid(api.get(f"tasks/?{query}"))["field"] == "cursor"


def test_tasks_are_counted_alike_in_open_and_closed_waves(api, api_as, released):
    def counts():
        queries = ("", "cursor=", "state=done", "state=pending", "state=active")
        return [body(api.get(f"tasks/?{query}"))["count"] for query in queries]

    complete(api, next_task(api, released.pk, "P1"))
    next_task(api, released.pk, "P1")
    assert counts() == [3, 3, 1, 1, 1]
    body(api.post(f"waves/{released.pk}/close/", {"reason": "Fire drill"}))
    assert counts() == [3, 3, 1, 2, 0]
    assert body(api_as("outsider").get("tasks/"))["count"] == 0
