import csv
import io

import openpyxl
import pytest

from lines.files import read_wave, write_build_sheet, write_plan, write_template
from optimisation import Demand, Options, Problem, Sku, plan
from tests.lines.files.samples import source

DEMAND = Demand.from_lines(
    [("B1", "007", 3), ("B1", "=cmd", 4), ("B2", "007", 5), ("B3", "1E5", 6)]
)
SKUS = (Sku("007", "Tee", "Red", "08"), Sku("=cmd", "-", "Crème"), Sku("1E5"))
LAYOUT = ("=cmd", "007", "1E5", "007", None)

both_formats = pytest.mark.parametrize("form", ["csv", "xlsx"])


@pytest.fixture(scope="module")
def listed():
    return plan(Problem(DEMAND, LAYOUT, skus=SKUS), Options(sequence="fixed"))


def table(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


def test_the_plan_lists_its_picks_in_walking_order(listed):
    # B1 ends on 2, so B2 takes 007 from its second position; B3 is then round the ring.
    assert [row[:5] for row in table(write_plan(DEMAND, listed, SKUS, "csv"))] == [
        ["task", "order", "position", "sku", "quantity"],
        ["1", "B1", "1", "'=cmd", "4"],
        ["1", "B1", "2", "007", "3"],
        ["2", "B2", "4", "007", "5"],
        ["3", "B3", "3", "1E5", "6"],
    ]


def test_a_paired_plan_gives_each_order_its_carton():
    paired = plan(Problem(DEMAND, LAYOUT), Options(pairs=True, iterations=5))
    header, *rows = table(write_plan(DEMAND, paired, SKUS, "csv"))
    assert header[:3] == ["task", "order", "carton"]
    pair = next(task.orders for task in paired.sequence if len(task.orders) == 2)
    assert {(row[1], row[2]) for row in rows if row[1] in pair} == {(pair[0], "A"), (pair[1], "B")}


def test_the_build_sheet_stocks_each_position_for_its_own_picks(listed):
    stock = [(row[0], *row[-2:]) for row in table(write_build_sheet(listed, SKUS, "csv"))[1:]]
    assert stock == [
        ("1", "4", "1"),
        ("2", "3", "1"),
        ("3", "6", "1"),
        ("4", "5", "1"),
        ("5", "0", "0"),
    ]


def test_the_summary_sets_the_plan_beside_the_fixed_list(listed):
    book = openpyxl.load_workbook(io.BytesIO(write_plan(DEMAND, listed, SKUS, "xlsx")))
    assert book.sheetnames == ["Picks", "Summary", "Layout"]
    # 2 steps for B1, 2 for B2 and 4 for B3.
    assert list(book["Summary"].values)[1:3] == [
        ("Distance (positions walked)", 8, 8),
        ("Cycles", 2, 2),
    ]


@both_formats
def test_the_plan_imports_again_as_orders(listed, form):
    again = read_wave(source(write_plan(DEMAND, listed, SKUS, form)))
    assert sorted(again.demand.lines()) == sorted(DEMAND.lines())
    assert (set(again.skus), again.warnings) == (set(SKUS), ())


def test_the_workbook_imports_again_as_all_three_files(listed):
    book = source(write_plan(DEMAND, listed, SKUS, "xlsx"))
    again = read_wave(book, book, book)
    assert (again.layout, set(again.skus), again.warnings) == (LAYOUT, set(SKUS), ())


@both_formats
def test_the_build_sheet_imports_again_with_the_size_of_its_ring(listed, form):
    sheet = source(write_build_sheet(listed, SKUS, form))
    again = read_wave(source("order,sku,qty\nB1,007,1"), sheet, sheet)
    assert (again.layout, set(again.skus)) == (LAYOUT, set(SKUS))


@both_formats
def test_the_templates_make_a_wave_that_keeps_the_rule(form):
    wave = read_wave(*(source(write_template(kind, form)) for kind in ("orders", "skus", "layout")))
    assert wave.warnings == ()
    assert Problem(wave.demand, wave.layout, skus=wave.skus).violations(wave.layout) == ()
