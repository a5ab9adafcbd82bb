import json

import pytest

from lines.files import NO_COLUMN, Choices, read_wave
from optimisation import InputError, Sku
from tests.lines.files.samples import LINES, ORDERS, lines, read, refusal, source

BODY = ORDERS.partition("\n")[2]
SIZED = "order,{},size,qty\nB1,SHOE,9,1\nB1,SHOE,10,2\n"


@pytest.mark.parametrize(
    "header",
    [
        " ORDER , Sku ,QUANTITY",
        "Branch,Item Code,Qty",
        "store_number,item_number,bottles_sold",
        "InvoiceNo,StockCode,Units",
        "Order #,Product,quantity (units)",
        "Filiale,Artikelnummer,Menge",
    ],
)
def test_the_usual_headers_are_known(header):
    assert lines(f"{header}\n{BODY}") == LINES


def test_the_likelier_header_wins():
    text = ",customer,store name,store no,ReferenceID,SKU,Location,PCS\n0,C,Paarl,12,R,A,L1,3"
    assert lines(text) == [("12", "A", 3)]


def test_a_missing_column_is_named_with_the_headers_found():
    error = refusal("order,sku,amount\n" + BODY)
    assert (error.file, error.row, error.field) == ("orders.csv", 1, "quantity")
    assert 'no quantity column. The headers are "order", "sku" and "amount"' in str(error)
    assert lines("order,sku,amount\n" + BODY, columns={"quantity": " Amount"}) == LINES


@pytest.mark.parametrize(("second", "chosen"), [("units", "units"), ("qty", "qty (column 4)")])
def test_two_candidate_columns_are_a_question(second, chosen):
    text = f"order,sku,qty,{second}\nB1,A,1,12\n"
    assert f'"qty" and "{chosen}" could each hold the quantity' in str(refusal(text))
    assert lines(text, columns={"quantity": chosen}) == [("B1", "A", 12)]


def test_an_order_shared_out_over_branches_is_a_question():
    text = "order no,branch,sku,qty\nPO1,B1,A,1\nPO1,B2,A,2\n"
    assert "order no+branch" in dict(refusal(text).question.options)
    assert read(text, columns={"order": "branch"}).demand.orders == ("B1", "B2")
    assert read(text.replace("PO1,B2", "PO2,B1")).demand.orders == ("PO1", "PO2")


def test_two_candidates_that_agree_leave_no_doubt():
    assert lines("order,sku,qty,units\nB1,A,2,2\n") == [("B1", "A", 2)]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"sku": "Item"}, 'No column is headed "Item"'),
        ({"sku": "order", "order": "order"}, "cannot hold both"),
        ({"quantity": "quantity+quantity"}, "cannot be joined"),
        ({"sku": NO_COLUMN}, "Choose the column that holds the SKU"),
    ],
)
def test_a_choice_that_cannot_hold_is_refused(columns, cause):
    assert cause in str(refusal(ORDERS, columns=columns))


def test_a_first_row_of_data_is_not_lost_as_a_header():
    error = refusal(BODY, columns={"order": "B1", "sku": "007", "quantity": "3"})
    assert "Add a row of headers" in str(error)


def test_a_product_in_several_sizes_is_several_skus():
    reading = read(SIZED.format("reference"))
    assert reading.skus == (Sku("SHOE-9", size="9"), Sku("SHOE-10", size="10"))
    assert 'taken to be "reference+size"' in reading.warnings[0]


def test_style_and_size_make_the_sku_where_there_is_none():
    assert read(SIZED.format("style")).skus[0] == Sku("SHOE-9", style="SHOE", size="9")


def test_a_sku_in_two_sizes_is_refused_with_the_join_on_offer():
    error = refusal(SIZED.format("sku"))
    assert (error.row, error.field) == (3, "size")
    assert "sku+size" in dict(error.question.options)
    assert len(lines(SIZED.format("sku"), columns={"sku": "sku+size"})) == 2
    assert lines(SIZED.format("sku"), columns={"size": NO_COLUMN}) == [("B1", "SHOE", 3)]


def test_a_join_cannot_merge_different_skus():
    assert refusal("order,a,b,qty\nB1,X-Y,Z,1\nB1,X,Y-Z,1", columns={"sku": "a+b"}).row == 3


def test_remembered_columns_apply_only_to_files_that_have_them():
    remembered = {"orders": {"quantity": "amount"}}
    for text in (ORDERS, "order,sku,amount\n" + BODY):
        assert list(read_wave(source(text), remembered=remembered).demand.lines()) == LINES


def test_a_choice_overrules_what_is_remembered():
    reading = read_wave(
        source("order,sku,a,b\nB1,A,1,2"),
        choices={"orders": Choices(columns={"quantity": "b"})},
        remembered={"orders": {"quantity": "a"}},
    )
    assert reading.demand.units == 2


def test_choices_survive_json():
    choices = Choices(columns={"sku": "a+b"}, sheet="Monday", decimal="comma")
    assert Choices.from_dict(json.loads(json.dumps(choices.to_dict()))) == choices


@pytest.mark.parametrize(
    "data",
    [[], {"x": 1}, {"columns": 1}, {"columns": {"x": "a"}}, {"sheet": 1}, {"encoding": "rot13"}],
)
def test_malformed_choices_are_bad_input(data):
    with pytest.raises(InputError):
        Choices.from_dict(data)


def test_a_file_without_headers_is_told_so_at_once():
    rows = "B1,TEE,3\nB2,CAP,5\n"
    assert "row 1: This row looks like data" in str(refusal(rows))
    assert "looks like data" not in str(refusal(f"Depot,Thing,Lots\n{rows}"))
