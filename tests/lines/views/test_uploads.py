from unittest.mock import Mock

import pytest
from django.urls import reverse

from benchmarks.logs import as_csv
from lines.files.formats import delimited
from lines.models import Run, Sku, Wave
from lines.services.planning import waves
from optimisation.history.log import PickLog
from tests.factories import picked_wave
from tests.lines.views.pages import file_of, text_of

ORDERS = "order,sku,quantity\nB1,007,2\nB1,007,3\nB2,b,1\nB3,b,-4\n"
ODD_HEADERS = "Who,What,Fit,Count\nB1,tee,S,2\nB1,tee,M,3\n"
COLUMNS = {"orders-columns.order": "Who", "orders-columns.quantity": "Count"}


@pytest.fixture
def upload(web, line):
    def post(orders, **fields):
        body = {"line": line.pk, "orders": file_of(orders), **fields}
        return web.post(reverse("new_wave", args=[line.centre_id]), body)

    return post


def test_a_preview_tells_how_the_file_was_read_and_stores_nothing(upload):
    shown = text_of(upload(ORDERS, preview="1"))
    assert "2 orders, 2 SKUs, 2 picks, 6 units" in shown
    assert "left out" in shown.lower()
    assert not Wave.objects.exists()
    assert not Sku.objects.exists()


def test_a_wave_is_named_after_its_file_then_sequenced_arranged_and_simulated(upload):
    response = upload(ORDERS, relaxed="true")
    wave, run = Wave.objects.get(), Run.objects.get()
    assert (response.url, wave.reference) == (f"/waves/{wave.pk}/", "orders")
    assert list(waves.demand_of(wave).lines()) == [("B1", "007", 5), ("B2", "b", 1)]
    arranging, simulating = run.follow_up
    assert (run.options["arrange"], arranging["options"]["arrange"]) == ("keep", "auto")
    assert run.options["relaxed"] is True
    assert simulating["kind"] == "simulation"


@pytest.mark.parametrize(
    ("orders", "fields", "named"),
    [
        ("order,sku,quantity\nB1,a,1\nB1,b,1.5\n", {}, ["orders.csv", "row 3", "quantity"]),
        ("order,sku\nB1,a\n", {}, ["orders.csv", "quantity"]),
        ("", {}, ["orders.csv", "empty"]),
        ("order,sku,qty\n" + "".join(f"B1,s{n},1\n" for n in range(7)), {}, ["7 SKUs", "6 pos"]),
        (ORDERS, {"layout": "position,sku\n1,007\n"}, ["missing from the layout"]),
        (ORDERS, {"layout": "position,sku\n1,007\n1,b\n"}, ["layout.csv", "row 3"]),
        (ORDERS, {"time_limit": "-1"}, ["Time limit"]),
        (ORDERS, {"line": "0"}, ["Line"]),
    ],
)
def test_bad_input_is_named_and_nothing_is_stored(upload, orders, fields, named):
    if "layout" in fields:
        fields = {"layout": file_of(fields["layout"], "layout.csv")}
    error = upload(orders, **fields).context["upload"].error
    assert all(word in error for word in named), error
    assert Wave.objects.count() == Sku.objects.count() == Run.objects.count() == 0


def test_two_columns_can_be_joined_and_the_centre_remembers_them(upload):
    assert upload(ODD_HEADERS).context["upload"].error
    upload(
        ODD_HEADERS, **COLUMNS, **{"orders-columns.sku": "What", "orders-columns.sku-and": "Fit"}
    )
    upload(ODD_HEADERS)
    assert [waves.demand_of(wave).skus for wave in Wave.objects.all()] == [("tee-S", "tee-M")] * 2


def test_a_reference_in_use_is_refused(upload):
    upload(ORDERS, reference="W1")
    assert "already has a wave called W1" in text_of(upload(ORDERS, reference="W1"))
    assert Wave.objects.count() == 1


def test_a_centre_without_lines_says_what_to_do(web, centre):
    assert "Add a line" in text_of(web.get(reverse("new_wave", args=[centre.pk])))


def test_the_example_files_make_a_wave(web, line):
    body = {"line": line.pk}
    for kind in ("orders", "skus", "layout"):
        body[kind] = file_of("", f"{kind}.xlsx")
        body[kind].file.write(web.get(reverse("example_file", args=[kind])).content)
        body[kind].seek(0)
    assert web.post(reverse("new_wave", args=[line.centre_id]), body).status_code == 302
    assert Sku.objects.filter(colour="Red").count() == 2


def test_a_remembered_column_is_pointed_out_and_can_be_forgotten(upload):
    orders = "order,customer,sku,quantity\nB1,C1,a,1\nB2,C1,b,1\n"
    upload(orders, **{"orders-columns.order": "customer"})
    shown = text_of(upload(orders, preview="1"))
    assert "Remembered from an earlier upload: “customer” as order" in shown
    assert "1 order," in shown
    upload(orders, forget="orders")
    assert Wave.objects.first().order_count == 2
    assert "Remembered" not in text_of(upload(orders, preview="1"))


def test_codes_that_differ_only_in_capitals_get_a_warning(upload):
    shown = text_of(upload("order,sku,quantity\nB1,tee,1\nB2,TEE,1\n", preview="1"))
    assert "2 SKUs" in shown
    assert 'Row 3 has the SKU code "TEE", and an earlier row "tee"' in shown


def test_a_submit_opens_each_file_once(upload, monkeypatch):
    opened, split = [], delimited.split
    monkeypatch.setattr(delimited, "split", lambda *given: opened.append(1) or split(*given))
    upload(
        "order,sku,qty,uom\nB1,a,2,CASE\nB1,a,5,EA\n",
        skus=file_of("sku,pack size\na,12\n"),
        layout=file_of("position,sku\n1,a\n"),
    )
    assert (len(opened), Wave.objects.get().unit_count) == (3, 29)


def test_a_pick_log_is_read_once_and_in_the_centres_time_zone(web, centre, monkeypatch):
    split = Mock(wraps=delimited.split)
    monkeypatch.setattr(delimited, "split", split)
    log = file_of(as_csv(picked_wave().rows).decode())
    web.post(reverse("new_backtest", args=[centre.pk]), {"log": log})
    stored = PickLog.from_bytes(bytes(centre.backtests.get().log))
    assert (split.call_count, set(stored.offsets)) == (1, {2 * 3600})
