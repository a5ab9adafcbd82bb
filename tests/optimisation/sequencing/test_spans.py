import numpy as np

from optimisation.sequencing.greedy import task_lengths
from optimisation.sequencing.spans import find_spans
from optimisation.walk import replay
from tests.optimisation.sequencing.waves import generated, lettered, solved

# Figures 4.2 and 4.11 of Matthews (2011): P1 P2 P3 P1 P4 P5, with P1 as a, P2 as b and so on.
# Order k wants P1, P2 and P4; order l wants P5.
THESIS = "abcade", "abd", "e"


def stepped_on(spans, task):
    """The positions under each of the task's spans, counted from 1."""
    return sorted(
        [position % spans.size + 1 for position in range(spans.firsts[span], spans.ends[span])]
        for span in range(spans.offsets[task], spans.offsets[task + 1])
    )


def test_the_spans_of_figure_4_2():
    # The thesis's span from 1, over 1 to 5, holds the one from 2 and so is dominated.
    spans = find_spans(lettered(*THESIS))
    assert stepped_on(spans, 0) == [[2, 3, 4, 5], [5, 6, 1, 2]]
    assert task_lengths(spans)[[0, 4], 0].tolist() == [5, 4]


def test_the_lengths_of_table_4_10():
    # Order k from location 2, and order l from location 6. The table misprints the 3 as 2.
    for relaxed, expected in ((False, [6, 6]), (True, [3, 0])):
        lengths = task_lengths(find_spans(lettered(*THESIS, relaxed=relaxed)))
        assert [lengths[2, 0], lengths[0, 1]] == expected


def test_a_relaxed_span_leaves_out_its_first_position():
    spans = find_spans(lettered(*THESIS, relaxed=True))
    assert stepped_on(spans, 0) == [[3, 4, 5], [6, 1, 2]]
    assert stepped_on(spans, 1) == [[]]


def test_the_spans_are_exactly_the_arcs_that_can_spare_neither_end():
    for workload, _ in solved(False):
        spans, size = find_spans(workload), workload.size
        for task in range(workload.tasks):
            needs = set(workload.needs(task))
            arcs = [np.arange(p, p + n) % size for p in range(size) for n in range(1, size + 1)]
            tight = [
                (arc + 1).tolist()
                for arc in arcs
                if [needs <= set(workload.ring[part]) for part in (arc, arc[1:], arc[:-1])]
                == [True, False, False]
            ]
            assert stepped_on(spans, task) == sorted(tight)


def test_task_lengths_agree_with_the_walk(relaxed):
    long_rings = [generated(20, size, 5, relaxed) for size in (65, 129, 500)]
    for workload in [*(workload for workload, _ in solved(relaxed)), *long_rings]:
        lengths = task_lengths(find_spans(workload))
        for task in range(workload.tasks):
            from_each = workload.steps[:-1, workload.needs(task)].max(axis=1)
            assert lengths[:, task].tolist() == np.roll(from_each, 1).tolist()


def test_the_spans_along_a_sequence_end_where_its_tasks_do(relaxed):
    for workload, _ in solved(relaxed):
        spans, sequence = find_spans(workload), np.arange(workload.tasks)[::-1].copy()
        ends = (spans.ends[spans.along(sequence)] - 1) % spans.size
        assert ends.tolist() == replay(workload, sequence).ends.tolist()


def test_no_weights_prove_more_than_the_shortest_walk(relaxed):
    rng = np.random.default_rng(0)
    for workload, shortest in solved(relaxed):
        spans = find_spans(workload)
        for power in (0, 1, 10, 100):
            assert 1 <= spans.least_distance(rng.random(spans.size) ** power) <= shortest


def test_all_the_weight_on_one_position_counts_the_visits_to_it():
    # Three orders want b, at position 2: two laps and two steps.
    spans = find_spans(lettered("abcd", "b", "ab", "bd", "c"))
    assert spans.least_distance(np.array([0.0, 1, 0, 0])) == 10


def test_a_bound_that_is_exactly_whole_is_not_rounded_up():
    # 0.1 has no exact binary form, yet 3,000 full laps must prove 3,000 laps and no more.
    spans = find_spans(lettered("abcdefg", *["abcdefg"] * 3000))
    assert spans.least_distance(np.full(7, 0.1)) == 3000 * 7
