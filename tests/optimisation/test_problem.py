import pytest

from optimisation import Demand, InputError, Problem, Sku
from tests.optimisation.brute_force import problem_of

DEMAND = Demand.from_lines([("B", "y", 2), ("A", "x", 1), ("B", "x", 4), ("B", "y", 3)])


def test_repeats_add_up_and_first_mention_sets_the_order():
    assert list(DEMAND.lines()) == [("B", "y", 5), ("B", "x", 4), ("A", "x", 1)]
    assert (DEMAND.picks, DEMAND.units, DEMAND.density.tolist()) == (3, 10, [1, 2])


@pytest.mark.parametrize("quantity", [0, -1, 1.5, "2", None, 10**9 + 1])
def test_a_bad_quantity_is_refused_by_order_and_sku(quantity):
    with pytest.raises(InputError, match=r"Order A wants .* of SKU x"):
        Demand.from_lines([("A", "x", quantity)])


def test_repeats_cannot_add_up_beyond_the_largest_quantity():
    with pytest.raises(InputError, match="all its lines together"):
        Demand.from_lines([("A", "x", 10**9), ("A", "x", 1)])


def test_a_wave_needs_an_order_line():
    with pytest.raises(InputError, match="nothing to pick"):
        Demand.from_lines([])


def test_a_short_layout_is_filled_up_with_empty_positions():
    assert Problem(DEMAND, ("x", "", "y"), locations=4).layout == ("x", None, "y", None)


def test_empty_positions_beyond_the_line_are_dropped():
    assert Problem(DEMAND, ("x", "y", None), locations=2).layout == ("x", "y")


@pytest.mark.parametrize(
    ("layout", "locations", "field", "message"),
    [
        (("x", None), None, "layout", "missing from the layout: SKU y"),
        (("x", None, "y"), 2, "layout", "SKU y on position 3, and the line has 2"),
        (None, 1, "locations", "2 SKUs and the line has 1"),
        (None, 0, "locations", "1 to 500 positions"),
        (None, 501, "locations", "1 to 500 positions"),
    ],
)
def test_a_wave_that_does_not_fit_its_line_is_refused(layout, locations, field, message):
    with pytest.raises(InputError, match=message) as refused:
        Problem(DEMAND, layout, locations)
    assert refused.value.field == field


def test_a_long_list_of_missing_skus_is_cut_short():
    with pytest.raises(InputError, match="SKU b, c, d, e, f and 2 more"):
        problem_of("a.......", "abcdefgh")


def test_unordered_skus_in_the_layout_still_need_a_position():
    problem = problem_of("zab.z", "ba", skus=(Sku("a", "TEE"), Sku("elsewhere")))
    assert problem.line_stock == (Sku("b"), Sku("a", "TEE"), Sku("z"))
