import numpy as np
import pytest

from optimisation.generate import PROFILES, generate


@pytest.mark.parametrize(("orders", "picks"), PROFILES.values())
def test_a_wave_has_the_size_asked_for(orders, picks):
    problem = generate(orders, 56, picks)
    demand = problem.demand
    assert (len(demand.orders), len(demand.skus)) == (orders, 56)
    assert demand.picks == round(orders * picks)
    assert sorted(problem.layout) == sorted(demand.skus)


def test_every_sku_is_ordered_even_with_too_few_picks():
    assert len(generate(2, 30, 1).demand.skus) == 30


def test_an_order_cannot_want_more_skus_than_there_are():
    assert generate(5, 3, 10).demand.picks == 15


def test_the_seed_decides_the_wave():
    one, again, other = (list(generate(20, 10, 3, seed=s).demand.lines()) for s in (1, 1, 2))
    assert one == again != other


def test_styles_come_in_colours_and_sizes():
    skus = generate(100, 56, 3).skus
    assert all(sku.style and sku.colour and sku.size for sku in skus)
    assert len({sku.style for sku in skus}) < len({(sku.style, sku.colour) for sku in skus}) < 56


def test_waves_with_distant_first_styles_share_no_sku():
    assert not set(generate(9, 20, 3).layout) & set(generate(9, 20, 3, first_style=200).layout)


@pytest.mark.parametrize(("picks", "densest"), [(400, 100), (400, 20), (100, 81), (2000, 100)])
def test_the_densest_sku_can_be_given(picks, densest):
    demand = generate(100, 20, picks / 100, densest=densest).demand
    assert (len(demand.orders), len(demand.skus)) == (100, 20)
    assert (demand.picks, demand.density.max()) == (picks, densest)


@pytest.mark.parametrize(("picks", "densest"), [(400, 101), (400, 19), (100, 82)])
def test_a_densest_sku_that_cannot_be_is_refused(picks, densest):
    with pytest.raises(ValueError, match=f"densest with {densest} of {picks} picks"):
        generate(100, 20, picks / 100, densest=densest)


def test_a_wider_spread_of_branches_makes_the_orders_less_alike_in_size():
    even, uneven = (generate(200, 30, 6, branch_spread=spread).demand for spread in (0, 2))
    assert np.diff(uneven.offsets).std() > 2 * np.diff(even.offsets).std()
