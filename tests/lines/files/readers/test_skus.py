from datetime import date

import pytest

from lines.files import Choices, FileError, read_skus, read_wave
from optimisation import Sku
from tests.lines.files.samples import ORDERS, source


def received(*cells, **choices):
    text = "sku;date received\n" + "".join(f"S{n};{cell}\n" for n, cell in enumerate(cells))
    return list(read_skus(source(text), Choices(**choices)).received.values())


def test_attributes_that_a_file_does_not_give_stay_blank():
    reading = read_skus(source('Item,Style,Color\n007,"Tee\nshirt",Red\n008,,\n```'))
    assert reading.skus == (Sku("007", "Tee shirt", "Red"), Sku("008"))


def test_the_sku_file_overrules_the_orders_and_they_the_layout():
    reading = read_wave(
        source("order,sku,qty,style,colour\nB1,A,1,Tee,Red"),
        source("sku,style\nA,Polo\nUNUSED,Cap"),
        source("position,sku,colour,size\n1,A,Blue,M"),
    )
    assert reading.skus == (Sku("A", "Polo", "Red", "M"),)


def test_ordered_skus_that_the_file_lacks_bring_a_warning_that_spots_lost_zeros():
    reading = read_wave(source(ORDERS), source("sku,style\n7,Tee\n1E5,Cap", "skus.csv"))
    assert reading.warnings == (
        'skus.csv: 1 ordered SKU not listed here: "007". That file has "7": leading zeros and '
        "capitals count.",
    )


@pytest.mark.parametrize(
    ("row", "cause"), [("A,Blue", '"Blue" here, and "Red" in row 2'), ("B," + "x" * 201, "200")]
)
def test_a_bad_attribute_is_refused(row, cause):
    with pytest.raises(FileError, match=cause) as caught:
        read_skus(source(f"sku,colour\nA,Red\nA,RED\n{row}"))
    assert (caught.value.kind, caught.value.row, caught.value.field) == ("skus", 4, "colour")


@pytest.mark.parametrize(
    "cell",
    [
        *("2024-01-31", "2024/1/31", "20240131", "2024-01-31T08:00:00Z", "31/01/2024 7:18"),
        *("1/31/24", "31.01.2024", "31-Jan-24", "January 31st, 2024", "45322"),
    ],
)
def test_a_date_is_read_as_people_write_it(cell):
    assert received(cell, "") == [date(2024, 1, 31)]


def test_a_date_that_may_be_either_is_a_question():
    with pytest.raises(FileError, match="1 February 2024 or 2 January 2024"):
        received("01/02/2024")
    assert received("01/02/2024", date_order="month-first") == [date(2024, 1, 2)]
    assert received("01/02/2024", "13/02/2024")[0] == date(2024, 2, 1)


@pytest.mark.parametrize("cell", ["soon", "30/02/2024", "12", "1/2/3"])
def test_what_is_no_date_is_refused(cell):
    with pytest.raises(FileError, match=r"row 2.*not a date"):
        received(cell)


def test_a_sku_is_as_old_as_its_earliest_date():
    text = "order,sku,qty,received\nB1,A,1,2024-03-05\nB2,A,1,2024-03-01\nB3,A,1,2024-03-09"
    assert read_wave(source(text)).received == {"A": date(2024, 3, 1)}


def test_dates_that_are_not_needed_raise_no_question():
    text = "order,sku,qty,received\nB1,A,1,01/02/2024"
    assert read_wave(source(text), dates=False).received == {}


def test_an_error_in_the_sku_file_matters_only_for_a_sku_that_is_ordered():
    master = "sku,colour\n007,Red\n#REF!,#REF!\nOLD,#N/A\n1E5,Blue"
    reading = read_wave(source(ORDERS), source(master))
    assert [sku.colour for sku in reading.skus] == ["Red", "Blue"]
    assert "rows 3 and 4" in reading.warnings[0]
    with pytest.raises(FileError, match=r"row 5.*#N/A"):
        read_wave(source(ORDERS), source(master.replace("Blue", "#N/A")))
