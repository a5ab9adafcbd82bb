"""Blocked positions, widths, pins, labels and metres, from the flags to the exports."""

import csv

import pytest

from tests.lines.commands.running import backwards_wave, refusal, run, write

LABELS = "A01..A03,B03..B01"


@pytest.fixture
def wave(tmp_path):
    """With positions 3 and 6 blocked, the only layout is W on 1 and 2, P on 4 and Q on 5."""
    orders = write(tmp_path, "orders.csv", "order,sku,qty\nB1,W,1\nB1,Q,2\nB2,P,3\n")
    skus = "sku,positions_needed,pinned_position\nW,2,\nP,,B03\nQ,,5\n"
    return orders, "--skus", write(tmp_path, "skus.csv", skus), "--labels", LABELS


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("blocked", ["3,6", "A03,b1"])
def test_a_plan_keeps_blocks_pins_and_widths(wave, blocked):
    data = run("plan", *wave, "--blocked", blocked, "--position-metres", 1.5, "--json").data
    assert data["layout"] == ["W", None, None, "P", "Q", None]
    assert (data["reserved"], data["blocked"]) == ([{"position": 2, "sku": "W"}], [3, 6])
    assert data["labels"] == ["A01", "A02", "A03", "B03", "B02", "B01"]
    # B2 ends on 4. B1 then takes Q on 5, and W on 1, a step past the ring's end.
    assert (data["distance"], data["distance_metres"]) == (7, 10.5)


def test_reports_speak_in_labels_and_metres(wave):
    printed = run("simulate", *wave, "--blocked", "3,6", "--position-metres", 100, "--pickers", 1)
    # On the fixed list B1 ends on 5, and B2 on 4 a lap later: 10 positions.
    assert printed.row("Distance walked") == ["1.0", "km", "700", "m"]
    assert printed.row("Team's walk")[:2] == ["1.0", "km"]
    assert "Blocked: A03 and B01.\nReserved: A02 for W." in printed.out
    printed = run("plan", *wave, "--blocked", "3,6", "--position-metres", 2)
    assert printed.row("Distance walked") == ["20", "m", "14", "m"]


def test_a_workbook_shows_the_line_and_imports_again_with_no_flags(wave, tmp_path):
    book, picks = tmp_path / "plan.xlsx", tmp_path / "picks.csv"
    made = run("plan", *wave, "--blocked", "3,6", "--output", book, "--json").data
    again = run("plan", book, "--layout", book, "--skus", book, "--json", "--output", picks).data
    for key in ("layout", "reserved", "blocked", "labels", "distance"):
        assert again[key] == made[key]
    assert [row["position"] for row in rows(picks)] == ["B03", "B02", "A01"]
    arranged = run("plan", book, "--layout", book, "--arrange", "exact", "--json").data
    assert arranged["layout"] == made["layout"]  # so the pins came along too


def test_todays_layout_on_a_blocked_position_is_refused_until_auto_mends_it(tmp_path):
    flags = *backwards_wave(tmp_path), "--locations", 5, "--blocked", 2
    assert "SKU B stands on position 2, which is blocked" in refusal("plan", *flags)
    data = run("plan", *flags, "--arrange", "auto", "--iterations", 3, "--json").data
    assert (data["layout"][1], data["baseline"]["layout"][1]) == (None, "B")


def test_labels_in_doubt_name_the_flag_that_settles_it(tmp_path):
    orders = backwards_wave(tmp_path)[0]
    layout = write(tmp_path, "labels.csv", "position,sku\nA1,A\nA2,B\nB2,C\nB1,D\n")
    flags = orders, "--layout", layout, "--json"
    assert "Use --position-order natural or --position-order listed." in refusal("plan", *flags)
    assert run("plan", *flags, "--position-order", "natural").data["layout"] == list("ABDC")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--blocked", "C9"), "--blocked: 'C9' is not a position. Give one of the line's labels"),
        (("--blocked", "4"), "SKU P is pinned to position B03, which is blocked"),
        (("--blocked", "1..3"), "need 4 positions"),
        (("--locations", 7), "There are 6 labels, and the line has 7 positions"),
        (("--position-metres", 0), "--position-metres must be above 0"),
        (("--position-metres", "nan"), "--position-metres must be above 0"),
        (("--arrange", "rsc"), "The method rsc cannot honour"),
    ],
)
def test_what_cannot_be_met_is_refused(wave, flags, message):
    assert message in refusal("plan", *wave, *flags)


def test_allocation_blocks_every_line_or_one(wave, tmp_path):
    flags = *wave, "--lines", "6,6", "--balance", 0.4, "--iterations", 2
    sheet = tmp_path / "day.csv"
    data = run("allocate", *flags, "--blocked", "3,2:B03", "--json", "--output", sheet).data
    first, second = data["waves"]
    assert (first["blocked"], second["blocked"]) == ([3], [3, 4])
    assert first["layout"][3] == "P"
    assert {row["sku"]: row["pinned_position"] for row in rows(sheet)} == {
        "W": "",
        "P": "B03",
        "Q": "B02",
    }
    assert "--blocked names line '3'" in refusal("allocate", *flags, "--blocked", "3:1")
