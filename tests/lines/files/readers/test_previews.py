import pytest

from lines.files import Choices, FileError, preview
from tests.lines.files.samples import ROWS, source, workbook


def open_keys(shown):
    return [question.key for question in shown.questions if question.open]


def test_a_preview_tells_how_the_file_was_read():
    shown = preview(
        source("Wave 3\nBranch;Item;Qty;\nB1;007;3\nB2;007;4".encode("utf-16")), "orders"
    )
    assert shown.description == "CSV in UTF-16, separated by semicolons, headers in row 2."
    assert shown.headers == ("Branch", "Item", "Qty", "(column 4)")
    assert shown.rows == (("B1", "007", "3", ""), ("B2", "007", "4", ""))
    assert shown.columns == {"order": "Branch", "sku": "Item", "quantity": "Qty"}
    assert shown.summary == "2 orders, 1 SKU, 2 picks, 7 units"
    assert (shown.error, open_keys(shown)) == (None, [])


def test_all_unknown_columns_are_asked_at_once():
    shown = preview(source("who,what,qty\nB1,A,1"), "orders")
    assert open_keys(shown) == ["columns.order", "columns.sku"]
    assert shown.rows == (("B1", "A", "1"),)


def test_an_open_sheet_question_still_shows_rows_but_no_summary():
    shown = preview(source(workbook(Monday=ROWS, Tuesday=ROWS)), "orders")
    assert (open_keys(shown), shown.row_count, shown.summary) == (["sheet"], 3, "")


def test_answering_each_open_question_leads_to_a_reading():
    file = source("wave;order;sku;qty;units\nW1;Москва;A;1,200;1\nW2;B2;A;1;2".encode("cp1251"))
    choices, asked = Choices(), []
    while (shown := preview(file, "orders", choices)).error:
        question = shown.error.question
        asked.append(question.key)
        value = "qty" if question.key == "columns.quantity" else question.options[0].value
        choices = choices.answering({question.key: value})
    assert asked == ["encoding", "columns.quantity", "wave", "decimal"]
    assert shown.summary == "1 order, 1 SKU, 1 pick, 1,200 units"


@pytest.mark.parametrize(
    ("kind", "text", "summary"),
    [
        (
            "orders",
            "order,reference,size,qty\nB1,A,9,1\nB1,A,8,1",
            "1 order, 2 SKUs, 2 picks, 2 units",
        ),
        ("orders", "branch,A1,A2\nB1,1,2", "1 order, 2 SKUs, 2 picks, 3 units"),
        ("skus", "sku,style\nA,Tee\nB,Tee", "2 SKUs"),
        ("layout", "position,sku\n1,A\n3,", "1 SKU on 3 positions"),
    ],
)
def test_sending_the_shown_answers_back_changes_nothing(kind, text, summary):
    shown = preview(source(text), kind)
    assert all(question.answer in dict(question.options) for question in shown.questions)
    form = {question.key: question.answer for question in shown.questions} | {"submit": "Plan"}
    assert (
        preview(source(text), kind, Choices().answering(form)).summary == shown.summary == summary
    )


def test_a_bad_row_is_shown_and_not_raised():
    assert preview(source("order,sku,qty\nB1,A,x"), "orders").error.row == 2


def test_a_file_with_no_table_is_raised():
    with pytest.raises(FileError, match="empty"):
        preview(source(""), "orders")
