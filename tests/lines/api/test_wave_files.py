import json

import pytest

from lines.files import Tab, write_tabs
from lines.models import Sku, Wave
from tests.lines.api.contract import body, invalid, upload
from tests.lines.api.steps import stored_lines

HEAD = "order,sku,quantity\n"


@pytest.fixture
def post(api, line):
    def post(column=(), choices=None, **files):
        form = {kind: upload(f"{kind}.csv", content) for kind, content in files.items()}
        form |= {"choices": json.dumps(choices)} if choices else {}
        return api.post("waves/", {"line": line.pk, "column": column, **form}, format="multipart")

    return post


def test_three_files_make_a_wave(api, post):
    response = post(
        orders=f"{HEAD}A,007,2\nB,b,0\nA,007,3\nB,c,1\n",
        skus="sku,style,colour,size\n007,TEE,Red,M\nc,CAP,,\n",
        layout="position,sku\n2,007\n4,c\n",
    )
    wave = body(response, 201)
    assert stored_lines(api, wave["id"]) == [("A", "007", 5), ("B", "c", 1)]
    assert wave["layout"] == [None, "007", None, "c", None, None]
    assert len(wave["warnings"]) >= 1
    assert Sku.objects.get(code="007").colour == "Red"


@pytest.mark.parametrize(
    ("files", "file", "row", "words"),
    [
        ({"orders": "order,quantity\nA,1\n"}, "orders.csv", 1, "SKU"),
        ({"orders": f"{HEAD}A,a,1\nB,a,lots\n"}, "orders.csv", 3, "lots"),
        ({"orders": f"{HEAD}A,a,1\nB,a,2.5\n"}, "orders.csv", 3, "whole"),
        ({"orders": ""}, "orders.csv", None, "empty"),
        ({"orders": HEAD + "".join(f"A,{s},1\n" for s in "abcdefg")}, "orders.csv", 8, "7 SKUs"),
        (
            {"orders": f"{HEAD}A,a,1\nA,b,1\n", "layout": "position,sku\n1,a\n"},
            "orders.csv",
            3,
            "layout.csv",
        ),
        (
            {"orders": f"{HEAD}A,a,1\n", "layout": "position,sku\n1,a\n1,b\n"},
            "layout.csv",
            3,
            "osition 1",
        ),
    ],
)
def test_a_bad_file_is_named_with_its_row_and_stores_nothing(post, files, file, row, words):
    fault = invalid(post(**files))
    assert (fault["file"], fault["row"]) == (file, row)
    assert words in fault["message"]
    assert not any(model.objects.exists() for model in (Wave, Sku))


def test_the_orders_file_is_required(post):
    assert invalid(post(layout="position,sku\n1,a\n"))["field"] == "orders"


def test_columns_can_be_named_and_are_remembered(api, post):
    orders = "Whither,Kind,Hue,quantity\nA,TEE,RED,2\n"
    assert invalid(post(orders=orders))["choice"]["key"].startswith("orders.columns.")
    named = body(post(orders=orders, column=["order=Whither", "sku=Kind+Hue"]), 201)
    [(code, sku, quantity)] = stored_lines(api, named["id"])
    assert (code, sku[:3], sku[-3:], quantity) == ("A", "TEE", "RED", 2)
    assert stored_lines(api, body(post(orders=orders), 201)["id"]) == [(code, sku, quantity)]


def test_a_column_is_looked_for_in_the_file_that_has_its_field(post):
    response = post(
        orders=f"{HEAD}A,a,1\n",
        skus="Thing,Hue\na,Red\n",
        layout="Spot,sku\n2,a\n",
        column=["skus.sku=Thing", "colour=Hue", "position=Spot"],
    )
    assert body(response, 201)["layout"][:2] == [None, "a"]
    assert Sku.objects.get().colour == "Red"


@pytest.mark.parametrize("column", ["sku", "price=Cost", "layout.sku=Item", "line.sku=Item"])
def test_a_column_that_fits_nothing_is_refused(post, column):
    assert invalid(post(orders=f"{HEAD}A,a,1\n", column=[column]))["field"] == "column"


def test_an_ambiguous_workbook_offers_a_choice(api, post):
    days = [Tab(day, ("order", "sku", "quantity"), [(day, "a", 1)]) for day in ("Mon", "Tue")]
    workbook = write_tabs(days, "xlsx")
    choice = invalid(post(orders=workbook))["choice"]
    assert choice == {"key": "orders.sheet", "options": ["Mon", "Tue"]}
    wave = body(post(orders=workbook, choices={"orders": {"sheet": "Tue"}}), 201)
    assert stored_lines(api, wave["id"]) == [("Tue", "a", 1)]


def test_the_answer_names_the_columns_that_were_used(post):
    column = ["SKU=Thing", "quantity="]
    wave = body(post(orders="Store,Thing\nA,a\nA,a\n", skus="Thing\na\n", column=column), 201)
    assert wave["columns"] == {
        "orders": {"order": "Store", "sku": "Thing"},
        "skus": {"sku": "Thing"},
    }
    assert wave["units"] == 2


def test_a_column_of_a_grid_can_be_left_out(post):
    orders = "sku,B1,B2,DC\na,1,2,50\n"
    assert invalid(post(orders=orders))["choice"]["key"] == "orders.grid.DC"
    assert (
        body(post(orders=orders, choices={"orders": {"grid": {"DC": "leave"}}}), 201)["units"] == 3
    )


@pytest.mark.parametrize(("size", "units", "warnings"), [({"pack_size": 12}, 29, 0), ({}, 7, 1)])
def test_json_in_cases_is_multiplied_or_warned_of(api, line, size, units, warnings):
    lines = [
        {"sku": "a", "quantity": 2, "unit": "CASE", **size},
        {"sku": "a", "quantity": 5, "uom": "EA"},
    ]
    sent = {"line": line.pk, "orders": [{"order": "A", "lines": lines}]}
    wave = body(api.post("waves/", sent, format="json"), 201)
    assert (wave["units"], len(wave["warnings"])) == (units, warnings)
