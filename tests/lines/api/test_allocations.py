from datetime import date, timedelta

import pytest

from benchmarks.clients import demand_of
from lines.models import Allocation, PickingLine
from optimisation.generate import generate
from tests.lines.api.contract import body, ids, invalid, refusal, upload
from tests.lines.api.steps import finished, order, planned, stored_lines


@pytest.fixture
def lines(line):
    return [line.pk, PickingLine.objects.create(centre=line.centre, code="L2", locations=8).pk]


def allocated(api, response):
    run = finished(api, response)
    assert run["status"] == "succeeded", run["error"]
    return body(api.get(f"allocations/{run['allocation']}/"))


def test_accepting_puts_every_order_line_in_exactly_one_wave(api, lines):
    problem = generate(40, 12, 3)
    given = {"lines": lines, "iterations": 20, "balance": 0.3, **demand_of(problem)}
    allocation = allocated(api, api.post("allocations/", given))
    parts = allocation["result"]["waves"]
    assert [part["line"] for part in parts] == lines
    accepted = body(api.post(f"allocations/{allocation['id']}/accept/"))
    stored = [stored_lines(api, wave) for wave in accepted["waves"]]
    assert [{sku for _, sku, _ in wave} for wave in stored] == [set(p["skus"]) for p in parts]
    assert sorted(stored[0] + stored[1]) == sorted(problem.demand.lines())
    assert body(api.post(f"allocations/{allocation['id']}/accept/")) == accepted
    assert len(ids(api.get("waves/"))) == 2


def test_a_wave_made_by_accepting_walks_what_was_promised(api, lines):
    given = {"lines": lines, "iterations": 20, **demand_of(generate(40, 12, 3))}
    allocation = allocated(api, api.post("allocations/", given))
    waves = body(api.post(f"allocations/{allocation['id']}/accept/"))["waves"]
    promised = [part["cycles"] for part in allocation["result"]["waves"]]
    assert [planned(api, wave)["cycles"] for wave in waves] == promised


def test_the_oldest_skus_go_first_and_the_overdue_are_flagged(api, line):
    ages = dict(zip("abcdefgh", (20, 20, 20, 0, 20, 20, 10, 20), strict=True))
    rows = (f"A,{sku},1,{date.today() - timedelta(days)}\n" for sku, days in ages.items())
    orders = upload("pending.csv", "order,sku,quantity,received\n" + "".join(rows))
    form = {"lines": [line.pk], "iterations": 5, "orders": orders}
    result = allocated(api, api.post("allocations/", form, format="multipart"))["result"]
    assert {left["sku"]: left["overdue"] for left in result["left_over"]} == {"g": True, "d": False}


def test_there_is_nothing_to_accept_before_the_run_ends(api, lines):
    run = body(api.post("allocations/", {"lines": lines, "orders": [order("A", a=1)]}), 202)
    assert body(api.get(f"allocations/{run['allocation']}/"))["result"] is None
    refusal(api.post(f"allocations/{run['allocation']}/accept/"), 409, "no_result")


def test_a_deleted_line_cannot_get_its_wave(api, lines):
    given = {"lines": lines, "iterations": 5, **demand_of(generate(20, 12, 3))}
    allocation = allocated(api, api.post("allocations/", given))
    api.delete(f"lines/{lines[1]}/")
    refusal(api.post(f"allocations/{allocation['id']}/accept/"), 409, "line_gone")
    assert ids(api.get("waves/")) == []


def test_each_line_is_named_once(api, line):
    given = {"lines": [line.pk, line.pk], "orders": [order("A", a=1)]}
    assert invalid(api.post("allocations/", given))["field"] == "lines"
    assert not Allocation.objects.exists()
