import io
from datetime import UTC, datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lines.files import Tab, safe_file_name, trim, write_table, write_tabs
from lines.files.tables.codes import code_fault
from optimisation import InputError
from tests.lines.files.samples import ROWS, lines

AWKWARD = [
    *("007", "1E5", "3.50", "1,200", "2024-01-31", "TRUE", "Total", "order", "a;b|c", 'say "hi"'),
    *("=cmd|' /C calc'!A0", "+1", "-1", "@SUM(A1)", "'=quoted", "'plain", '="007"', "{=A1}"),
    *("<r><t>x</t></r>", "<r>&</r>", "_x0041_", "http://example.com", "Crème 東京 👕", "x" * 100),
]
codes = (
    st.text(st.sampled_from("'=\"+-@ ,;_x0<r>/\\") | st.characters(), min_size=1, max_size=12)
    .map(trim)
    .filter(lambda code: not code_fault(code, "sku"))
)


def round_trip(texts, form):
    wanted = [(text, texts[index - 1], 2**20 + index) for index, text in enumerate(texts)]
    assert lines(write_table("Picks", ROWS[0], wanted, form)) == wanted


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_awkward_text_survives_the_round_trip(form):
    round_trip(AWKWARD, form)


@pytest.mark.parametrize(("form", "examples"), [("csv", 150), ("xlsx", 15)])
def test_any_code_survives_the_round_trip(form, examples):
    @settings(max_examples=examples, deadline=None, derandomize=True, database=None)
    @given(st.lists(codes, min_size=1, max_size=30, unique=True))
    def check(texts):
        round_trip(texts, form)

    check()


def test_no_csv_cell_starts_a_formula():
    data = write_table(
        "", ["=head"], [["=1"], ["+1"], ["-1"], ["@A"], ["\t=1"], [" =1"], [-1]], "csv"
    )
    assert data == b"'=head\r\n'=1\r\n'+1\r\n'-1\r\n'@A\r\n'\t=1\r\n' =1\r\n-1\r\n"


def test_csv_is_marked_as_utf8_only_when_it_matters():
    assert write_table("", ["a"], [["é"]], "csv") == "a\r\né\r\n".encode("utf-8-sig")


def test_a_workbook_keeps_text_numbers_and_times_apart():
    noon = datetime(2024, 1, 31, 12, tzinfo=UTC)
    data = write_table("T", "abcde", [["=1+1", "007", 12, noon, None]], "xlsx")
    assert [(c.value, c.data_type) for c in openpyxl.load_workbook(io.BytesIO(data))["T"][2]] == [
        ("=1+1", "s"),
        ("007", "s"),
        (12, "n"),
        (datetime(2024, 1, 31, 12), "d"),
        (None, "n"),
    ]


def test_any_text_can_name_a_sheet():
    tabs = [Tab(name, ["a"], []) for name in ("a/b", "A?B", "'", "x" * 40)]
    names = openpyxl.load_workbook(io.BytesIO(write_tabs(tabs, "xlsx"))).sheetnames
    assert names == ["a b", "A B (2)", "Sheet", "x" * 31]


def test_an_unknown_format_is_bad_input():
    with pytest.raises(InputError, match="csv or xlsx"):
        write_table("", ["a"], [], "pdf")


@pytest.mark.parametrize(
    ("stem", "name"),
    [
        ("Wave 12: Crème", "Wave-12-Crème.csv"),
        ("../../etc/passwd", "etc-passwd.csv"),
        ('a"\r\nSet-Cookie', "a-Set-Cookie.csv"),
        ("=\u202e..", "export.csv"),
        ("NUL", "_NUL.csv"),
        ("x" * 300, "x" * 60 + ".csv"),
    ],
)
def test_a_file_name_is_made_safe(stem, name):
    assert safe_file_name(stem, "csv") == name
