import pytest

from pickweb import environment as env

NAME = "PICKWEB_EXAMPLE"


def test_a_secret_that_begins_with_a_dollar_is_kept(monkeypatch):
    monkeypatch.setenv(NAME, " $ecret\n")
    assert env.text(NAME) == "$ecret"


def test_names_are_separated_by_commas_or_spaces(monkeypatch):
    monkeypatch.setenv(NAME, "a.example, b.example c.example,")
    assert env.names(NAME) == ["a.example", "b.example", "c.example"]


@pytest.mark.parametrize(
    ("words", "meaning"),
    [(["1", "True", "YES", "on"], True), (["", "0", "False", "no", "off"], False)],
)
def test_a_switch_is_on_or_off_in_the_usual_words(monkeypatch, words, meaning):
    for word in words:
        monkeypatch.setenv(NAME, word)
        assert env.switch(NAME) is meaning
