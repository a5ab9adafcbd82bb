from dataclasses import replace

import pytest

from optimisation import InputError, Options, plan
from optimisation.arrangement.stock import Stock
from optimisation.generate import generate
from tests.optimisation.arrangement.cases import (
    arranged,
    lawful_layouts,
    least_distance,
    obeys,
    roomy,
    ruled_problem,
    same_stock,
)
from tests.optimisation.brute_force import problem_of


@pytest.mark.parametrize("relaxed", [False, True])
def test_auto_and_exact_reach_the_optimum_of_tiny_lines(relaxed):
    solved = 0
    for seed in range(40):
        problem = ruled_problem(seed, 5 + seed % 2)
        optimum = least_distance(problem, lawful_layouts(problem), relaxed)
        if optimum is None:
            continue
        exact = arranged(problem, "exact", relaxed=relaxed)
        auto = arranged(problem, "auto", relaxed=relaxed, iterations=200)
        assert obeys(exact.layout, problem.rules)
        assert exact.distance == optimum
        assert auto.cycles == exact.cycles >= Stock.of(problem, relaxed=relaxed).bound
        solved += 1
    assert solved > 20


def test_exact_refuses_a_long_line():
    with pytest.raises(InputError, match=r"at most 8 positions.*Use the method auto"):
        arranged(generate(10, 9, 2), "exact")


def test_auto_gathers_what_is_ordered_together():
    # Six families of three, dealt round the ring. Gathered, each lap serves all six.
    skus = "abcdefghijklmnopqr"
    problem = problem_of(skus, *[skus[first::6] for first in range(6)] * 10)
    assert arranged(problem, "auto", iterations=200).cycles == 10


def test_auto_beats_the_thesiss_best_method():
    problem = generate(300, 40, 3)
    assert arranged(problem, "auto", iterations=200).cycles < (
        arranged(problem, "rsc", iterations=200).cycles
    )


@pytest.mark.parametrize(
    "settings",
    [{}, {"relaxed": True}, {"sequence": "fixed"}, {"sequence": "g1"}, {"pairs": True}],
    ids=str,
)
@pytest.mark.parametrize("duplicates", [0, 1, "auto"])
def test_auto_is_never_worse_than_a_layout_that_keeps_the_rules(settings, duplicates):
    for seed in range(3):
        # Today's is good, and has duplicates of its own.
        wave = roomy(generate(60, 14, 2.5, seed=seed), 3)
        problem = replace(wave, layout=arranged(wave, "auto", iterations=30, duplicates=2).layout)
        options = Options(iterations=2, seed=seed + 1, **settings)
        planned = plan(problem, replace(options, arrange="auto", duplicates=duplicates))
        assert planned.distance <= plan(problem, options).distance
        assert not planned.violations


def test_auto_leaves_the_line_alone_when_nothing_is_gained():
    problem = problem_of("abcd", "abcd", "abcd")
    assert arranged(problem, "auto").layout == problem.layout


@pytest.mark.parametrize("size", [65, 112, 500])
def test_auto_improves_long_lines(size):
    problem = generate(400, size, 3)
    planned = arranged(problem, "auto", iterations=20)
    assert same_stock(planned.layout, problem.layout)
    assert not planned.violations
    assert planned.distance < 0.95 * arranged(problem, "spread").distance
