"""Size grids, two rows of headers, grouped reports, and the columns of a grid."""

import io

import openpyxl
import pytest

from optimisation import Sku
from tests.lines.files.samples import LINES, ROWS, lines, read, refusal, saved, workbook

SIZED = {("B1", "TEE-S", 1), ("B1", "TEE-M", 2), ("B1", "VEST-M", 3), ("B2", "TEE-S", 4)}


@pytest.mark.parametrize(
    "text",
    [
        "Store,Item Code,S,M,Qty\nB1,TEE,1,2,3\nB1,VEST,,3,3\nB2,TEE,4,,4\nTotal,,5,5,10",
        "Store,Style,Price,S,M\nB1,TEE,99,1,2\n,VEST,49,,3\nB2,TEE,99,4,",
        "Week 9\n,TEE,,VEST,\nStore,S,M,S,M\nB1,1,2,,3\nB2,4,,,",
        "Store,TEE,,,VEST,,Total\n,S,M,Total,S,M,\nB1,1,2,3,,3,6\nB2,4,,4,,,4",
        "Style,TEE,,VEST,\nStore,S,M,S,M\nB1,1,2,,3\nB2,4,,,",
        ",TEE,TEE,VEST\nStore,S,M,M\nB1,1,2,3\nB2,4,,",
        ",B1,,B2,\nStyle,S,M,S,M\nTEE,1,2,4,\nVEST,,3,,",
    ],
)
def test_sizes_across_the_top_become_skus(text):
    reading = read(text)
    assert set(reading.demand.lines()) == SIZED
    assert {sku.code: sku.size for sku in reading.skus}["VEST-M"] == "M"


def test_a_size_grid_describes_its_skus():
    reading = read("Store,Style,Colour,8,10\nB1,TEE,Red,1,\n,,Blue,,2\n")
    assert reading.skus == (
        Sku("TEE-Red-8", "TEE", "Red", "8"),
        Sku("TEE-Blue-10", "TEE", "Blue", "10"),
    )
    assert reading.columns["orders"]["quantity"] == "8+10"


