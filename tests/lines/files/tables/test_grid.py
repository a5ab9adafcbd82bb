import pytest

from optimisation import Sku
from tests.lines.files.samples import LINES, lines, read, refusal, workbook

GRIDS = {
    "branches down": "Branch,007,1E5\nB1,3,1200\nB2,5,\n",
    "skus down": "Item code,B1,B2\n007,3,5\n1E5,1 200,0\n",
    "totals": "Store,007,1E5,Total\nB1,3,1200,1203\nB2,5,-,5\nTotal,8,1200,1208\n",
    "subtotals": "Store,007,1E5\nB1,3,1200\nNorth total,3,1200\nB2,5,\n,8,1200\n",
    "descriptions": "Wave 3\n\nsku,Description,Price,B1,B2\n007,Tee,9.5,3,5\n1E5,Cap,4,1200,\n",
    "names": "Branch,Branch name,Town,007,1E5\nB1,One,Paarl,3,1200\nB2,Two,Ceres,5,0\n",
    "workbook": workbook(Notes=[["x"]], S=[("Branch", "007", "1E5"), ("B1", 3, 1200), ("B2", 5)]),
}


@pytest.mark.parametrize("form", GRIDS)
def test_a_grid_reads_like_its_list(form):
    reading = read(GRIDS[form])
    assert list(reading.demand.lines()) == LINES
    assert "Read as a grid of 2" in reading.warnings[-1]


@pytest.mark.parametrize("corner", ["", "Allocation week 3"])
def test_a_corner_that_does_not_say_which_way_round_is_a_question(corner):
    text = f"{corner},007,1E5\nB1,3,1200\nB2,5,\n"
    assert refusal(text).question.key == "shape"
    assert lines(text, shape="orders-down") == LINES
    assert lines(text, shape="skus-down") == [
        ("007", "B1", 3),
        ("007", "B2", 5),
        ("1E5", "B1", 1200),
    ]


def test_a_grid_may_describe_its_skus():
    reading = read("style,color,size,B1,B2\nTEE,Red,S,1,\nTEE,Red,M,2,3\n")
    assert reading.skus == (
        Sku("TEE-Red-S", "TEE", "Red", "S"),
        Sku("TEE-Red-M", "TEE", "Red", "M"),
    )
    assert reading.demand.units == 6


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("order,widget,amount\nB1,101,3\nB1,102,4\n", "columns.sku"),
        ("order,widget,amount\nB1,101,3\nB2,102,4\n", "shape"),
        ("sku,qty\nA,1\nB,2\n", "columns.order"),
        ("position,sku\n1,101\n2,102\n", "columns.order"),
    ],
)
def test_a_list_with_a_column_missing_is_not_taken_for_a_grid(text, key):
    assert refusal(text).question.key == key


def test_a_bad_cell_is_named_by_row_and_column():
    error = refusal("Branch,A1,A2\nB1,3,1\nB2,5,x\n")
    assert str(error).startswith('orders.csv, row 3, column "A2": "x" is not a quantity')


def test_quantities_without_a_header_are_not_dropped():
    assert "Column 3 has a quantity and no header" in str(refusal("Branch,A1,,A3\nB1,3,1,2\n"))


def test_a_negative_cell_is_left_out_with_a_warning():
    reading = read("Branch,A1,A2\nB1,3,-1\n")
    assert list(reading.demand.lines()) == [("B1", "A1", 3)]
    assert "1 cell with a negative quantity: row 2" in reading.warnings[-1]
