import pytest

from optimisation import InputError, Rule, Sku
from optimisation.rules import COLOUR_RULE, Violation, find_violations, separations

SKUS = (
    Sku("a", "TEE", "Navy", "S"),
    Sku("b", " tee", "NAVY ", "M"),
    Sku("c", "TEE", "Black", "S"),
    Sku("d", "POLO", "Black", "S"),
    Sku("e", "SOCK"),
    Sku("f", "SOCK"),
    Sku("g"),
    Sku("h"),
)
DARK = Rule("Dark", "colours", 3, colours=("navy", "black"))


def clashes(rule):
    return {"".join(sorted(pair)) for group in rule.groups(SKUS) for pair in group.clashes()}


def broken(layout, *rules):
    ring = [None if sku == "." else sku for sku in layout]
    return [violation.positions for violation in find_violations(ring, SKUS, rules)]


def test_the_colour_rule_ignores_case_matches_blank_colours_and_needs_a_style():
    assert clashes(COLOUR_RULE) == {"ab", "ef"}


def test_look_alike_colours_clash_with_each_other_and_not_with_themselves():
    assert clashes(DARK) == {"ac", "ad", "bc", "bd"}


def test_look_alike_colours_can_be_held_to_one_style():
    assert clashes(Rule("Dark", "colours", 2, ("style",), ("Navy", "Black"))) == {"ac", "bc"}


def test_a_group_catches_those_of_its_skus_that_are_on_the_line():
    assert clashes(Rule("Bulky", "group", skus=("a", "g", "h", "absent"))) == {"ag", "ah", "gh"}


def test_the_last_position_is_the_neighbour_of_the_first():
    assert broken("acdb", COLOUR_RULE) == [(1, 4)]


def test_an_empty_position_keeps_skus_apart():
    assert broken("a.b.", COLOUR_RULE) == []


def test_separation_is_the_least_number_of_steps():
    assert broken("a.c....", DARK) == [(1, 3)]
    assert broken("a..c...", DARK) == []


def test_a_sku_may_stand_beside_itself_and_each_of_its_positions_is_checked():
    assert broken("aa.b.", COLOUR_RULE) == []
    assert broken("aba..", COLOUR_RULE) == [(1, 2), (2, 3)]


def test_the_widest_rule_sets_the_separation_of_two_skus():
    least = separations(SKUS[:3], [DARK, Rule("Styles", attributes=("style",))])
    assert least.tolist() == [[0, 2, 3, 0], [2, 0, 3, 0], [3, 3, 0, 0], [0, 0, 0, 0]]


def test_rules_and_violations_survive_their_stored_form():
    violation = Violation("Dark", ("a", "c"), (1, 3))
    assert Rule.from_dict(DARK.to_dict()) == DARK
    assert Violation.from_dict(violation.to_dict()) == violation


@pytest.mark.parametrize(
    ("settings", "field"),
    [
        ({"kind": "weight"}, "kind"),
        ({"attributes": ("style",), "separation": 1}, "separation"),
        ({"attributes": ("brand",)}, "attributes"),
        ({}, "attributes"),
        ({"kind": "colours", "colours": ("Navy", "navy")}, "colours"),
        (
            {"kind": "colours", "colours": ("Navy", "Black"), "attributes": ("colour",)},
            "attributes",
        ),
        ({"kind": "group", "skus": ("a", "a")}, "skus"),
    ],
)
def test_a_rule_that_could_catch_nothing_is_refused(settings, field):
    with pytest.raises(InputError) as refusal:
        Rule("Bad", **settings)
    assert refusal.value.field == field
