import io
import sys
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from lines.files import limits
from tests.lines.files.samples import LINES, ROWS, edited, lines, read, refusal, saved, workbook

SHEET = "xl/worksheets/sheet1.xml"


def test_the_sheet_with_the_orders_is_found_among_others():
    data = workbook(Notes=[["Read me"]], Blank=[], Wave=[["Wave 12"], [], *ROWS], Stock=[["sku"]])
    assert lines(data) == LINES


def test_the_old_binary_format_is_read():
    reading = read(Path(__file__).with_name("orders.xls").read_bytes())
    assert list(reading.demand.lines()) == LINES
    assert reading.received == {"007": date(2024, 2, 1), "1E5": date(2024, 2, 13)}


def test_two_sheets_of_orders_are_a_question():
    data = workbook(Monday=ROWS, Tuesday=ROWS[:2])
    assert 'Sheets "Monday" and "Tuesday" could each hold the orders' in str(refusal(data))
    assert lines(data, sheet="tuesday") == LINES[:1]
    assert 'No sheet called "Friday"' in str(refusal(data, sheet="Friday"))


def test_a_hidden_sheet_is_read_only_when_chosen():
    book = openpyxl.load_workbook(io.BytesIO(workbook(New=ROWS, Old=ROWS[:2])))
    book["Old"].sheet_state = "hidden"
    assert lines(saved(book)) == LINES
    assert lines(saved(book), sheet="Old") == LINES[:1]


def test_an_error_names_the_sheet_and_the_row_that_the_spreadsheet_shows():
    data = workbook(Notes=[["x"]], Wave=[[], [], [None, *ROWS[0]], [None, "B1", "A", "many"]])
    assert str(refusal(data)).startswith('orders.csv, sheet "Wave", row 4, column "quantity":')


def test_numbers_used_as_codes_gain_no_decimals():
    data = workbook(S=[ROWS[0], (12, 6001234567890, 0.1 * 3 * 10)])
    assert lines(data) == [("12", "6001234567890", 3)]


def test_a_stored_fraction_is_never_taken_for_thousands():
    data = workbook(S=[ROWS[0], ("B1", "A", 1.234)])
    assert "not a whole number" in str(refusal(data, decimal="comma"))


def test_zeros_that_a_format_shows_are_kept():
    book = openpyxl.load_workbook(io.BytesIO(workbook(S=[ROWS[0], ("B1", 7, 3)])))
    book["S"]["B2"].number_format = "000"
    assert lines(saved(book)) == [("B1", "007", 3)]


@pytest.mark.parametrize(("cell", "cause"), [("#N/A", "error #N/A"), ("=2*3", "no result yet")])
def test_a_grid_cell_without_a_value_is_not_taken_for_zero(cell, cause):
    error = refusal(workbook(S=[("branch", "A1", "A2"), ("B1", 1, 2), ("B2", 3, cell)]))
    assert (error.row, cause in str(error)) == (3, True)


def test_an_uncalculated_total_and_a_text_formula_do_no_harm():
    rows = [ROWS[0], ("B1", '="007"', 3), ("Total", None, "=SUM(C2:C2)")]
    assert lines(workbook(S=rows)) == [("B1", "007", 3)]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory ration")
def test_a_tiny_workbook_of_billions_of_cells_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "x"
    assert "cells far outside its table" in str(refusal(saved(book)))


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 2**20)
    swollen = edited(workbook(S=ROWS), SHEET, lambda xml: xml + b" " * 2**20)
    assert "unpacks to more than 1 MB" in str(refusal(swollen))


@pytest.mark.parametrize(
    ("limit", "most", "cause"),
    [
        ("MAX_CELLS", 11, "more than Pickweb reads"),
        ("MAX_SHEETS", 1, "sheets"),
        ("MAX_WORKBOOK_SECONDS", 0, "did not open"),
    ],
)
def test_a_workbook_past_its_ration_is_refused(monkeypatch, limit, most, cause):
    monkeypatch.setattr(limits, limit, most)
    assert cause in str(refusal(workbook(S=ROWS, Notes=[["x"]])))


def test_entities_in_a_workbook_are_not_expanded():
    def declare(xml):
        return b'<!DOCTYPE w [<!ENTITY e "5">]>' + xml.replace(b"<v>5</v>", b"<v>&e;</v>")

    with_error = workbook(S=[*ROWS, (None, None, None, "#N/A")])
    for data in (workbook(S=ROWS), with_error):
        assert refusal(edited(data, SHEET, declare)).file == "orders.csv"


def test_a_damaged_workbook_is_called_damaged():
    data = workbook(S=ROWS)
    garbled = edited(data, "xl/workbook.xml", lambda xml: b"<workbook><sheets><sheet")
    for damaged in (data[: len(data) // 2], garbled, b"\xd0\xcf\x11\xe0" + bytes(600)):
        assert "damaged" in str(refusal(damaged))
