import codecs

import pytest

from lines.files.formats import delimited
from lines.files.tables import opening
from tests.lines.files.samples import LINES, ORDERS, lines, read, refusal

SAVED_OTHERWISE = {
    "semicolons": ORDERS.replace(",", ";"),
    "tabs": ORDERS.replace(",", "\t"),
    "pipes": ORDERS.replace(",", "|"),
    "sep line": "sep=~\r\n" + ORDERS.replace(",", "~"),
    "utf-8 mark": ORDERS.encode("utf-8-sig"),
    "utf-16": ORDERS.replace(",", "\t").encode("utf-16"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + ORDERS.encode("utf-16-be"),
    "utf-16 unmarked": ORDERS.encode("utf-16-le"),
    "utf-32": ORDERS.encode("utf-32"),
    "windows line ends": ORDERS.replace("\n", "\r\n") + "\x1a",
    "old mac line ends": ORDERS.replace("\n", "\r"),
    "title": "Wave 12; printed by stores, north\n\nBranch,Cape Town\n" + ORDERS,
    "empty rows": ORDERS.replace("\n", "\n\n , ,\n"),
    "trailing separators": ORDERS.replace("\n", ",\n"),
    "trailing separators below the header": ORDERS.replace("\n", ",,\n").replace("y,,", "y"),
    "padding": ORDERS.replace(",", " \u00a0, ").replace("B2", "B2\0\0"),
    "quotes": '"order", "sku" ,"quantity"\n"B1","007","3"\n"B1","1E5","1200"\nB2,"007",5',
    "text formulas": ORDERS.replace("007", '="007"', 1).replace(",007", ',"=""007"""'),
    "repeated header": ORDERS.replace("B2", "order,sku,quantity\nB2"),
    "other order of columns": "qty,note,sku,order\n3,,007,B1\n1200,x,1E5,B1\n5,,007,B2",
    "note of two lines": 'order,sku,qty,note\nB1,007,3,"a\nb, c"\nB1,1E5,1200,\nB2,007,5,',
    "commas within semicolons": "order;sku;qty;note\nB1;007;3,00;a,b,c,d\nB1;1E5;1200\nB2;007;5,0",
}


@pytest.mark.parametrize("form", SAVED_OTHERWISE)
def test_a_file_reads_alike_however_it_was_saved(form):
    assert lines(SAVED_OTHERWISE[form]) == LINES


def test_a_western_code_page_is_read_with_a_warning_that_shows_the_guess():
    reading = read(ORDERS.replace("B2", "Crème").encode("cp1252"))
    assert reading.demand.orders == ("B1", "Crème")
    assert 'row 4 has "Crème"' in reading.warnings[0]


@pytest.mark.parametrize(("page", "name"), [("cp1251", "Москва"), ("cp932", "東京店")])
def test_another_script_is_asked_for_by_showing_each_reading(page, name):
    data = ORDERS.replace("B2", name).encode(page)
    error = refusal(data)
    assert error.row == 4
    assert dict(error.question.options)[page].endswith(name)
    assert read(data, encoding=page).demand.orders == ("B1", name)


def test_one_stray_byte_does_not_garble_the_rest_of_a_utf8_file():
    assert refusal(ORDERS.replace("B1", "Bé").encode().replace(b"B2", b"B\xe9")).row == 4


def test_spellings_that_look_alike_are_one_code():
    text = "order,sku,qty\nSo Café,A,1\nSo\u00a0Cafe\u0301,A,2"
    assert lines(text) == [("So Café", "A", 3)]


@pytest.mark.parametrize("empty", [b"", b"\n \n", codecs.BOM_UTF8, b",,\n,,\n"])
def test_an_empty_file_is_called_empty(empty):
    assert str(refusal(empty)).startswith("orders.csv: The file is empty.")


def test_a_header_alone_is_refused():
    assert "no rows below the header" in str(refusal("order,sku,quantity\n"))


@pytest.mark.parametrize("other", [b"%PDF-1.7", b"<html><table>", b'[{"order": 1}]', b"\1\2" * 99])
def test_other_formats_are_told_from_csv(other):
    assert "not a CSV file or a workbook" in str(refusal(other))


@pytest.mark.parametrize("ending", ["", '"'])
def test_an_open_quotation_mark_cannot_swallow_rows(ending):
    error = refusal(f'order,sku,qty,note\nB1,A,1,"big\nB2,A,1,\nB3,A,1,12{ending}\n')
    assert (error.row, "quotation mark" in str(error)) == (2, True)


@pytest.mark.parametrize(
    "text",
    [
        "order,sku,qty\nB1,A,2\nB2,A,1,200\n",
        "order,sku,qty,\nB1,A,2,\nB2,A,1,200,\n",
        "order,sku,qty,note\nB1,A,2,\nB2,A,1,200,\nB3,A,1,\n",
    ],
)
def test_a_number_split_by_the_separator_is_not_read_as_its_first_part(text):
    error = refusal(text)
    assert (error.row, "more cells than the header" in str(error)) == (3, True)


def test_a_file_past_the_size_limit_is_refused(monkeypatch):
    monkeypatch.setattr(opening, "MAX_UPLOAD_BYTES", len(ORDERS))
    assert lines(ORDERS) == LINES
    assert "larger than" in str(refusal(ORDERS + "\n"))


def test_a_file_past_the_row_limit_is_refused(monkeypatch):
    monkeypatch.setattr(opening, "MAX_ROWS", 3)
    assert lines(ORDERS) == LINES
    assert "more than Pickweb reads" in str(refusal(ORDERS + "B3,007,1"))


@pytest.mark.parametrize(("limit", "most"), [("MAX_CELLS", 11), ("MAX_COLUMNS", 2)])
def test_a_file_with_too_many_cells_is_refused(monkeypatch, limit, most):
    monkeypatch.setattr(delimited, limit, most)
    assert "more than Pickweb reads" in str(refusal(ORDERS))


def test_an_endless_cell_is_refused_by_its_row():
    assert refusal(ORDERS + "B3," + "x" * 200_000).row == 5


def test_short_rows_under_a_vast_header_count_at_its_width():
    header = "branch," + ",".join(f"S{n}" for n in range(16_000))
    assert "more than Pickweb reads" in str(refusal(header + "\nB1,1,1" * 400))
