import pytest

from lines.models import AuditEvent
from tests.lines.api.contract import body, invalid, refusal, upload
from tests.lines.api.schedules.steps import add, dates, pending
from tests.lines.api.steps import complete, events, order

pytestmark = pytest.mark.usefixtures("monday")


def test_orders_add_up_by_sku_and_an_undated_sku_came_today(api, centre):
    skus = [{"sku": "a", "received": "2027-01-06", "due": "2027-01-08"}]
    add(api, centre, order("B1", a=2, b=1), skus=skus)
    totals = body(add(api, centre, order("B2", a=3)))
    assert totals == {"dc": centre.pk, "skus": 2, "picks": 3, "units": 6, "warnings": []}
    assert dates(api) == {"a": ("2027-01-06", "2027-01-08"), "b": ("2027-01-04", None)}
    [a] = body(api.get("backlog/?sku=a"))["results"]
    assert (a["picks"], a["units"]) == (2, 5)


@pytest.mark.parametrize(("repeats", "units"), [("add", 7), ("replace", 5)])
def test_a_line_that_is_there_already_needs_a_choice(api, centre, repeats, units):
    add(api, centre, order("B1", a=2))
    again = order("B1", a=5, b=1)
    assert "a for order B1" in refusal(add(api, centre, again), 409, "already_pending")["message"]
    assert (pending(), list(dates(api))) == ({("B1", "a"): 2}, ["a"])
    assert body(add(api, centre, again, repeats=repeats))["units"] == units + 1
    assert pending() == {("B1", "a"): units, ("B1", "b"): 1}


def test_a_sum_past_the_limit_is_refused(api, centre):
    add(api, centre, order("B1", a=10**9))
    invalid(add(api, centre, order("B1", a=1), repeats="add"))
    assert pending() == {("B1", "a"): 10**9}


def test_orders_that_a_wave_has_too_bring_a_warning(api, centre, wave):
    [warning] = body(add(api, centre, order("O1", e=1)))["warnings"]
    assert f"wave {wave.pk}," in warning


@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_the_export_restores_an_emptied_backlog(api, centre, format):
    skus = [{"sku": "007", "received": "2027-01-02", "due": "2027-01-08", "pinned_position": 3}]
    add(api, centre, order("B1", b=1, **{"007": 2}), order("B2", b=4), skus=skus)
    before = pending(), dates(api)
    file = upload(
        f"backlog.{format}", api.get(f"backlog/export/?dc={centre.pk}&format={format}").content
    )
    assert body(api.post("backlog/clear/", {"dc": centre.pk}))["skus"] == 0
    body(api.post("backlog/", {"dc": centre.pk, "orders": file}, format="multipart"))
    assert (pending(), dates(api)) == before
    assert centre.backlog.get(sku__code="007").pinned_position == 3


def test_a_skus_dates_are_corrected_and_it_is_removed_on_record(api, centre):
    add(api, centre, order("B1", a=2, b=1))
    a = centre.backlog.get(sku__code="a")
    refusal(api.delete(f"skus/{a.sku_id}/"), 409, "in_use")
    body(api.patch(f"backlog/{a.pk}/", {"received": "2027-01-11"}))
    assert dates(api)["a"] == ("2027-01-11", None)
    assert api.delete(f"backlog/{a.pk}/").status_code == 204
    assert pending() == {("B1", "b"): 1}
    actions = AuditEvent.objects.filter(action__contains="backlog").order_by("pk")
    assert [event.action for event in actions] == [
        "added to backlog",
        "changed backlog SKU",
        "deleted backlog SKU",
    ]


@pytest.fixture
def closed(api, released, task):
    """O3 is picked but for its one `a`. O2 and O1 are open."""
    complete(api, task, shorts=[{"sku": "a", "quantity": 1}])
    refusal(api.post(f"waves/{released.pk}/to-backlog/"), 409, "wave_open")
    body(api.post(f"waves/{released.pk}/close/", {"reason": "The truck has left"}))
    return f"waves/{released.pk}/"


def test_a_remainder_joins_the_backlog_once_and_goes_nowhere_else(api, centre, released, closed):
    add(api, centre, order("O1", e=5), skus=[{"sku": "e", "received": "2027-01-20"}])
    for _ in range(2):
        body(api.post(f"{closed}to-backlog/"))
    left = {("O3", "a"): 1, ("O2", "c"): 1, ("O2", "d"): 1, ("O1", "e"): 5 + 1, ("O1", "f"): 1}
    assert pending() == left
    assert len(events(api, released.pk, "wave.to_backlog")) == 1
    assert "backlog" in refusal(api.post(f"{closed}carry-over/"), 409, "no_remainder")["message"]


def test_a_remainder_that_is_a_wave_does_not_join_the_backlog(api, closed):
    body(api.post(f"{closed}carry-over/"))
    refusal(api.post(f"{closed}to-backlog/"), 409, "no_remainder")
    assert not pending()
