from itertools import product

import numpy as np

from optimisation.sequencing.spans import find_spans
from optimisation.sequencing.tours import Incumbent, walk_length
from tests.optimisation.sequencing.waves import generated, lettered, small, solved, walk_of


def test_any_spans_make_a_tour_of_at_most_one_cycle_beyond_their_maximal_cut(relaxed):
    # Theorems 2 and 4 of Matthews (2011).
    rng = np.random.default_rng(0)
    for workload in [*(small(seed, relaxed) for seed in range(200)), generated(300, 130)]:
        spans = find_spans(workload)
        choice = rng.integers(spans.offsets[:-1], spans.offsets[1:])
        best = Incumbent(spans, choice)
        assert walk_of(workload, best.tour()).distance <= best.distance
        assert 0 <= best.cycles - spans.cuts(choice).max() <= 1


def test_the_best_choice_of_spans_gives_the_shortest_walk(relaxed):
    for workload, shortest in solved(relaxed):
        spans = find_spans(workload)
        each = list(map(range, spans.offsets[:-1], spans.offsets[1:]))
        if np.prod(list(map(len, each))) <= 300:
            assert min(walk_length(spans, np.array(c)) for c in product(*each)) == shortest


def test_subtours_are_linked_by_idle_steps():
    # One lap from a and one from c cut each position twice, but share no junction. Walking
    # on from a to c links them: 4 + 2 + 4 steps.
    spans = find_spans(lettered("abcd", "abcd", "abcd"))
    from_a, from_c = 0, spans.offsets[1] + 2
    assert walk_length(spans, np.array([from_a, from_c])) == 10


def test_the_walk_ends_at_its_last_pick():
    # Listed d, b, b: 4 + 2 + 4 steps. Taking b, d, b ends after 2 + 2 + 2.
    workload = lettered("abcd", "d", "b", "b")
    spans = find_spans(workload)
    assert walk_of(workload, Incumbent(spans, spans.shortest()).tour()).distance == 6
