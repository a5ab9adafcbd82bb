"""The maximal-cut program, its process, and the method `maxcut`."""

import shutil
import subprocess
import sys
from dataclasses import replace
from functools import partial
from itertools import count, product

import numpy as np
import pytest

from optimisation import Options, plan
from optimisation.generate import generate
from optimisation.sequencing import highs, maxcut, program
from optimisation.sequencing.finish import finish
from optimisation.sequencing.program import Answer, Program, Solver
from optimisation.sequencing.spans import find_spans
from optimisation.sequencing.sweeps import balance
from optimisation.sequencing.tours import Incumbent
from optimisation.stop import Stop
from tests.optimisation.sequencing.waves import generated, lettered, solved, walk_of


def program_of(workload, **more):
    spans = find_spans(workload)
    return Program(spans.owners, spans.firsts, spans.ends, spans.floor, **more)


@pytest.fixture
def processes(monkeypatch):
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *args, **kwargs):
            super().__init__(*args, **kwargs)
            started.append(self)

    monkeypatch.setattr(program.subprocess, "Popen", Recorded)
    return started


def test_the_program_finds_the_least_maximal_cut(relaxed):
    for workload, _ in solved(relaxed):
        spans = find_spans(workload)
        each = list(map(range, spans.offsets[:-1], spans.offsets[1:]))
        if np.prod(list(map(len, each))) <= 300:
            least = min(spans.cuts(np.array(choice)).max() for choice in product(*each))
            answer = highs.solve(program_of(workload), lambda _: None)
            assert (answer.status, round(answer.cycles)) == ("optimal", least)
            assert spans.cuts(np.flatnonzero(answer.shares > 0.5)).max() == least


def test_the_duals_fall_on_the_position_that_limits_the_wave():
    answer = highs.solve(program_of(lettered("abcd", "b", "b", "bd"), whole=False), print)
    assert answer.cycles == pytest.approx(3)
    assert answer.weights == pytest.approx([0, 1, 0, 0])


def test_too_few_cycles_are_infeasible():
    answer = highs.solve(program_of(lettered("abcd", "b", "bd"), most_cycles=1), print)
    assert answer.status == "infeasible"


def test_solutions_are_reported_as_they_are_found():
    heard = []
    answer = highs.solve(program_of(generated(60)), heard.append)
    assert {found.status for found in heard} == {"unfinished"}
    assert heard[-1].cycles == pytest.approx(answer.cycles)


def test_a_search_cut_short_is_not_called_optimal():
    assert highs.solve(program_of(generated(200), nodes=0), print).status == "unfinished"


def test_a_search_cut_short_after_its_first_solution_is_not_called_optimal(monkeypatch):
    monkeypatch.setattr(highs.pulp, "HiGHS", partial(highs.pulp.HiGHS, mip_max_improving_sols=1))
    workload = generated(60)
    answer = highs.solve(program_of(workload), lambda _: None)
    assert round(answer.cycles) > balance(workload, 60).cut
    assert answer.status == "unfinished"


def test_no_choice_of_spans_beats_a_solution_that_is_called_optimal():
    for workload in (generated(60, seed=seed) for seed in range(3)):
        answer, rival = highs.solve(program_of(workload), lambda _: None), balance(workload, 60)
        assert answer.status == "optimal"
        assert round(answer.cycles) <= rival.spans.cuts(rival.choice).max()


def test_a_stopped_solver_hands_back_its_best_so_far_as_unfinished():
    solver = Solver(lambda: True)
    solver._answers.put((Answer("unfinished", 7, np.ones(1)), False))  # as its process would
    answer = solver.solve(program_of(lettered("a", "a")))
    assert (answer.status, answer.cycles) == ("unfinished", 7)


def test_maxcut_comes_within_a_cycle_of_its_proof(relaxed):
    workload = generated(80, relaxed=relaxed)
    tour = maxcut.solve(workload, 0, Stop())
    assert 0 <= walk_of(workload, tour).cycles - tour.lower_bound <= 1


def test_cancelling_ends_the_process_in_the_middle_of_a_large_program(processes):
    workload, looks = generated(5000, 112, 14), count()
    tour = maxcut.solve(workload, 0, Stop(cancelled=lambda: next(looks) >= 20))
    assert tour.lower_bound < walk_of(workload, tour).cycles
    assert next(looks) == 21
    assert [process.returncode is not None for process in processes] == [True]


def test_the_process_ends_when_its_parent_goes_away(processes):
    with Solver(lambda: False) as solver:
        assert solver.solve(program_of(generated(10))).status == "optimal"
        processes[0].stdin.close()
        assert processes[0].wait(timeout=60) == 0


def test_a_process_that_dies_costs_only_its_answer(processes, caplog):
    with Solver(lambda: False) as solver:
        processes[0].kill()
        answers = [solver.solve(program_of(generated(10))) for _ in range(2)]
    assert [answer.status for answer in answers] == ["unfinished"] * 2
    assert caplog.text.count("ended early") == 1


def test_a_plan_says_that_its_solver_died_and_not_that_it_was_stopped(monkeypatch):
    problem, options = generate(30, 12, 3), Options(sequence="maxcut")
    assert plan(problem, options).warnings == ()
    assert plan(problem, replace(options, time_limit=0.01)).warnings == ()
    monkeypatch.setattr(sys, "executable", shutil.which("false"))
    assert plan(problem, options).warnings == (program.DIED,)


def test_the_finishing_step_reports_a_dead_solver_too(monkeypatch):
    spans = find_spans(generated(10))
    best = Incumbent(spans, spans.shortest())
    monkeypatch.setattr(sys, "executable", shutil.which("false"))
    finish(best, np.ones(spans.size), 0, lambda: False)
    assert best.tour().warnings == (program.DIED,)
