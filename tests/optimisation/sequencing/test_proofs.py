"""A search that is narrowed or cut short must not prove more than brute force finds.

At full strength the methods reach the optimum of tiny waves, where a false proof looks like a
true one. So each test weakens a method, and checks that it then misses the optimum somewhere.
"""

from dataclasses import replace

import numpy as np
import pytest

from optimisation.arrays import ints
from optimisation.sequencing import exact, finish, highs, maxcut, sweeps
from optimisation.sequencing.spans import find_spans
from optimisation.sequencing.tours import Incumbent
from optimisation.stop import Stop
from tests.optimisation.sequencing.waves import cycles_of, solved, walk_of


def misses(method, relaxed):
    """Check the method's bound on every tiny wave, and count its tours that are not optimal."""
    count = 0
    for workload, shortest in solved(relaxed):
        tour, optimum = method(workload), cycles_of(workload, shortest)
        assert tour.lower_bound <= optimum
        count += walk_of(workload, tour).cycles > optimum
    return count


def finished(workload):
    """The finishing step alone, from the orders as listed and even weights."""
    spans, weights = find_spans(workload), np.ones(workload.size)
    best = Incumbent(spans, spans.along(ints(np.arange(spans.tasks))))
    best.prove(spans.least_distance(weights))
    if not best.proven:
        finish.finish(best, weights, 0, lambda: False)
    return best.tour()


@pytest.fixture
def integer_only(programs, monkeypatch):
    monkeypatch.setattr(finish, "LINEAR_ROUNDS", 0)


@pytest.fixture
def cut_short(programs, monkeypatch):
    """HiGHS runs out of nodes while it holds the worst solution that the program allows."""
    solve = highs.solve

    def unfinished(program, improved):
        worst = program.most_cycles or len(set(program.owners)) + 1
        answer = solve(replace(program, least_cycles=worst), improved)
        return replace(answer, status="unfinished")

    monkeypatch.setattr(highs, "solve", unfinished)


def test_a_complete_core_has_every_span_that_the_optimum_needs(relaxed, integer_only):
    assert misses(finished, relaxed) == 0


def test_an_incomplete_core_proves_nothing(relaxed, integer_only, monkeypatch):
    monkeypatch.setattr(finish, "INTEGER_WIDTHS", (0,))  # one span for each task
    assert misses(finished, relaxed) > 0


def test_an_unfinished_program_proves_nothing_in_the_finishing_step(
    relaxed, integer_only, cut_short
):
    assert misses(finished, relaxed) > 0


def test_an_unfinished_program_proves_nothing_in_maxcut(relaxed, cut_short):
    assert misses(lambda workload: maxcut.solve(workload, 0, Stop()), relaxed) > 0


def test_the_exact_method_when_stopped_does_not_call_its_tour_optimal(relaxed, monkeypatch):
    monkeypatch.setattr(exact, "SUBSETS_PER_STRETCH", 1)
    assert misses(lambda workload: exact.solve(workload, 0, Stop(seconds=0)), relaxed) > 0


def test_cuts_that_are_not_yet_level_are_no_bound(relaxed, monkeypatch):
    monkeypatch.setattr(sweeps, "BOUNDING_SWEEPS", 0)
    too_high = 0
    for workload, shortest in solved(relaxed):
        assert sweeps.quick_bound(workload) <= cycles_of(workload, shortest)
        too_high += sweeps.balance(workload, 0).cut > cycles_of(workload, shortest)
    assert too_high > 0
