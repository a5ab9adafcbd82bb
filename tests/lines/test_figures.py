import pytest

from lines.templatetags.figures import css_colour, duration, num


@pytest.mark.parametrize(
    ("minutes", "shown"),
    [
        (-0.01, "0 min"),
        (2.34, "2.3 min"),
        (9.97, "10 min"),
        (59.6, "1 h"),
        (80, "1 h 20 min"),
        (-75, "-1 h 15 min"),
    ],
)
def test_durations_are_rounded_as_people_say_them(minutes, shown):
    assert duration(minutes) == shown


def test_numbers_have_separators_and_no_negative_zero():
    assert [num(1234567), num(-0.01, 1)] == ["1,234,567", "0.0"]


def test_a_colour_cannot_carry_css():
    assert [css_colour("Dark Navy"), css_colour("red; top: url(x)"), css_colour("")] == [
        "navy",
        "x",
        "transparent",
    ]
