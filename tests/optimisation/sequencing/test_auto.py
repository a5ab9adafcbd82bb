from optimisation.sequencing import auto, exact, finish
from optimisation.stop import Stop
from optimisation.walk import replay
from tests.optimisation.sequencing.waves import (
    cycles_of,
    generated,
    lettered,
    small,
    solved,
    walk_of,
)


def test_the_search_finds_and_proves_the_fewest_cycles(relaxed, programs):
    for workload, shortest in solved(relaxed):
        tour = auto.search(workload, 0, Stop())
        assert tour.lower_bound == walk_of(workload, tour).cycles == cycles_of(workload, shortest)


def test_the_sweeps_alone_come_within_a_cycle_of_the_optimum(relaxed):
    for workload, shortest in solved(relaxed):
        tour = auto.search(workload, 0, Stop(iterations=1))
        optimum = cycles_of(workload, shortest)
        assert tour.lower_bound <= optimum <= walk_of(workload, tour).cycles <= optimum + 1


def test_the_finishing_step_alone_finds_and_proves_the_fewest_cycles(
    relaxed, programs, monkeypatch
):
    monkeypatch.setattr(auto, "ROUNDS", (1,))
    monkeypatch.setattr(auto, "MOST_SHORTENING_SWEEPS", 0)
    monkeypatch.setattr(finish, "LINEAR_WIDTH", 2)
    monkeypatch.setattr(finish, "INTEGER_WIDTHS", (2, 1000))
    for workload in (small(seed, relaxed) for seed in range(80)):
        tour, optimum = auto.search(workload, 0, Stop()), exact.solve(workload, 0, Stop())
        assert tour.lower_bound == walk_of(workload, tour).cycles == optimum.lower_bound
    assert sum(program.whole for program in programs) >= 10  # or the test proves little


def test_a_bound_beyond_the_maximal_cut_is_proven():
    # The spans a..c and c..f cut each position once. But b, picked without a step, must be
    # reached between two tasks, and a..c passes it.
    workload = lettered("abcdef", "ac", "cf", "b", relaxed=True)
    tour = auto.search(workload, 0, Stop())
    assert walk_of(workload, tour).cycles == tour.lower_bound == 2


def test_a_wave_that_the_sweeps_prove_needs_no_program(programs):
    workload = generated(1200, 56, 14)
    tour = auto.solve(workload, 0, Stop())
    assert walk_of(workload, tour).cycles == tour.lower_bound
    assert not programs


def test_the_last_cycle_is_shortened(monkeypatch):
    workloads = [generated(16, seed=seed) for seed in range(20)]

    def total(method):
        return sum(walk_of(w, method(w, 0, Stop(iterations=2))).distance for w in workloads)

    shortest, shortened = total(exact.solve), total(auto.search)
    monkeypatch.setattr(auto, "MOST_SHORTENING_SWEEPS", 0)
    assert shortest <= shortened < (shortest + total(auto.search)) / 2


def test_even_when_cancelled_it_is_never_worse_than_the_list(relaxed):
    for workload in (small(seed, relaxed) for seed in range(60)):
        tour = auto.search(workload, 0, Stop(cancelled=lambda: True))
        assert walk_of(workload, tour).distance <= replay(workload, range(workload.tasks)).distance
