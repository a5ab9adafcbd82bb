"""Labels, widths and pins in files."""

import pytest

from lines.files import Choices, FileError, preview, read_skus, read_wave
from optimisation import Sku
from optimisation.labels import Labels
from tests.lines.files.samples import ORDERS, source

LINE = Labels.parse("A01..A02,B02..B01")


def read(layout=None, skus=None, order="", **settings):
    return read_wave(
        source(ORDERS),
        skus and source(skus, "skus.csv"),
        layout and source(layout, "layout.csv"),
        choices={"layout": Choices(position_order=order)},
        **settings,
    )


@pytest.mark.parametrize("rows", ["b1,007\nA02,1E5", "4,007\n2,1E5", "B01,007\n2,1E5"])
def test_the_lines_labels_and_numbers_both_name_positions(rows):
    reading = read(f"position,sku\n{rows}", labels=LINE)
    assert (reading.layout, reading.labels) == ((None, "1E5", None, "007"), LINE)


def test_labels_that_are_numbers_come_first_unless_the_file_is_plainly_numbered():
    labels = Labels.parse("2,4,6")
    assert read("position,sku\n2,007\n6,1E5", labels=labels).layout == ("007", None, "1E5")
    assert read("position,sku\n1,007\n2,1E5", labels=labels).layout == ("007", "1E5", None)


def test_a_label_that_the_line_lacks_is_refused():
    with pytest.raises(FileError, match=r'row 3.*"C01" is not a position.*A01 to B01'):
        read("position,sku\nA01,007\nC01,1E5", labels=LINE)


@pytest.mark.parametrize("names", [("A9", "A10", "B1"), ("1001", "1002", "1003")])
def test_a_file_in_natural_order_gives_its_own_labels(names):
    reading = read("position,sku\n{},007\n{},\n{},1E5".format(*names))
    assert (reading.layout, reading.labels.names) == (("007", None, "1E5"), names)
    assert not reading.warnings


def test_a_file_in_another_order_raises_a_question():
    text = "position,sku\nA1,007\nB2,1E5\nB1,"
    with pytest.raises(FileError, match=r'row 3.*"B2" is listed before "B1"') as caught:
        read(text)
    assert caught.value.question.key == "position_order"
    assert preview(source(text), "layout").error.question.open
    assert preview(source(text), "layout", labels=Labels.parse("A1,B2,B1")).error is None
    assert read(text, order="listed").layout == ("007", "1E5", None)
    assert read(text, order="natural").layout == ("007", None, "1E5")


def test_a_walking_order_settles_the_question():
    reading = read("position,sku,Walking order\nA1,007,30\nB2,1E5,10\nB1,,20")
    assert reading.labels.names == ("B2", "B1", "A1")
    with pytest.raises(FileError, match='"B2" needs a whole number of its own'):
        read("position,sku,Walking order\nA1,007,1\nB2,1E5,1")


def test_labels_that_leave_positions_out_are_not_guessed_at():
    text = "position,sku\nA1,007\nA4,1E5"
    assert '"A4" is taken to be next to "A1"' in read(text).warnings[0]
    with pytest.raises(FileError, match="labels 2 positions, and the line has 4"):
        read(text, locations=4)


def test_widths_and_pins_are_read_for_the_waves_skus_alone():
    skus = "sku,Positions needed,pinned_position\n007,2.0,B02\n1E5,,4\nother,3,Z9"
    assert read(skus=skus, labels=LINE).skus == (
        Sku("007", positions_needed=2, pinned_position=3),
        Sku("1E5", pinned_position=4),
    )
    catalogue = read_skus(source(skus))
    assert catalogue.pins == {"007": "B02", "1E5": "4", "other": "Z9"}
    assert [sku.positions_needed for sku in catalogue.skus] == [2, 1, 3]


def test_a_pin_may_use_the_layout_files_labels():
    reading = read("position,sku\nA1,007\nA2,1E5", "sku,pinned_position\n1E5,A2")
    assert reading.skus[1].pinned_position == 2


def test_columns_called_width_or_position_stay_ignored():
    orders = source("order,sku,quantity,width,position\nB1,A,1,35,7")
    reading = read_wave(orders, source("sku,style,width,position\nA,Tee,35,7"))
    assert reading.skus == (Sku("A", "Tee"),)
    assert not any("position" in question.key for question in preview(orders, "orders").questions)


def test_an_orders_file_may_give_them_and_the_sku_file_overrules_it():
    orders = source("order,sku,quantity,positions_needed\nB1,A,1,2\nB2,A,1,2\nB2,B,1,2")
    reading = read_wave(orders, source("sku,positions_needed\nB,1"))
    assert [sku.positions_needed for sku in reading.skus] == [2, 1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("007,0,", 'cannot need "0" positions'),
        ("007,1.5,", 'cannot need "1.5" positions'),
        ("007,#N/A,", "spreadsheet error"),
        ("007,,A01", '"A01" is not a position.*give the line\'s labels'),
        ("007,,0", '"0" is not a position'),
        ("007,,1\n007,,2", 'pinned position "2" here, and "1" in row 2'),
    ],
)
def test_a_bad_width_or_pin_is_refused_where_it_stands(rows, message):
    with pytest.raises(FileError, match=f"skus.csv, row [23], column .*{message}"):
        read(skus=f"sku,positions_needed,pinned_position\n{rows}")


def test_blocked_positions_are_marked_plainly():
    assert read("position,sku,position blocked\n1,007,\n2,,Yes\n3,1E5,no").blocked == (2,)
    with pytest.raises(FileError, match=r'row 2.*not "pillar"'):
        read("position,sku,position blocked\n1,007,pillar\n3,1E5,")
