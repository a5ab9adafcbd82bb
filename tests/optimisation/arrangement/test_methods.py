"""What holds for every method in the registry."""

import subprocess
import sys
from dataclasses import replace

import pytest

from optimisation import Options, methods, plan
from optimisation.arrangement.feasibility import RulesImpossible
from optimisation.arrangement.stock import Stock
from optimisation.generate import generate
from tests.optimisation.arrangement.cases import (
    RULE_AWARE,
    RULE_BLIND,
    SEARCHES,
    apart,
    arranged,
    obeys,
    roomy,
    ruled_problem,
    same_stock,
)
from tests.optimisation.brute_force import problem_of

WAVE = generate(120, 24, 3)


def test_these_tests_know_every_method():
    assert {*RULE_AWARE, *RULE_BLIND, "spread", "exact"} == set(methods.ARRANGEMENT)


@pytest.mark.parametrize("relaxed", [False, True])
@pytest.mark.parametrize("method", [*RULE_AWARE, *RULE_BLIND, "spread"])
def test_every_sku_is_placed_no_rule_is_broken_silently_and_the_bound_holds(method, relaxed):
    for seed in range(12):
        problem = roomy(ruled_problem(seed, 12, most_orders=30), 1)
        planned = arranged(problem, method, relaxed=relaxed, seed=seed)
        assert same_stock(planned.layout, problem.layout)
        assert obeys(planned.layout, problem.rules) == (not planned.violations)
        assert method in RULE_BLIND or not planned.violations
        assert planned.cycles >= Stock.of(problem, relaxed=relaxed).bound


@pytest.mark.parametrize("method", [*RULE_AWARE, "exact"])
def test_a_method_that_knows_the_rules_refuses_impossible_ones(method):
    with pytest.raises(RulesImpossible, match="needs 6 positions; the line has 5"):
        arranged(problem_of("abcde", "ab", "cde", rules=(apart("abc"),)), method)


@pytest.mark.parametrize("method", [*RULE_BLIND, "spread"])
def test_the_other_methods_list_what_they_break(method):
    problem = problem_of("abcde", "ab", "cde", rules=(apart("abc"),))
    assert arranged(problem, method).violations


@pytest.mark.parametrize("method", RULE_AWARE)
def test_rules_that_leave_no_slack_are_kept(method):
    # Three groups of six, each three apart, on 18 positions: only a strict rota will do.
    skus = "abcdefghijklmnopqr"
    rules = tuple(apart(skus[first : first + 6], 3) for first in (0, 6, 12))
    assert obeys(arranged(problem_of(skus, skus, "abc", rules=rules), method).layout, rules)


@pytest.mark.parametrize("duplicates", [0, 2, "auto"])
@pytest.mark.parametrize("method", RULE_AWARE)
def test_a_seed_and_an_iteration_limit_repeat_the_layout(method, duplicates):
    first, again, other = (
        arranged(roomy(WAVE, 2), method, seed=seed, duplicates=duplicates) for seed in (1, 1, 2)
    )
    assert first.layout == again.layout != other.layout


@pytest.mark.parametrize("duplicates", [0, "auto"])
@pytest.mark.parametrize("method", RULE_AWARE)
def test_a_search_cancelled_before_it_began_still_keeps_the_rules(method, duplicates):
    options = Options(arrange=method, duplicates=duplicates, time_limit=3600)
    planned = plan(roomy(WAVE, 2), options, cancelled=lambda: True)
    assert WAVE.violations(WAVE.layout)
    assert set(planned.layout) >= set(WAVE.layout)
    assert not planned.violations


@pytest.mark.parametrize("method", SEARCHES)
def test_a_search_stops_at_the_bound(method):
    # Sixteen orders want a, so 16 cycles are needed, and on any layout they are enough.
    problem, looks = problem_of("abcdefghijkl", *["a"] * 16, "b", "c"), []
    options = Options(arrange=method, iterations=1000)
    assert plan(problem, options, progress=looks.append).cycles == 16
    assert len(looks) < 100


@pytest.mark.parametrize("method", SEARCHES)
def test_a_search_beats_todays_practice_and_reports_progress(method):
    problem, shares = replace(WAVE, layout=None), []
    planned = plan(problem, Options(arrange=method, iterations=40), progress=shares.append)
    assert planned.distance < arranged(problem, "spread").distance
    assert len({share for share in shares if 0.1 < share < 0.8}) > 20


@pytest.mark.parametrize("method", methods.ARRANGEMENT)
@pytest.mark.parametrize("layout", ["a", "a.", "ab"])
def test_the_smallest_lines_are_arranged(method, layout):
    problem = problem_of(layout, "a", layout.strip("."))
    assert arranged(problem, method).cycles == 2


def test_todays_practice_and_the_rule_checks_need_no_compiler():
    script = (
        "import sys; from optimisation.arrangement import feasibility, spread\n"
        "from optimisation.generate import generate\n"
        "spread(generate(20, 12, 2)); sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
