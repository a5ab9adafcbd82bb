"""The maximal-cut integer program of Matthews (2011, section 4.3), over all the spans."""

from optimisation.sequencing import Tour
from optimisation.sequencing.finish import chosen
from optimisation.sequencing.program import Program, Solver
from optimisation.sequencing.spans import find_spans
from optimisation.sequencing.sweeps import quick_bound
from optimisation.sequencing.tours import Incumbent
from optimisation.stop import Stop
from optimisation.walk import Workload


def solve(workload: Workload, seed: int, stop: Stop) -> Tour:
    """An iteration is a node of the search tree. Until the solver has found anything better,
    the best so far is each task on its shortest span."""
    spans = find_spans(workload)
    best = Incumbent(spans, spans.shortest())
    best.prove_cycles(quick_bound(workload))
    if stop():
        return best.tour()
    program = Program(
        spans.owners, spans.firsts, spans.ends, spans.floor, nodes=stop.iterations, seed=seed
    )
    with Solver(stop) as solver:
        answer = solver.solve(program)
    best.warnings = solver.warnings
    if answer.shares is not None:
        best.offer(chosen(answer.shares))
    if answer.status == "optimal":
        best.prove_cycles(round(answer.cycles))
    return best.tour()
