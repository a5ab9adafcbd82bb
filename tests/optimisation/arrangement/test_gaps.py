import numpy as np
import pytest

from optimisation.arrangement.gaps import (
    RING_WEIGHT,
    OrderMasks,
    step_weights,
    total_gap_weight,
    whole_weights,
)
from optimisation.arrangement.stock import Stock
from optimisation.generate import generate
from tests.optimisation.brute_force import tiny_problem, wants


def cheapest_span(layout, wanted, weights, relaxed):
    """Try every start, and add up the weights of the positions stepped on."""
    costs = []
    for start in range(len(layout)):
        missing, cost, position = set(wanted), 0, start
        if relaxed:
            missing.discard(layout[start - 1])
        while missing:
            missing.discard(layout[position % len(layout)])
            cost += weights[position % len(layout)]
            position += 1
        costs.append(cost)
    return min(costs)


@pytest.mark.parametrize("relaxed", [False, True])
def test_what_is_spared_is_the_ring_less_each_orders_cheapest_span(relaxed):
    rng = np.random.default_rng(0)
    for problem in [*map(tiny_problem, range(200)), generate(70, 131, 3)]:
        stock = Stock.of(problem, relaxed=relaxed)
        weights = whole_weights(rng.random(stock.size) ** 4)
        assert weights.sum() == pytest.approx(RING_WEIGHT, abs=stock.size)
        expected = sum(
            weights.sum() - cheapest_span(problem.layout, wanted, weights, relaxed)
            for wanted in wants(problem.demand).values()
        )
        orders = OrderMasks.of(stock, min_skus=1)
        assert total_gap_weight(orders, stock.start, step_weights(weights, relaxed)) == expected
