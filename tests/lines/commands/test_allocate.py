import csv
from datetime import date

import pytest

from lines.files import Source, read_skus
from tests.lines.commands.running import refusal, run, write


@pytest.fixture
def day(tmp_path):
    """Six orders want A and B, and six want C and D."""
    rows = [f"{skus}{n},{sku},1\n" for skus in ("AB", "CD") for n in range(6) for sku in skus]
    orders = write(tmp_path, "orders.csv", "order,sku,qty\n" + "".join(rows))
    return "allocate", orders, "--iterations", 200


@pytest.fixture
def aged(tmp_path):
    dates = "sku,style,received\nA,Tee,01/03/2024\nB,,02/03/2024\nC,,03/03/2024\nD,,09/03/2024"
    return "--skus", write(tmp_path, "skus.csv", dates), "--today", "2024-03-10"


def test_each_sku_goes_to_one_line(day):
    data = run(*day, "--lines", "2,2", "--json").data
    assert sorted(sku for wave in data["waves"] for sku in wave["skus"]) == list("ABCD")
    assert [wave["picks"] for wave in data["waves"]] == [12, 12]
    # On a ring of two, 24 picks take at least 24 steps.
    assert data["distance"] == sum(wave["distance"] for wave in data["waves"]) == 24
    assert data["baseline"]["distance"] >= 24


def test_the_report_compares_with_dealing_by_density(day):
    printed = run(*day, "--lines", "2,2")
    assert "Dealt by density" in printed.out
    assert printed.row("Distance (positions)")[1] == "24"


def test_what_does_not_fit_is_told_with_its_age(day, aged):
    assert "--date-order day-first" in refusal(*day, *aged, "--lines", "2")
    printed = run(*day, *aged, "--lines", "2", "--date-order", "day-first")
    assert "  C, 7 days old, overdue\n  D, 1 day old\n" in printed.out
    assert "The lines hold 2 of the 4 SKUs" in printed.err
    patient = run(*day, *aged, "--lines", "2", "--date-order", "day-first", "--age-limit", 9)
    assert "overdue" not in patient.out


def test_the_written_table_gives_each_sku_its_line_and_imports_again(day, aged, tmp_path):
    out = tmp_path / "day.csv"
    run(*day, *aged, "--lines", "2", "--date-order", "day-first", "--output", out)
    rows = csv.DictReader(out.read_text().splitlines())
    assert [(row["sku"], row["line"], row["status"]) for row in rows] == [
        ("A", "1", "allocated"),
        ("B", "1", "allocated"),
        ("C", "", "overdue"),
        ("D", "", "left over"),
    ]
    again = read_skus(Source("day.csv", out.read_bytes()))
    assert (again.skus[0].style, again.received["D"]) == ("Tee", date(2024, 3, 9))


def test_each_line_of_the_workbook_can_be_planned(day, tmp_path):
    out = tmp_path / "day.xlsx"
    waves = run(*day, "--lines", "2,2", "--output", out, "--json").data["waves"]
    planned = run("plan", out, "--sheet", "Line 2", "--skus", out, "--json").data
    assert sorted(planned["layout"]) == sorted(waves[1]["skus"])
    assert planned["wave"]["picks"] == 12


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "required: --lines"),
        (["--lines", "56;56"], "like 56,56"),
        (["--lines", "2,0"], "size of line 2"),
        (["--lines", "2,2", "--balance", "10"], "--balance must be a share"),
        (["--lines", "2,2", "--today", "Monday"], "like 2024-01-31"),
    ],
)
def test_a_bad_flag_is_explained(day, flags, cause):
    assert cause in refusal(*day, *flags)
