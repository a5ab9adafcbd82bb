import pytest

from optimisation import InputError
from optimisation.labels import NO_LABELS, Labels, natural_key


def test_ranges_count_up_or_down_and_keep_their_zeros():
    labels = Labels.parse("A08..A10, door\r\nB-10-x..B-9-x,")
    assert labels.names == ("A08", "A09", "A10", "door", "B-10-x", "B-9-x")
    assert not Labels.parse(" ")


def test_natural_order_puts_2_before_10():
    assert sorted(["B1", "a10", "A2", "7"], key=natural_key) == ["7", "A2", "a10", "B1"]


def test_a_position_goes_by_its_label_or_else_its_number():
    labels = Labels(("A01", "B01", "1"))
    assert [labels.position(text) for text in (" b1", "A01", "2", "1")] == [2, 1, 2, 3]
    assert (labels.name(2), NO_LABELS.name(2), NO_LABELS.position("12")) == ("B01", "2", 12)


@pytest.mark.parametrize("text", ["C01", "3", "0", "", "²"])
def test_an_unknown_position_is_refused_with_those_that_exist(text):
    with pytest.raises(InputError, match="labels, A01 to B01, or a number from 1 to 2"):
        Labels(("A01", "B01")).position(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A01,B01,a1", "Positions 1 and 3 are both called A01"),
        ("A01..B05", "not a range"),
        ("A..C", "not a range"),
        ("1..99999999", "not a range"),
        ("A" * 21, "1 to 20 printable"),
        ("A\x00", "1 to 20 printable"),
    ],
)
def test_bad_labels_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        Labels.parse(text)


@pytest.mark.parametrize("text", ["A01..A28, B28..B01", "Door, 9..11, X1, X2", "1-A..3-A, 5-A", ""])
def test_labels_are_written_as_they_would_be_typed(text):
    assert str(Labels.parse(text)) == text


def test_a_number_is_never_taken_for_a_label_but_text_is():
    labels = Labels.parse("3..1")
    assert (labels.position(1), labels.position("1"), labels.positions("3, 2..1")) == (
        1,
        3,
        [1, 2, 3],
    )
