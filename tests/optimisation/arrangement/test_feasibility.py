import numpy as np
import pytest

from optimisation import Rule, Sku
from optimisation.arrangement.feasibility import (
    LayoutNotFound,
    RulesImpossible,
    enforce,
    quick_repair,
    why_impossible,
)
from optimisation.arrangement.repair import keeps_rules, pack, repair
from optimisation.arrangement.space import Space
from optimisation.arrangement.stock import Stock
from optimisation.arrays import ints
from optimisation.rules import COLOUR_RULE, separations
from optimisation.stop import Stop
from optimisation.walk import EMPTY
from tests.optimisation.arrangement.cases import (
    apart,
    lawful_layouts,
    letters,
    obeys,
    ruled_problem,
    same_stock,
)
from tests.optimisation.brute_force import problem_of

TEES = [Sku(f"TEE77-{size}", "TEE77", "Red", size) for size in ("S", "M", "L", "XL")]


def find_layout(skus, rules, size):
    """A layout of the SKUs that keeps the rules, if `quick_repair` meets one."""
    if len(skus) > size or why_impossible(skus, rules, size):
        return None
    min_separation = separations(skus, rules)
    in_order = ints([*range(len(skus)), *[EMPTY] * (size - len(skus))])
    ring = quick_repair(in_order, min_separation, Space(skus, size))
    if not keeps_rules(ring, min_separation):
        return None
    return tuple(None if sku == EMPTY else skus[sku].code for sku in ring)


def test_the_proof_names_the_rule_the_skus_and_the_cure():
    reason = why_impossible(TEES, [COLOUR_RULE], 7)
    assert reason.startswith(
        "Rule 'Same style and colour': TEE77 Red has 4 sizes and needs 8 positions; the line has 7."
    )
    assert "TEE77-S, TEE77-M, TEE77-L and TEE77-XL" in reason
    assert "longer line" in reason
    assert why_impossible(TEES, [COLOUR_RULE], 8) is None


def test_a_duplicate_needs_one_more_position_since_it_may_stand_beside_its_twin():
    copies = np.array([2, 1, 1, 1])
    assert "with 1 duplicate, and needs 9" in why_impossible(TEES, [COLOUR_RULE], 8, copies)
    assert why_impossible(TEES, [COLOUR_RULE], 9, copies) is None


def test_look_alike_colours_need_only_a_gap_on_each_side():
    skus = [Sku(f"{colour}{n}", f"S{n}", colour) for colour in ("Navy", "Black") for n in range(5)]
    rules = [Rule("Dark", "colours", colours=("navy", "black"))]
    assert "10 SKUs in 2 colours and needs 12" in why_impossible(skus, rules, 11)
    assert find_layout(skus, rules, 11) is None
    assert set(find_layout(skus, rules, 12)) == {None, *(sku.code for sku in skus)}


def test_rules_that_are_impossible_only_together_are_all_named():
    rules = [apart("ab"), apart("bc"), apart("ac"), apart("de")]
    reason = why_impossible([Sku(code) for code in "abcde"], rules, 5)
    assert reason.startswith("Rules 'Apart ab', 'Apart bc', 'Apart ac': together")


def test_every_verdict_on_small_lines_agrees_with_trying_all_layouts():
    verdicts = set()
    for seed in range(250):
        problem = ruled_problem(seed, 5 + seed % 3)
        stock, possible = Stock.of(problem), any(lawful_layouts(problem))
        packed, exhausted = pack(stock.start, stock.min_separation, 100_000, stock.space)
        assert exhausted == (not possible)
        if possible:
            for ring in (packed, stock.enforce(stock.start, seed, Stop())):
                assert obeys(stock.layout(ring), problem.rules)
                assert same_stock(ring, stock.start)
        else:
            with pytest.raises(RulesImpossible):
                stock.enforce(stock.start, seed, Stop())
        verdicts.add(possible)
    assert verdicts == {False, True}


def test_a_search_that_runs_out_does_not_claim_a_proof():
    # Impossible, since a clashes with all but one of the others, but in no way that counting
    # sees; and the chain of rules among the others makes them too many to try.
    codes = [f"S{number}" for number in range(40)]
    rules = [apart([codes[0], code]) for code in codes[2:]]
    rules += [apart(codes[number : number + 2]) for number in range(2, 39)]
    with pytest.raises(LayoutNotFound, match=r"not found in the time.*S0.*Allow more time"):
        enforce(
            np.arange(40), Space([Sku(code) for code in codes], 40), rules, 0, Stop(iterations=1)
        )


def test_repair_moves_as_little_as_it_can():
    stock = Stock.of(problem_of("abcdefghij", "abcdefghij", rules=(apart("de"),)))
    repaired = repair(stock.start, stock.min_separation, 10, np.random.default_rng(0))
    assert letters(stock.layout(repaired)) in {"abdcefghij", "abcdfeghij"}


@pytest.mark.parametrize(("groups", "members"), [(2, 28), (4, 14), (5, 40)])
def test_a_layout_is_found_where_no_position_is_to_spare(groups, members):
    codes = [[f"{group}-{member}" for member in range(members)] for group in range(groups)]
    rules = [apart(group, groups) for group in codes]
    skus = [Sku(code) for group in codes for code in group]
    layout = find_layout(skus, rules, len(skus))
    assert len(set(layout)) == len(skus)
    assert obeys(layout, rules)
