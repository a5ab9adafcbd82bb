from collections import Counter
from dataclasses import replace

import pytest

from optimisation import InputError, methods
from optimisation.arrangement.stock import Stock
from optimisation.generate import generate
from tests.optimisation.arrangement.cases import apart, arranged, letters, roomy
from tests.optimisation.brute_force import problem_of

ORDERS = ("abc", "ab", "ab", "ad", "a")


@pytest.mark.parametrize("method", methods.ARRANGEMENT)
def test_the_densest_skus_get_a_second_position(method):
    planned = arranged(problem_of("abcd..", *ORDERS), method, duplicates=2)
    assert Counter(planned.layout) == Counter("aabbcd")
    assert sum(planned.stock) == planned.wave.units


def test_without_a_ring_size_duplicates_lengthen_the_ring():
    problem = replace(problem_of("abcd", *ORDERS), layout=None, locations=None)
    assert len(arranged(problem, "auto", duplicates=2).layout) == 6
    assert len(arranged(problem, "auto", duplicates="auto").layout) == 4


@pytest.mark.parametrize(
    ("layout", "duplicates", "message"),
    [
        ("abcd.", 2, "need 6 positions; the line has 5. Ask for at most 1, or use a longer"),
        ("abcd", 1, "Ask for none"),
        ("abcd......", 5, "only 4 SKUs"),
    ],
)
def test_duplicates_that_do_not_fit_are_refused_with_the_cure(layout, duplicates, message):
    with pytest.raises(InputError, match=message) as refusal:
        arranged(problem_of(layout, *ORDERS), "auto", duplicates=duplicates)
    assert refusal.value.field == "duplicates"


def test_a_sku_that_has_two_positions_today_needs_no_more():
    planned = arranged(problem_of("abacd", *ORDERS), "op", duplicates=1)
    assert Counter(planned.layout) == Counter("aabcd")


def test_keep_takes_the_furthest_empty_position_that_breaks_no_rule():
    problem = problem_of("ab.c.d..", *ORDERS)
    assert letters(arranged(problem, "keep", duplicates=1).layout) == "ab.cad.."
    ruled = replace(problem, rules=(apart("ad"),))
    assert letters(arranged(ruled, "keep", duplicates=1).layout) == "abac.d.."


def test_keep_moves_nothing_when_it_chooses_the_duplicates():
    problem = roomy(generate(100, 16, 3), 3)
    planned = arranged(problem, "keep", duplicates="auto")
    assert planned.layout[:16] == problem.layout[:16]
    assert planned.distance < arranged(problem, "keep").distance


@pytest.mark.parametrize("method", methods.ARRANGEMENT)
def test_auto_duplicates_go_to_the_bottleneck(method):
    # Twenty orders for a take 20 laps from one position, and 10 from two.
    planned = arranged(problem_of("abcd.", *["a"] * 20, "b", "cd"), method, duplicates="auto")
    assert Counter(planned.layout) == Counter("aabcd")
    assert planned.cycles == 10


def test_skus_that_tie_as_the_bottleneck_are_doubled_together():
    planned = arranged(problem_of("abc...", *"abc" * 10), "auto", duplicates="auto")
    assert planned.cycles == 5


def test_no_duplicate_is_made_where_none_saves_a_step():
    planned = arranged(problem_of("abc..", "abc"), "auto", duplicates="auto")
    assert Counter(letters(planned.layout)) == Counter("abc..")


def test_the_bound_shares_a_skus_orders_among_its_positions():
    # a is in 5 orders and b in 3; four of a's orders want another SKU too.
    problem = problem_of("abcd..", *ORDERS)
    assert [Stock.of(problem, duplicates).bound for duplicates in (0, 1, 2)] == [5, 3, 3]
    assert Stock.of(problem, relaxed=True).bound == 2
