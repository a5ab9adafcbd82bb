import csv
import io

import pytest

from lines.models import Sku
from optimisation.generate import generate
from tests.factories import generated_wave
from tests.lines.api.contract import body, invalid, refusal, upload
from tests.lines.api.steps import complete, next_task, order, pick_all, planned, stored_lines

pytestmark = pytest.mark.usefixtures("people")
FORMATS = ("csv", "xlsx")


def download(api, route, format="csv", **query):
    response = api.get(route, {"format": format, **query})
    assert response.status_code == 200, response.content
    assert response["Content-Disposition"].endswith(f'.{format}"')
    return response.content


def rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def imported(api, line, **files):
    form = {kind: upload(kind, content) for kind, content in files.items()}
    return body(api.post("waves/", {"line": line.pk, **form}, format="multipart"), 201)


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("pairs", [False, True])
def test_every_export_imports_again(api, line, format, pairs):
    line.locations = 15
    wave = generated_wave(line, orders=12)
    plan = planned(api, wave.pk, arrange="auto", duplicates=2, pairs=pairs)
    body(api.post(f"plans/{plan['id']}/release/"))
    pick_all(api, wave.pk)
    layout = download(api, f"plans/{plan['id']}/build-sheet/", format)
    for route in ("plans/{plan}/export/", "plans/{plan}/picker-lists/", "waves/{wave}/picked/"):
        orders = download(api, route.format(plan=plan["id"], wave=wave.pk), format)
        again = imported(api, line, orders=orders, layout=layout)
        assert sorted(stored_lines(api, again["id"])) == sorted(
            generate(12, 12, 2.5).demand.lines()
        )
        assert again["layout"] == plan["layout"]


@pytest.mark.parametrize("format", FORMATS)
def test_awkward_codes_survive_the_round_trip(api, line, format):
    orders = [order("=1+1", **{"007": 1, "1E5": 2}), order("Zoë; 2", **{'@a,"b': 3})]
    skus = [{"sku": "007", "colour": "-Red"}]
    given = {"line": line.pk, "reference": '../"W"', "orders": orders, "skus": skus}
    wave = body(api.post("waves/", given), 201)
    exported = download(api, f"plans/{planned(api, wave['id'])['id']}/export/", format)
    again = imported(api, line, orders=exported)
    assert sorted(stored_lines(api, again["id"])) == sorted(stored_lines(api, wave["id"]))
    assert Sku.objects.get(code="007").colour == "-Red"


def test_the_export_lists_picks_in_walking_order(api, plan):
    picks = rows(download(api, f"plans/{plan.pk}/export/"))
    assert [row["sku"] for row in picks] == list("abcdef")


def test_the_export_is_a_workbook_unless_asked_otherwise(api, plan):
    assert api.get(f"plans/{plan.pk}/export/").content.startswith(b"PK")
    assert invalid(api.get(f"plans/{plan.pk}/export/?format=pdf"))["field"] == "format"


def test_picker_lists_share_the_orders_out(api, line):
    plan = planned(api, generated_wave(line).pk)
    picks = rows(download(api, f"plans/{plan['id']}/picker-lists/", pickers=3))
    assert {row["picker"] for row in picks} == {"1", "2", "3"}
    assert len({(row["order"], row["picker"]) for row in picks}) == 60


def test_the_picked_file_tells_picked_short_and_not_yet_apart(api, released):
    complete(api, next_task(api, released.pk, "P1"), shorts=[{"sku": "b", "quantity": 1}])
    lines = rows(download(api, f"waves/{released.pk}/picked/"))
    assert [(row["sku"], row["picked"], row["short"], row["picker"]) for row in lines[:3]] == [
        ("a", "1", "0", "P1"),
        ("b", "0", "1", "P1"),
        ("c", "0", "0", ""),
    ]


@pytest.mark.parametrize("route", ["export", "build-sheet", "picker-lists"])
def test_an_outdated_plan_is_not_exported(api, wave, plan, route):
    api.put(f"waves/{wave.pk}/", {"line": wave.line_id, "orders": [order("N", a=1)]})
    refusal(api.get(f"plans/{plan.pk}/{route}/"), 409, "other_demand")
