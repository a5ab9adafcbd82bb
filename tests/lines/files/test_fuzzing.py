"""Whatever the bytes, the reader gives a reading or its own error, fit to be shown."""

from pathlib import Path

from hypothesis import example, given, settings
from hypothesis import strategies as st

from lines.files import Choices, FileError, preview, read_wave
from lines.files.choices import BLANKS, DECIMALS, ENCODINGS, SHAPES
from lines.files.fields import FIELDS, REQUIRED
from tests.lines.files.formats.test_other_formats import FRAMED, PAGE, RULED, XML
from tests.lines.files.samples import ORDERS, ROWS, edited, source, workbook

HEADERS = [*FIELDS, "branch", "reference", "units", "A1", "A2", "", "Total", "order number"]
HEADERS += ["S", "M", "Row Labels", "uom", "Item No", "Site", "Best Price", "Open Qty", "No."]
CELLS = [
    *("", "1", "2", "0", "-1", "1,200", "2.5", "1e99", "A", "B", "Total", "-", "\0", '"', '=""'),
    *("'=", "#N/A", "01/02/2024", "2024-13-01", "1/1/²", "```", "sep=;", "é", "\u0663", "\r"),
    *("S", "M", "10", "CASE", "CS12", "Order: 1", "-----", "Grand Total", "*"),
]
BOOK = workbook(S=[*ROWS, ("B3", "007", 1, "#N/A")]), workbook(S=ROWS)
OLD_BOOK = (Path(__file__).parent / "formats/orders.xls").read_bytes()
PARTS = ["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"]
SHAPED = [
    *(("branch", "A1", "A2"), ("branch", "style", "S", "M"), ("", "A", "", "B"), ("sku", "qty")),
    *(("branch", "A", "", "B", ""), ("Row Labels", "Sum of Qty"), ("Site", "Item", "Qty", "uom")),
]

headers = st.sampled_from(HEADERS)
choices = st.just(Choices()) | st.builds(
    Choices,
    columns=st.dictionaries(
        st.sampled_from(list(FIELDS)),
        st.lists(headers, min_size=1, max_size=2).map("+".join) | st.just("-"),
        max_size=2,
    ),
    grid=st.dictionaries(headers, st.sampled_from(["take", "leave"]), max_size=1),
    blank_orders=st.sampled_from(["", *BLANKS]),
    blank_skus=st.sampled_from(["", *BLANKS]),
    wave=st.sampled_from(["", "all", "1"]),
    shape=st.sampled_from(["", *SHAPES]),
    decimal=st.sampled_from(["", *DECIMALS]),
    encoding=st.sampled_from(["", *ENCODINGS]),
)


@st.composite
def tables(draw):
    known = draw(st.sampled_from([(), *REQUIRED.values(), *SHAPED]))
    header = [*known, *draw(st.lists(headers, max_size=3))]
    cells = st.sampled_from("123") | st.sampled_from(CELLS) | st.text(max_size=3)
    row = st.lists(cells, min_size=max(0, len(header) - 1), max_size=len(header) + 1)
    rows = [header, *draw(st.lists(row, max_size=5))]
    text = "\n".join(map(draw(st.sampled_from(",;\t|")).join, rows))
    return text.encode(draw(st.sampled_from(["utf-8", "utf-16", "cp1252"])), "replace")


@st.composite
def damage(draw):
    splices = draw(
        st.lists(st.tuples(st.floats(0, 1), st.binary(min_size=1, max_size=4)), max_size=4)
    )

    def apply(data):
        for share, patch in splices:
            at = int(share * len(data))
            data = data[:at] + patch + data[at + len(patch) :]
        return data

    return apply


def damaged(*samples):
    return st.builds(lambda text, apply: apply(text.encode()), st.sampled_from(samples), damage())


texts = tables() | st.binary() | damaged(ORDERS, FRAMED, RULED)
books = st.one_of(
    damaged(PAGE, XML),
    st.builds(edited, st.sampled_from(BOOK), st.sampled_from(PARTS), damage()),
    st.builds(lambda data, apply: apply(data), st.sampled_from([*BOOK, OLD_BOOK]), damage()),
)


def error_of(reader, *arguments, **keywords):
    try:
        return getattr(reader(*arguments, **keywords), "error", None)
    except FileError as error:
        return error


def check_text(data, chosen):
    file = source(data)
    errors = {kind: error_of(preview, file, kind, chosen) for kind in REQUIRED}
    for error in filter(None, errors.values()):
        assert error.file == file.name
        assert str(error).isprintable()
    if not errors["orders"]:
        assert read_wave(file, choices={"orders": chosen}).demand.units > 0
        error_of(read_wave, file, file, file, choices=dict.fromkeys(REQUIRED, chosen))
    else:
        assert str(error_of(read_wave, file, choices={"orders": chosen})) == str(errors["orders"])


def check_book(data):
    error = error_of(preview, source(data), "orders")
    assert error is None or str(error).isprintable()


@settings(max_examples=500, deadline=None, derandomize=True, database=None)
@given(texts, choices)
@example(b'"\n\x8d', Choices())  # in no known encoding, and malformed in the one guessed
def test_any_text_is_read_or_refused_alike_by_preview_and_reader(data, chosen):
    check_text(data, chosen)


@settings(max_examples=20, deadline=None, derandomize=True, database=None)
@given(books)
def test_any_damaged_workbook_is_read_or_refused(data):
    check_book(data)
