import pytest

from lines.files import ALL_WAVES
from lines.files.readers import orders
from tests.lines.files.samples import LINES, ORDERS, lines, read, refusal


def with_quantities(*cells):
    return "order;sku;qty\n" + "".join(f"B{n};A;{cell}\n" for n, cell in enumerate(cells))


def quantities(*cells, **choices):
    return [units for _, _, units in lines(with_quantities(*cells), **choices)]


@pytest.mark.parametrize(
    "cell",
    [
        *("1200", "+1200", "01200", "1200.00", "1200,00", "1200.000", "1.200E+03"),
        *("1 200", "1\u00a0200", "1\u202f200,0", "1'200", "1,200.00", "1.200,00"),
        "\uff11\uff12\uff10\uff10",
    ],
)
def test_a_quantity_is_read_as_people_write_it(cell):
    assert quantities(cell) == [1200]


def test_a_separator_that_may_be_either_is_a_question():
    error = refusal(with_quantities("5", "1,200"))
    assert (error.row, error.question.key) == (3, "decimal")
    assert '"1,200" could mean 1200 or 1.2' in str(error)
    assert quantities("3,000", decimal="point") == [3000]
    assert quantities("3,000", decimal="comma") == [3]


def test_other_rows_can_prove_the_decimal_mark():
    assert quantities("3,000", "2.00") == [3000, 2]
    assert quantities("3,000", "2,00") == [3, 2]
    assert refusal(with_quantities("3,000", "2,00", "2.00")).question.key == "decimal"


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("2.5", "not a whole number"),
        ("0,5", "not a whole number"),
        ("", "blank"),
        ("#REF!", "spreadsheet error"),
        ("1000000001", "above 1,000,000,000"),
        ("9E99", "above"),
        *((text, "not a quantity") for text in ("six", "NaN", "inf", "1 2", "1_000", "--3", ".")),
    ],
)
def test_a_bad_quantity_is_named_by_file_row_and_column(cell, cause):
    error = refusal(with_quantities("1", cell))
    assert str(error).startswith('orders.csv, row 3, column "qty": ')
    assert cause in str(error)
    assert (error.file, error.row, error.field) == ("orders.csv", 3, "quantity")


def test_repeated_rows_add_up():
    assert lines(ORDERS + "B1,007,4")[0] == ("B1", "007", 7)


def test_rows_that_add_up_past_the_limit_are_refused():
    assert refusal("order,sku,qty\nB1,A,600000000\nB1,A,600000000").row == 3


def test_zero_and_negative_rows_are_left_out_with_a_warning():
    reading = read(with_quantities("2", "0", "-1", "(3)", "4-"))
    assert list(reading.demand.lines()) == [("B0", "A", 2)]
    assert reading.warnings == (
        "orders.csv: Left out 4 rows with a zero or negative quantity: rows 3, 4, 5 and 6.",
    )


def test_a_file_with_nothing_to_pick_is_refused():
    assert "nothing to pick" in str(refusal(with_quantities("0", "-2")))


@pytest.mark.parametrize(
    ("row", "field", "cause"),
    [
        (",A,1", "order", "blank"),
        (",,7", "order", "blank"),
        ("B3", "quantity", "blank"),
        ("B3,#N/A,1", "sku", "spreadsheet error"),
        (f"B3,{'x' * 101},1", "sku", "at most 100"),
        ("B3,A\0B,1", "sku", "control character"),
        ("B\x1b[2J,A,1", "order", "control character"),
    ],
)
def test_a_bad_row_is_refused_in_printable_words(row, field, cause):
    error = refusal(ORDERS + row)
    assert (error.row, error.field) == (5, field)
    assert cause in str(error)
    assert str(error).isprintable()


def test_a_code_that_a_spreadsheet_rounded_brings_a_warning():
    assert "Row 5 has the SKU code 6.00123E+12" in read(ORDERS + "B3,6.00123E+12,1").warnings[0]


@pytest.mark.parametrize(
    "row",
    ["Total,,1208", ",Grand total:,9", ",,1208", "Total,2 SKUs,1208", "(3 rows affected)", "```"],
)
def test_a_total_or_footer_is_left_out_with_a_warning(row):
    reading = read(ORDERS + row)
    assert list(reading.demand.lines()) == LINES
    assert reading.warnings == ("orders.csv: Left out as a total or a footer: row 5.",)


def test_subtotals_are_left_out():
    assert lines(ORDERS.replace("B2", "B1,Total,1203\nB2") + "B2 Total,,5\n,,1208") == LINES


def test_a_code_that_only_sounds_like_a_total_is_kept():
    assert lines(ORDERS + "Total Sports,Total,4")[-1] == ("Total Sports", "Total", 4)


WAVES = "wave,{},sku,qty\nW1,B1,A,1\nW2,B1,A,2\nW2,B2,C,4\n"


@pytest.mark.parametrize("header", ["order", "branch"])
def test_several_waves_are_a_question(header):
    text = WAVES.format(header)
    assert [option.value for option in refusal(text).question.options] == ["W1", "W2", ALL_WAVES]
    assert lines(text, wave="W2") == [("B1", "A", 2), ("B2", "C", 4)]
    assert lines(text, wave=ALL_WAVES) == [("B1", "A", 3), ("B2", "C", 4)]
    assert 'not "W3"' in str(refusal(text, wave="W3"))


def test_waves_that_split_order_numbers_are_read_as_one_with_a_warning():
    reading = read(WAVES.format("order number"))
    assert reading.demand.units == 7
    assert "all are read as one" in reading.warnings[0]
    assert refusal(WAVES.format("order number").replace("W2,B1", "W2,B3")).question.key == "wave"


def test_a_wave_cannot_be_chosen_where_rows_do_not_name_theirs():
    assert "no wave column" in str(refusal(ORDERS, wave="W1"))
    assert refusal(WAVES.format("order") + ",B3,A,1", wave="W1").row == 5


def test_too_many_orders_are_refused(monkeypatch):
    monkeypatch.setattr(orders, "MAX_ORDERS", 2)
    assert lines(ORDERS) == LINES
    assert "at most 2 orders" in str(refusal(ORDERS + "B3,007,1"))
