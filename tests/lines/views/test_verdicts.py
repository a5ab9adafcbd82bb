from dataclasses import replace

import pytest

import optimisation
from lines.models import Outcome, Plan
from lines.views import verdicts
from tests.optimisation.brute_force import problem_of


def planned(layout, *orders, **options):
    return optimisation.plan(
        problem_of(layout, *orders), optimisation.Options(iterations=20, **options)
    )


def test_a_sku_in_every_order_is_named_as_the_limit():
    limit = verdicts.limit(planned("abc", "a", "ab", "ac"))
    assert "SKU a is in 3 orders, so no sequence can take fewer cycles" in limit


def test_otherwise_the_limit_is_the_spans():
    # Each order takes more than half the ring, though no SKU is in two of them.
    limit = verdicts.limit(planned("abcdef", "ace", "bdf"))
    assert "how far apart" in limit
    assert "is in 1 order, so no arrangement of these positions goes below 1" in limit


def test_a_second_position_halves_a_skus_bound():
    assert "in 4 orders and has 2 positions, so no sequence" in verdicts.limit(
        planned("a.a.", *"aaaa")
    )


@pytest.mark.parametrize("option", ["relaxed", "pairs"])
def test_a_skus_orders_bound_nothing_when_one_pass_can_serve_several(option):
    assert "is in" not in verdicts.limit(planned("abc", "a", "ab", "ac", **{option: True}))


def test_optimal_is_said_only_when_the_bound_is_met():
    best = planned("abcdef", "ef", "cd", "ab")
    assert verdicts.proof(best).startswith("Proven optimal")
    assert verdicts.proof(replace(best, cycles=3)).startswith("Within 2 cycles of the best")


def test_a_paired_plans_bound_is_for_those_pairs():
    assert "these pairs only" in verdicts.proof(planned("abcd", "a", "b", pairs=True))


@pytest.mark.parametrize(
    ("cycles", "minutes", "expected"),
    [
        (259, None, "370 fewer cycles than the fixed list"),
        (259, 150, "Done about 1 h 20 min sooner, with 370 fewer cycles"),
        (630, 235, "Done about 5 min later, with 1 more cycle"),
        (629, 229.9, "Done at about the same time as with the fixed list, with no fewer cycles"),
    ],
)
def test_the_headline_owns_up_to_a_loss_too(cycles, minutes, expected):
    outcome = minutes and Outcome(minutes=minutes, baseline_minutes=230)
    assert verdicts.headline(Plan(cycles=cycles, baseline_cycles=629, outcome=outcome)) == expected
