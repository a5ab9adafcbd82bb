import csv
from datetime import date

import pytest

from lines.files import Choices, Source, read_wave
from tests.lines.commands.running import refusal, run, write


@pytest.fixture
def backlog(tmp_path):
    """Six orders want A and B, and six want C and D. A wave of two takes a picker 119 minutes."""
    rows = [f"{skus}{n},{sku},1\n" for skus in ("AB", "CD") for n in range(6) for sku in skus]
    orders = write(tmp_path, "orders.csv", "order,sku,qty\n" + "".join(rows))
    times = "--pick-seconds", 595, "--carton-seconds", 0, "--walk-seconds", 0.05
    centre = "--lines", "2,2", "--pickers", 1, "--start", "2027-01-08T06:00"
    return "schedule", orders, *times, *centre, "--iterations", 5


def dated(tmp_path, *rows):
    return "--skus", write(tmp_path, "skus.csv", "\n".join(["sku,style,received,Due date", *rows]))


def sets(data):
    return ["".join(sorted(wave["skus"])) for wave in data["waves"]]


def test_the_json_has_each_waves_line_team_and_local_times(backlog):
    data = run(*backlog, "--build-minutes", 45, "--json").data
    first, second = data["waves"]
    assert sorted(sets(data)) == ["AB", "CD"]
    assert (first["build_start"], first["start"]) == ("2027-01-08T06:00", "2027-01-08T06:45")
    assert (second["line"], second["pickers"], second["start"]) == (2, 1, first["end"])
    # On a ring of two, 24 picks take 24 steps.
    assert (data["distance"], data["cartons"], data["late"]) == (24, 12, [])
    assert data["picker_hours"] == pytest.approx(24 * 595 / 3600, rel=0.1)
    assert data["baseline"]["cartons"] == 24


def test_the_report_compares_it_with_the_usual_practice(backlog):
    printed = run(*backlog)
    assert printed.row("Cartons") == ["24", "12"]
    assert printed.row("1 ")[:9] == ["1", "2", "1", "08", "Jan", "06:00", "08", "Jan", "07:00"]
    assert "no SKU is late" in printed.out


def test_shifts_have_days_breaks_and_pickers_of_their_own(backlog):
    shifts = "--shift", "Sat 08:00-20:00 break 08:30-10:00 pickers 2", "--shift", "Mon 06:00-14:00"
    first = run(*backlog, *shifts, "--json").data["waves"][0]
    assert (first["build_start"], first["start"]) == ("2027-01-09T08:00", "2027-01-09T10:30")
    assert first["pickers"] == 2


def test_only_a_time_that_the_clock_shows_twice_has_its_offset(backlog):
    night = "--shift", "22:00-06:00", "--time-zone", "Europe/Berlin", "--start", "2027-10-31T01:30"
    first = run(*backlog, *night, "--build-minutes", 120, "--json").data["waves"][0]
    assert (first["build_start"], first["start"]) == ("2027-10-31T01:30", "2027-10-31T02:30+01:00")


def test_a_due_date_comes_before_the_age_limit_and_lateness_is_a_warning(backlog, tmp_path):
    # 13/01 proves that the day comes first, in both columns.
    skus = dated(tmp_path, "A,,09/01/2027,13/01/2027", "C,,,07/01/2027", "D,,01/01/2027,")
    printed = run(*backlog, *skus, "--json")
    late = {sku["sku"]: sku["due"] for sku in printed.data["late"]}
    assert late == {"C": "2027-01-07", "D": "2027-01-06"}
    assert "will be late" in printed.err
    assert printed.data["waves"][-1]["build_start"] == "2027-01-09T06:00"
    assert "C, due 2027-01-07: 1 day late in wave 1" in run(*backlog, *skus).out
    assert len(run(*backlog, *skus, "--age-limit", "none", "--json").data["late"]) == 1


def test_only_a_schedule_reads_due_dates(backlog, tmp_path):
    skus = dated(tmp_path, "A,,2027-01-04,soon")
    assert "soon" in refusal(*backlog, *skus)
    assert run(*backlog, *skus, "--column", "due=", "--json").data["waves"]
    assert run("allocate", backlog[1], *skus, "--lines", 4, "--iterations", 1, "--json").data


def test_the_wishes_and_the_mode_reach_the_search(backlog, tmp_path):
    skus = *dated(tmp_path, "A,Tee,2027-01-07,", "C,Tee,2027-01-07,"), "--no-colour-rule"
    for wish in (["--keep-together", "style"], ["--oldest-first"]):
        assert sorted(sets(run(*backlog, *skus, *wish, "--json").data)) == ["AC", "BD"]
    assert run(*backlog, "--batch", 6, "--json").data["distance"] == 4
    assert sorted(sets(run(*backlog, "--blocked", "1", "--json").data)) == list("ABCD")


def test_the_export_imports_again(backlog, tmp_path):
    skus = dated(tmp_path, "A,Tee,2027-01-07,2027-01-20")
    for name in ("week.csv", "week.xlsx"):
        data = run(*backlog, *skus, "--json", "--output", tmp_path / name).data
    rows = list(csv.DictReader((tmp_path / "week.csv").read_text().splitlines()))
    assert [row["sku"] for row in rows] == [sku for wave in data["waves"] for sku in wave["layout"]]
    assert {(row["units to stock"], row["status"]) for row in rows} == {("6", "scheduled")}
    book = Source("week.xlsx", (tmp_path / "week.xlsx").read_bytes())
    choices = {"orders": Choices(sheet="Orders", wave="all"), "skus": Choices(sheet="Schedule")}
    again = read_wave(book, book, choices=choices, due=True)
    assert (again.demand.picks, again.due) == (24, {"A": date(2027, 1, 20)})


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--shift", "early"), "--shift 'early': 'early' is no day"),
        (("--time-zone", "Berlin"), "'Berlin' is not a time zone"),
        (("--pickers", 0), "--pickers must be a whole number from 1"),
        (("--line-pickers", 51), "--line-pickers must be a whole number from 1 to 50"),
        (("--build-minutes", -5), "--build-minutes must be"),
        (("--carton-price", "nan"), "--carton-price must be"),
        (("--start", "Monday"), "give a time like"),
        (("--start", "0001-01-01"), "--start must be a date and time from 1980"),
        (("--lines", "0"), "The size of line 1"),
    ],
)
def test_a_wrong_flag_is_named(backlog, flags, message):
    assert message in refusal(*backlog, *flags)
