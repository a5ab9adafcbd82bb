import pytest

from optimisation.sequencing import greedy, local_search
from optimisation.sequencing.spans import find_spans
from optimisation.stop import Stop
from tests.optimisation.sequencing.waves import generated, lettered, walk_of


def test_one_iteration_moves_one_task_off_the_maximal_cut():
    # Both orders of a and c start on the short span over b, which the third order needs too:
    # a cut of 3. Sending one round the other way leaves 2, and a and c need 2.
    workload = lettered("abcde", "ac", "ac", "b")
    assert walk_of(workload, local_search.solve(workload, 0, Stop(seconds=0))).cycles == 3
    assert walk_of(workload, local_search.solve(workload, 0, Stop(iterations=1))).cuts.max() == 2


def test_local_search_improves_on_the_shortest_spans(relaxed):
    workload = generated(300, relaxed=relaxed)
    spans = find_spans(workload)
    tour = local_search.solve(workload, 0, Stop(iterations=300))
    assert walk_of(workload, tour).cycles < spans.cuts(spans.shortest()).max()


@pytest.mark.parametrize("iterations", [1, 300])
def test_the_hybrid_is_never_worse_than_g4(relaxed, iterations):
    workload = generated(300, relaxed=relaxed)
    tour = local_search.solve_hybrid(workload, 0, Stop(iterations=iterations))
    assert walk_of(workload, tour).distance <= greedy.g4_distance(workload)


def test_it_ends_by_itself_where_the_bound_is_out_of_reach():
    # The cuts allow one cycle, but the picker must also pause at b, in the middle of a..c.
    workload = lettered("abcdef", "ac", "cf", "b", relaxed=True)
    tour = local_search.solve(workload, 0, Stop())
    assert walk_of(workload, tour).cycles > tour.lower_bound
