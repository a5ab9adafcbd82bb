from itertools import islice, product

import pytest

from optimisation import InputError, Options, Plan, Sku, plan
from optimisation.labels import Labels
from optimisation.layouts import buildable, find_conflicts, move_sku
from tests.optimisation.arrangement.cases import apart, letters, obeys
from tests.optimisation.physical import all_layouts, built, copies, layout_of, line_of, random_line


def test_conflicts_and_violations_agree_with_building_the_line():
    seen = set()
    for seed in range(60):
        problem = random_line(seed, 6)
        for layout in all_layouts(problem):
            floor = built(problem, layout)
            assert (floor is None) == bool(find_conflicts(problem, layout))
            if floor:
                assert obeys(floor, problem.rules) == (not problem.violations(layout))
                seen.add(obeys(floor, problem.rules))
    assert seen == {False, True}


def test_a_plan_lists_what_is_reserved_and_blocked():
    problem = line_of(6, "ab", layout=".b...a", wide={"a": 2, "b": 2}, blocked=(5,))
    document = plan(problem).to_dict()
    assert document["layout"] == [None, "b", None, None, None, "a"]
    assert document["reserved"] == [{"position": 1, "sku": "a"}, {"position": 3, "sku": "b"}]
    assert document["blocked"] == [5]
    assert Plan.from_dict(document).to_dict() == document
    del document["reserved"], document["blocked"]
    assert Plan.from_dict(document).reserved == Plan.from_dict(document).blocked == ()


@pytest.mark.parametrize(
    ("given", "read"),
    [("aab..", "a.b.."), ("ab..a", ".b..a"), ("aaaab", "a.a.b"), ("aabaa", "a.ba.")],
)
def test_a_wide_sku_may_be_named_on_all_its_positions(given, read):
    problem = line_of(5, "ab", layout=given, wide={"a": 2})
    assert letters(problem.layout) == letters(buildable(problem, layout_of(given))) == read


def test_an_edited_layout_must_be_buildable_but_may_break_a_rule():
    labels = Labels.parse("A1..A5")
    problem = line_of(5, "ab", wide={"a": 2}, rules=(apart("ab"),), labels=labels)
    with pytest.raises(InputError, match="a stands on position A1 and also fills A2, where SKU b"):
        plan(problem, layout=layout_of("ab..."))
    [violation] = plan(problem, Options(), layout=layout_of("a.b..")).violations
    assert violation.positions == (1, 3)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"pins": {"a": 5}}, "a is pinned to position 5, and the line has 4"),
        ({"pins": {"a": 2}, "blocked": (2,)}, "a is pinned to position 2, which is blocked"),
        ({"pins": {"a": 1, "b": 4}, "wide": {"b": 2}}, "also fills 1, where SKU a is pinned too"),
        ({"wide": {"a": 3}, "blocked": (1,)}, r"need 4 positions.* a \(3\); the line has 3 that"),
        ({"blocked": (5,)}, "Position 5 cannot be blocked"),
        ({"blocked": ("2",)}, "Position '2' cannot be blocked"),
        ({"labels": Labels(("A", "B"))}, "2 labels, and the line has 4"),
    ],
)
@pytest.mark.parametrize("layout", [None, "ab.."])
def test_a_line_that_contradicts_itself_is_refused(more, message, layout):
    with pytest.raises(InputError, match=message):
        plan(line_of(4, "ab", layout=layout, **more))


@pytest.mark.parametrize("name", ["positions_needed", "pinned_position"])
@pytest.mark.parametrize("value", [0, 1.5, "2"])
def test_a_width_or_pin_is_a_whole_number(name, value):
    with pytest.raises(InputError, match=f"SKU a has {name}"):
        Sku("a", **{name: value})


@pytest.mark.parametrize(
    ("source", "target", "after"),
    [(3, 5, "a.dcb."), (1, 3, "bca.d."), (2, 2, "ba.cd."), (1, 6, "..bcda"), (4, 6, "a.b.dc")],
)
def test_skus_in_the_way_of_a_move_take_the_room_it_leaves(source, target, after):
    problem = line_of(6, "abcd", layout="a.bcd.", wide={"a": 2})
    assert letters(move_sku(problem, problem.layout, source, target)) == after


def test_every_move_leaves_a_layout_that_can_be_built():
    moves = 0
    for seed in range(60):
        problem = random_line(seed, 7)
        for layout in islice((one for one in all_layouts(problem) if built(problem, one)), 2):
            for source, target in product(range(1, 8), repeat=2):
                try:
                    after = move_sku(problem, layout, source, target)
                except InputError:
                    continue
                assert built(problem, after)
                assert copies(after) == copies(layout)
                assert after[target - 1] == built(problem, layout)[source - 1]
                moves += 1
    assert moves > 500


@pytest.mark.parametrize(
    ("source", "target", "message"),
    [
        (3, 4, "pinned to 3. Unpin it first"),
        (4, 3, "b is pinned to position 3, and is in the way"),
        (1, 4, "also fills 5, which is blocked"),
        (4, 1, "no other place has 2 free positions in a row"),
        (5, 1, "Position 5 is empty"),
        (1, 6, "Choose positions from 1 to 5"),
    ],
)
def test_a_move_that_cannot_be_made_says_why(source, target, message):
    problem = line_of(5, "abc", layout="a.bc.", wide={"a": 2}, pins={"b": 3}, blocked=(5,))
    with pytest.raises(InputError, match=message):
        move_sku(problem, problem.layout, source, target)


def test_moves_mend_a_layout_one_conflict_at_a_time():
    problem = line_of(5, "abc", layout="abc..", pins={"c": 5}, blocked=(1,))
    half = move_sku(problem, problem.layout, 3, 5)
    assert [conflict.kind for conflict in find_conflicts(problem, half)] == ["blocked"]
    assert find_conflicts(problem, move_sku(problem, half, 1, 3)) == ()