FORMS = {
    "measures under branches": ",B1,,B2,\nSKU,Qty,Value,Qty,Value\n007,3,30,5,50\n1E5,1200,12,,",
    "a pivot's caption": "Sum of Qty,SKU,,\nStore,007,1E5,Grand Total\nB1,3,1200,1203\nB2,5,,5",
    "codes under their ranges": ",Hats,,Belts,\nStore,007,1E5,8,9\nB1,3,1200,,\nB2,5,,,",
    "captions": "Store,007,1E5\n,Hat,Belt\nB1,3,1200\nB2,5,",
    "stock and totals": "SKU,SOH,B1,B2,Units Total,Paarl Stock\n007,9,3,5,8,2\n1E5,9,1200,,1200,4",
    "subtotals across": "SKU,B1,North Total,B2,South Total\n007,3,3,5,5\n1E5,1200,1200,,",
    "order on its first row": "order,sku,qty\nB1,007,3\n,1E5,1200\nB2,007,5",
    "outline pivot": "Store,SKU,Sum of Qty\nB1,,1203\n,007,3\n,1E5,1200\nB2,,5\n,007,5\n"
    "Grand Total,,1208",
    "sku on its first row": "sku,store,qty\n007,B1,3\n,B2,5\n1E5,B1,1200",
    "compact pivot": "Row Labels,Sum of Units\nB1,1203\n007,3\n1E5,1200\nB2,5\n007,5",
    "totals at the foot": "Row Labels,Total\nB1,\n007,3\n1E5,1200\nB1 Total,1203\nB2,\n"
    "007,5\nB2 Total,5",
    "labelled headings": "SKU,Qty\nOrder: B1\nDeliver to: Paarl\n007,3\n1E5,1200\n"
    "Total,1203\nOrder: B2\n007,5",
    "a header for each group": "Branch:,B1\nSKU,Qty\n007,3\n1E5,1200\n\nBranch:,B2\nSKU,Qty\n007,5",
    "bare headings": "SKU,Name,Qty\nB1,,\n007,Hat,3\n1E5,Belt,1200\nB2,,\n007,Hat,5",
    "grouped by sku": "Store,Qty\nItem: 007\nB1,3\nB2,5\nItem: 1E5\nB1,1200",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_lines(form):
    assert set(lines(FORMS[form])) == set(LINES)


def test_merged_cells_name_the_order_of_each_row():
    book = openpyxl.load_workbook(io.BytesIO(workbook(S=[*ROWS, ("B2", "X", 1)])))
    book["S"].merge_cells("A2:A3")
    assert lines(saved(book)) == [*LINES, ("B2", "X", 1)]


def test_one_blank_among_repeated_orders_is_a_question():
    text = "order,sku,qty\nB1,A,1\nB1,B,1\n,C,1\n"
    assert refusal(text).question.key == "blank_orders"
    assert (len(lines(text, blank_orders="above")), len(lines(text, blank_orders="skip"))) == (3, 2)


def test_a_pivot_that_may_be_the_other_way_round_is_a_question():
    text = "Row Labels,Sum of Qty\n007,8\nB1,3\nB2,5\n1E5,1200\nB1,1200"
    assert refusal(text).question.key == "shape"
    assert set(lines(text, shape="skus-grouped")) == set(LINES)


def test_a_pivot_of_one_level_is_not_taken_for_two():
    assert "grand total is 10" in str(refusal("Row Labels,Sum of Qty\nA,5\nB,5\nGrand Total,10"))


def test_a_pivot_gives_way_to_the_sheet_that_it_sums():
    assert (
        lines(workbook(Pivot=[("order", "sku", "Sum of qty"), ("X", "Y", 1)], Data=ROWS)) == LINES
    )


@pytest.mark.parametrize(
    "text",
    [
        "SKU,Paarl,Best Price,Ceres\nA,1,20,2\nB,,20,5",
        "SKU,Paarl,Ceres,Best Price,Total\nA,1,2,20,23\nB,,5,20,25",
        "SKU,Paarl,Ceres,Total Sports\nA,1,2,20\nB,,5,20",
        "Store,A1,A2,COAT-LIGHTWEIGHT\nB1,1,2,20\nB2,,5,20",
        "SKU,Paarl,Woodstock,Markdown Price,Total\nA,21,2,99,23\nB,20,5,49,25",
    ],
)
def test_a_code_that_sounds_like_a_heading_is_told_from_one(text):
    assert read(text).demand.units == 48


@pytest.mark.parametrize("title", ["Best Price", "Everyone"])
def test_a_column_that_may_be_either_is_asked_and_can_be_taken_or_left(title):
    text = f"SKU,B1,B2,{title}\nA,1,2,3\nB,,5,5"
    assert refusal(text).question.key == f"grid.{title}"
    assert [read(text, grid={title: way}).demand.units for way in ("take", "leave")] == [16, 8]
    assert "No column" in str(refusal(text, grid={"Other": "take"}))


def test_no_warning_hides_a_column():
    titles = [*(f"B{n}" for n in range(99)), "Reserve"]
    assert '"Reserve"' in read(f"SKU,{','.join(titles)}\nA{',1' * 100}").warnings[-1]


def test_a_quantity_that_sums_other_columns_is_a_question():
    text = "Store,Item,Red,Blue,Qty\nB1,TEE,1,2,3\nB2,TEE,4,,4"
    assert refusal(text).question.key == "shape"
    assert lines(text, shape="sizes-across")[1] == ("B1", "TEE-Blue", 2)
    assert lines(text.replace("Red,Blue", "Picked,Short")) == [("B1", "TEE", 3), ("B2", "TEE", 4)]


def test_sizes_that_have_lost_their_styles_are_not_added_up():
    assert "stand more than once" in str(refusal("Store,S,M,S,M\nB1,1,2,,3"))
