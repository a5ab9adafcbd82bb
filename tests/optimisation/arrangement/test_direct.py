from dataclasses import replace

import pytest

from optimisation.arrangement import todays_layout
from optimisation.generate import generate
from tests.optimisation.arrangement.cases import arranged, letters
from tests.optimisation.brute_force import problem_of

# a is the densest SKU, then b, and so on.
STAIRS = replace(
    problem_of("abcde", "edcba", "abcd", "abc", "ab", "a"), layout=None, locations=None
)


@pytest.mark.parametrize(
    ("method", "duplicates", "expected"),
    [
        ("op", 0, "dbace"),
        ("op", 2, "dbaabce"),
        ("opa", 3, "dbace" + "bac"),
        ("gp", 0, "abcde"),
        ("gpa", 3, "abcde" + "abc"),
    ],
)
def test_layouts_by_density_are_those_of_figure_5_1(method, duplicates, expected):
    assert letters(arranged(STAIRS, method, duplicates=duplicates).layout) == expected


def test_spread_keeps_the_densest_skus_far_apart():
    problem = replace(generate(300, 56, 5), layout=None, rules=())
    demand, layout = problem.demand, todays_layout(problem)
    densest = sorted(layout.index(demand.skus[s]) for s in (-demand.density).argsort()[:5])
    # Evenly spaced they would be 11 apart.
    assert min((b - a) % 56 for a, b in zip(densest, densest[1:] + densest[:1], strict=True)) >= 7


def test_spread_puts_a_duplicate_opposite_its_twin():
    layout = letters(arranged(STAIRS, "spread", duplicates=1).layout)
    assert layout.rindex("a") - layout.index("a") == 3


def test_todays_practice_keeps_the_colour_rule():
    problems = [replace(generate(100, 56, 4, seed=seed), layout=None) for seed in range(10)]
    assert any(p.violations(todays_layout(replace(p, rules=()))) for p in problems)
    assert not any(p.violations(todays_layout(p)) for p in problems)
