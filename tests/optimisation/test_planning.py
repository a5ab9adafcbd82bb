import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from optimisation import InputError, Options, Problem, Sku, plan, sequencing
from optimisation.arrays import ints
from optimisation.generate import generate
from optimisation.methods import Method
from optimisation.modes import PickingMode
from optimisation.planning import fixed_list
from tests.optimisation import brute_force
from tests.optimisation.brute_force import planned_tasks, problem_of, tiny_problem, wants


@pytest.mark.parametrize("relaxed", [False, True])
def test_the_plan_and_its_baseline_agree_with_brute_force(relaxed):
    for problem in (tiny_problem(seed, most_orders=5) for seed in range(100)):
        planned, layout = plan(problem, Options(relaxed=relaxed)), problem.layout
        listed = list(wants(problem.demand).values())
        tasks = planned_tasks(problem.demand, planned)
        assert planned.distance == brute_force.walk(layout, tasks, relaxed)
        assert planned.baseline.distance == brute_force.walk(layout, listed, relaxed)
        optimum = brute_force.fewest_cycles(layout, listed, relaxed)
        assert planned.lower_bound == planned.cycles == optimum


@pytest.mark.parametrize("size", [64, 65, 129, 500])
def test_long_rings_are_planned_and_proven(size):
    problem = generate(150, size, 5)
    planned = plan(problem)
    tasks = planned_tasks(problem.demand, planned)
    assert planned.lower_bound == planned.cycles == brute_force.cycles(problem.layout, tasks)


def test_each_position_reports_its_cut_picks_and_units():
    problem = generate(40, 10, 3)
    planned, demand = plan(problem), problem.demand
    assert planned.cycles - 1 <= max(planned.cuts) <= planned.cycles
    for sku, load, stock in zip(planned.layout, planned.loads, planned.stock, strict=True):
        quantities = [quantity for _, wanted, quantity in demand.lines() if wanted == sku]
        assert (load, stock) == (len(quantities), sum(quantities))


def test_a_layout_passed_in_is_planned_while_the_baseline_stays_on_todays():
    # Today a then b take 3 + 3 steps; the other way round they take 1 + 1.
    planned = plan(problem_of(".ba.", "a", "b"), Options(sequence="fixed"), layout=["a", "b"])
    assert planned.layout == ("a", "b", None, None)
    assert (planned.distance, planned.baseline.distance) == (2, 6)


def test_a_layout_passed_in_must_hold_every_ordered_sku():
    with pytest.raises(InputError, match="missing from the layout: SKU b"):
        plan(problem_of("ab", "ab"), layout=["a"])


def test_without_a_layout_the_baseline_is_walked_on_the_spread_one():
    problem = Problem(generate(30, 8, 3).demand, locations=10)
    planned = plan(problem)
    assert sorted(filter(None, planned.layout)) == sorted(problem.demand.skus)
    assert planned.baseline == fixed_list(problem, planned.layout, PickingMode())


def test_broken_rules_are_listed_unless_the_rule_is_off():
    problem = problem_of("ab..", "ab", skus=(Sku("a", "TEE", "Red"), Sku("b", "TEE", "Red")))
    assert [found.positions for found in plan(problem).violations] == [(1, 2)]
    assert plan(problem, Options(no_colour_rule=True)).violations == ()


STAGES = [
    Options(iterations=20),
    Options(iterations=20, pairs=True),
    Options(iterations=20, arrange="auto"),
    Options(iterations=20, arrange="auto", pairs=True, duplicates=2, relaxed=True),
]


@pytest.mark.parametrize("options", STAGES)
def test_progress_rises_to_the_end_and_the_plan_repeats(options):
    problem, heard = replace(generate(60, 16, 3), locations=18), []
    planned = plan(problem, options, progress=heard.append)
    assert heard == sorted(heard)
    assert heard[0] >= 0
    assert heard[-1] == 1
    assert replace(plan(problem, options), solve_seconds=planned.solve_seconds) == planned


@pytest.mark.parametrize("options", STAGES)
def test_a_run_cancelled_at_once_still_beats_the_fixed_list(options):
    problem = replace(generate(200, 16, 3), locations=18)
    planned = plan(problem, replace(options, iterations=None), cancelled=lambda: True)
    tasks = planned_tasks(problem.demand, planned)
    assert planned.distance == brute_force.walk(planned.layout, tasks, options.relaxed)
    assert planned.distance < planned.baseline.distance


def forgetful(workload, seed, stop):
    return sequencing.Tour(ints([0] * workload.tasks), 1)


def test_a_method_that_loses_a_task_is_caught(monkeypatch):
    monkeypatch.setattr(Method, "load", lambda _: forgetful)
    with pytest.raises(RuntimeError, match="each task exactly once"):
        plan(problem_of("ab", "a", "b"))


def test_importing_the_package_loads_no_solver():
    code = "import sys, optimisation; print({'numba', 'pulp', 'highspy'} & set(sys.modules))"
    root = Path(__file__).parents[2]
    assert subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True) == "set()\n"


def test_a_bound_above_the_replayed_cycles_is_caught(monkeypatch):
    # a and then b take one cycle, so a bound of 1 holds and one of 2 cannot.
    def planned(bound):
        tour = sequencing.Tour(ints([0, 1]), bound)
        monkeypatch.setattr(Method, "load", lambda _: lambda workload, seed, stop: tour)
        return plan(problem_of("ab", "a", "b"))

    assert planned(1).optimal
    with pytest.raises(RuntimeError, match="lower bound of 2 cycles, but its sequence takes 1"):
        planned(2)
