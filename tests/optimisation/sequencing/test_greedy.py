from fractions import Fraction

import pytest

from optimisation.sequencing import greedy
from optimisation.stop import Stop
from optimisation.walk import replay
from tests.optimisation.sequencing.waves import generated, lettered, small

# Equations (4.25) to (4.28) of Matthews (2011): what the walk is divided by.
DIVISORS = {
    greedy.g1: lambda shortest, skus: 1,
    greedy.g2: lambda shortest, skus: shortest,
    greedy.g3: lambda shortest, skus: skus,
    greedy.g4: lambda shortest, skus: shortest * skus,
}


def algorithm_3(workload, divisor):
    def touched(standing, task):
        return int(workload.steps[standing, workload.needs(task)].max()) + workload.relaxed

    def measure(task):
        shortest = min(touched(position, task) for position in range(workload.size))
        return Fraction(touched(standing, task), divisor(shortest, len(workload.needs(task))))

    # The relaxed picker's first step, on to position 1, is taken before any choice.
    standing = 0 if workload.relaxed else workload.entry
    left, sequence = list(range(workload.tasks)), []
    while left:
        sequence.append(min(left, key=measure))
        left.remove(sequence[-1])
        standing = workload.after(standing, touched(standing, sequence[-1]) - workload.relaxed)
    return sequence


@pytest.mark.parametrize("method", DIVISORS)
def test_each_variant_follows_its_equation(method, relaxed):
    for workload in (small(seed, relaxed) for seed in range(20)):
        expected = algorithm_3(workload, DIVISORS[method])
        assert method(workload, 0, Stop()).sequence.tolist() == expected


def test_the_variants_disagree_on_what_is_closest():
    # From the entry: b takes 2 steps (shortest span 1), ac 3 (3) and bcde 5 (4).
    # G1 weighs 2, 3, 5; G2 2, 1, 5/4; G3 2, 3/2, 5/4; G4 2, 1/2, 5/16.
    workload = lettered("abcdefgh", "b", "ac", "bcde")
    assert [method(workload, 0, Stop()).sequence[0] for method in DIVISORS] == [0, 1, 2, 2]


def test_the_g4_score_is_the_distance_of_its_tour(relaxed):
    workload = generated(200, relaxed=relaxed)
    tour = greedy.g4(workload, 0, Stop())
    assert greedy.g4_distance(workload) == replay(workload, tour.sequence).distance


def test_the_tasks_left_when_stopped_go_as_listed(monkeypatch):
    workload = generated(100)
    whole, _ = greedy.closest_first(workload, Stop())
    monkeypatch.setattr(greedy, "COMPARISONS_PER_STRETCH", 900)  # the first 10 of 100 tasks
    sequence, distance = greedy.closest_first(workload, Stop(seconds=0))
    assert sequence.tolist() == [*whole[:10], *sorted(whole[10:])]
    assert distance == replay(workload, sequence).distance
