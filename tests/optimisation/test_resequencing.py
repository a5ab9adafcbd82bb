import random
from itertools import permutations

import pytest

from optimisation import Demand
from optimisation.resequencing import pin_orders, resequence

SIZE = 7


def walked(tasks, relaxed):
    """Steps from the entry, by counting."""
    steps = 0
    for stops in tasks:
        left = set(stops) - ({(steps - 1) % SIZE + 1} if relaxed and steps else set())
        while left:
            steps += 1
            left.discard((steps - 1) % SIZE + 1)
    return steps


@pytest.mark.parametrize("relaxed", [False, True])
def test_the_new_sequence_is_the_shortest_and_its_steps_add_up(relaxed):
    rng = random.Random(0)
    for _ in range(20):
        stops = [rng.sample(range(1, SIZE + 1), rng.randint(1, 3)) for _ in range(5)]
        placed = resequence(stops, SIZE, relaxed=relaxed)
        assert all(one.start in stops[one.task] for one in placed)
        distance = walked([stops[one.task] for one in placed], relaxed)
        assert sum(one.steps for one in placed) == distance
        assert distance == min(walked(order, relaxed) for order in permutations(stops))


def test_a_sku_with_two_positions_is_taken_from_the_one_nearer_its_order():
    demand = Demand.from_lines([("O1", "a", 1), ("O1", "b", 1), ("O2", "a", 1), ("O2", "c", 1)])
    picks = pin_orders(demand, ("a", "b", None, None, "c", "a", None, None))
    assert [pick.position for pick in picks] == [1, 2, 6, 5]
