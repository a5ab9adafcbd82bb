import pytest

from lines.files import read_wave
from tests.lines.files.samples import lines, read, refusal, source


@pytest.mark.parametrize(
    ("columns", "case", "each"),
    [
        ("UOM,Pack Size", "CASE,12", "EACH,12"),
        ("Unit,Units per case", "Cases,12", ","),
        ("Unit of Measure", "CS12", "pcs"),
        ("SU", "Box of 12", "ST"),
        ("UOM", "Dozen", "Nos"),
        ("UOM,Conversion Factor", "Sleeve,12", "Nos,1"),
    ],
)
def test_packs_are_multiplied_out(columns, case, each):
    reading = read(f"order,sku,qty,{columns}\nB1,A,2,{case}\nB1,A,5,{each}\n")
    assert list(reading.demand.lines()) == [("B1", "A", 2 * 12 + 5)]
    assert "are 24 units" in reading.warnings[0]


def test_mixed_units_without_a_size_are_a_question():
    text = "order,sku,qty,uom,holds\nB1,A,2,CASE,12\nB2,A,5,EACH,1\n"
    error = refusal(text)
    assert (error.row, error.question.key, '"CASE" and "EACH"' in str(error)) == (3, "units", True)
    assert read(text, units="as-written").demand.units == 7
    assert read(text, columns={"pack_size": "holds"}).demand.units == 29


def test_packs_of_no_known_size_bring_a_warning():
    reading = read("order,sku,qty,uom\nB1,A,2,CASE\nB1,B,5,EA\n")
    assert (reading.demand.units, '"CASE" are read as written' in reading.warnings[0]) == (7, True)


@pytest.mark.parametrize("columns", ["qty,pack,note", "pieces,pack,uom"])
def test_a_quantity_that_is_in_units_already_is_not_multiplied(columns):
    assert lines(f"order,sku,{columns}\nB1,A,24,12,CASE\n") == [("B1", "A", 24)]


def test_a_grid_may_be_in_cases():
    assert read("sku,uom,pack size,B1,B2\nA,CASE,6,1,2\nB,EA,6,3,\n").demand.units == 6 + 12 + 3


def test_the_sku_file_may_give_the_pack_size():
    orders = source("order,sku,qty,uom\nB1,A,2,CASE\nB1,A,5,EA\n")
    assert read_wave(orders, source("sku,style,case size\nA,Tee,12")).demand.units == 29
