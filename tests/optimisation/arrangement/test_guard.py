"""When the search gains nothing, today's layout gets the duplicates only if they do no harm."""

from dataclasses import replace

from optimisation import Options, plan
from optimisation.arrangement.direct import kept
from optimisation.arrangement.guard import no_worse_than_today
from optimisation.arrangement.stock import Stock
from optimisation.generate import generate
from optimisation.stop import Stop
from tests.optimisation import brute_force
from tests.optimisation.arrangement.cases import apart, letters, roomy
from tests.optimisation.brute_force import problem_of


def guarded(problem, options):
    """The guard's layout, given one duplicate and a search that returned today's ring."""
    stock = Stock.of(problem, duplicates=1)
    return stock.layout(no_worse_than_today(stock, stock.start, options, Stop()))


def test_a_duplicate_that_would_break_a_rule_is_left_out():
    # The only empty position is next to b.
    assert letters(guarded(problem_of("a.bc", "a", "ab", "c"), Options())) == "aabc"
    ruled = problem_of("a.bc", "a", "ab", "c", rules=(apart("ab"),))
    assert letters(guarded(ruled, Options())) == "a.bc"


def test_a_duplicate_that_misleads_a_greedy_sequence_is_left_out():
    options, harmful = Options(sequence="g4"), 0

    def distance(problem, layout):
        planned = plan(problem, options, layout=layout)
        return brute_force.walk(layout, brute_force.planned_tasks(problem.demand, planned))

    for seed in range(30):
        problem = replace(roomy(generate(12, 8, 3, seed=seed), 1), rules=())
        today, stock = distance(problem, problem.layout), Stock.of(problem, duplicates=1)
        assert distance(problem, guarded(problem, options)) <= today
        harmful += distance(problem, stock.layout(kept(stock))) > today
    assert harmful > 0  # or the test proves nothing
