import pytest

from lines.files import FileError, read_wave
from tests.lines.files.samples import ORDERS, source


def layout(rows, **settings):
    placed = source("Slot,Item code\n" + rows, "layout.csv")
    return read_wave(source(ORDERS), layout=placed, **settings).layout


def refusal(rows, **settings):
    with pytest.raises(FileError) as caught:
        layout(rows, **settings)
    return caught.value


def test_positions_may_come_in_any_order_with_gaps_and_duplicates():
    assert layout("4,007\n01,1E5\n2.0,007\n4,007\n5,empty\n6,") == (
        *("1E5", "007", None),
        *("007", None, None),
    )


def test_the_layout_is_fitted_to_the_line():
    assert layout("1,007\n2,1E5", locations=3) == ("007", "1E5", None)
    assert layout("1,007\n2,1E5\n3,", locations=2) == ("007", "1E5")


def test_two_skus_on_one_position_are_named_with_both_rows():
    assert str(refusal("1,007\n1,1E5")) == (
        'layout.csv, row 3, column "Slot": Position 1 holds SKU "1E5" here, and SKU "007" in '
        "row 2. A position holds one SKU: move one of them."
    )


@pytest.mark.parametrize("position", ["0", "-1", "501", "1.5", "A01", "", "1E99"])
def test_a_bad_position_is_refused(position):
    error = refusal(f"1,007\n{position},1E5")
    assert (error.file, error.row, error.field) == ("layout.csv", 3, "position")


def test_an_ordered_sku_without_a_position_is_named_where_it_is_ordered():
    error = refusal("1,007")
    assert (error.file, error.row) == ("orders.csv", 3)
    assert 'SKU "1E5" is ordered, but missing from the layout in layout.csv.' in str(error)


def test_a_sku_beyond_the_end_of_the_line_is_refused():
    error = refusal("1,007\n3,1E5", locations=2)
    assert (error.file, error.row) == ("layout.csv", 3)
    assert "the line has 2 positions" in str(error)


def test_more_skus_than_positions_are_refused():
    with pytest.raises(FileError, match="row 3: The wave has 2 SKUs and the line has 1 position"):
        read_wave(source(ORDERS), locations=1)


def test_without_a_line_any_number_of_skus_is_read():
    text = "order,sku,qty\n" + "".join(f"B1,S{n},1\n" for n in range(1000))
    assert len(read_wave(source(text)).skus) == 1000


def test_labels_that_would_make_a_long_empty_ring_bring_a_warning():
    reading = read_wave(source(ORDERS), layout=source("bin,sku\n101,007\n102,1E5"))
    assert "The positions run to 102, and most are not listed" in reading.warnings[0]
