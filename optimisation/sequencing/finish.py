"""Close a gap that the sweeps left, with small linear and integer programs.

Good weights settle nearly every task: a span much heavier than its task's cheapest is of no
use. So the programs see only a core of spans, which widens until the gap is closed.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import numpy.typing as npt

from optimisation.arrays import Floats, Ints, ints
from optimisation.sequencing.program import Link, Program, Solver
from optimisation.sequencing.spans import Spans
from optimisation.sequencing.tours import Incumbent, parts

Mask = npt.NDArray[np.bool_]

LINEAR_WIDTH = 2_000  # spans beyond one a task
LINEAR_ROUNDS = 8
INTEGER_WIDTHS = (200, 1_000, 5_000)
LINKING_ROUNDS = 25
NODES = 300
MARGIN = 1e-6  # far above the rounding error of sums of weights


def finish(best: Incumbent, weights: Floats, seed: int, stopped: Callable[[], bool]) -> None:
    """Improve the tour or its bound until they meet, or the widest core has been tried."""
    with Solver(stopped) as solver:
        _widen(best, _excess(best.spans, weights), seed, solver, stopped)
    best.warnings = solver.warnings


def chosen(shares: Floats) -> Ints:
    """The spans that a solution of the integer program takes."""
    return ints(np.flatnonzero(shares > 0.5))


def _widen(
    best: Incumbent, excess: Floats, seed: int, solver: Solver, stopped: Callable[[], bool]
) -> None:
    spans = best.spans
    linear = _solve_linear(best, excess, solver)
    if linear is None:
        return
    used, duals = linear
    links = _first_links(spans)
    for width in INTEGER_WIDTHS:
        if best.proven or stopped():
            return
        useful = _useful(spans, duals, best.cycles - 1)
        core = used | _lightest(np.where(useful, excess, np.inf), spans.tasks + width)
        complete = not (useful & ~core).any()
        _solve_whole(best, core, links, seed, solver, complete=complete)
        if complete:
            return


def _solve_linear(best: Incumbent, excess: Floats, solver: Solver) -> tuple[Mask, Floats] | None:
    """Let tasks split over spans, adding the spans that the duals ask for.

    Returns the spans used and the duals, or None if the solver was stopped.
    """
    spans = best.spans
    core = _lightest(excess, spans.tasks + LINEAR_WIDTH)
    core[best.choice] = True
    used, duals = np.zeros_like(core), np.ones(spans.size)
    for _ in range(LINEAR_ROUNDS):
        answer = solver.solve(replace(_program(spans, core), whole=False))
        if answer.shares is None or answer.weights is None:
            return None
        used[core] = answer.shares > MARGIN
        if answer.weights.max() > MARGIN:
            duals = np.maximum(answer.weights, 0)
        best.prove(spans.least_distance(duals))
        if best.bound >= answer.cycles - MARGIN:
            break
        core[spans.cheapest(duals)] = True
    return used, duals


def _solve_whole(
    best: Incumbent, core: Mask, links: list[Link], seed: int, solver: Solver, *, complete: bool
) -> None:
    """Look for a tour with fewer cycles, adding links while the solution is disconnected.

    The answer bounds the cycles only if the search finished and the core is `complete`: it
    has every span that such a tour could use.
    """
    spans = best.spans
    for _ in range(LINKING_ROUNDS):
        program = replace(
            _program(spans, core),
            least_cycles=best.bound,
            most_cycles=best.cycles - 1,
            links=tuple(links),
            nodes=NODES,
            seed=seed,
        )
        answer = solver.solve(program)
        if complete and answer.status != "unfinished":
            best.prove_cycles(
                best.cycles if answer.status == "infeasible" else round(answer.cycles)
            )
        if answer.shares is None:
            return
        choice, cycles = ints(np.flatnonzero(core))[chosen(answer.shares)], round(answer.cycles)
        best.offer(choice)
        if best.cycles <= cycles or answer.status == "unfinished":
            return
        links += _missing_links(spans, choice, cycles)


def _program(spans: Spans, core: Mask) -> Program:
    return Program(spans.owners[core], spans.firsts[core], spans.ends[core], spans.floor)


def _excess(spans: Spans, weights: Floats) -> Floats:
    """How much heavier each span is than its task's cheapest, which comes out below zero."""
    cheapest, weight = spans.cheapest(weights), spans.weigh(weights)
    excess = weight - weight[cheapest][spans.owners]
    excess[cheapest] = -1
    return excess


def _lightest(excess: Floats, count: int) -> Mask:
    lightest = np.zeros(len(excess), dtype=bool)
    lightest[np.argsort(excess, kind="stable")[:count]] = True
    return lightest & np.isfinite(excess)


def _useful(spans: Spans, weights: Floats, cycles: int) -> Mask:
    """The spans that a walk of this many cycles could use, by these weights."""
    weights = weights / weights.sum()
    needed = spans.weigh(weights)[spans.cheapest(weights)].sum() + spans.floor @ weights
    return _excess(spans, weights) <= cycles - needed + MARGIN


def _first_links(spans: Spans) -> list[Link]:
    """The walk must pause at the entry, and wherever a task is picked without a step."""
    links = [Link(frozenset(range(spans.size)) - {spans.entry}, 0)]
    stepless = np.flatnonzero((spans.firsts == spans.ends) & (spans.firsts != spans.entry))
    owners = spans.owners[stepless]
    # Of the tasks at a junction, the one with the fewest other spans is bound most tightly.
    ranked = np.argsort(-np.diff(spans.offsets)[owners], kind="stable")
    tasks = dict(zip(spans.firsts[stepless][ranked].tolist(), owners[ranked].tolist(), strict=True))
    return links + [Link(frozenset([junction]), task) for junction, task in tasks.items()]


def _missing_links(spans: Spans, choice: Ints, cycles: int) -> list[Link]:
    """A link for each part of this solution that the walk from the entry never reaches."""
    labels = parts(spans, choice, cycles * spans.size)
    tasks = dict(zip(labels[spans.firsts[choice]].tolist(), range(spans.tasks), strict=True))
    return [
        Link(frozenset(np.flatnonzero(labels == label).tolist()), task)
        for label, task in tasks.items()
        if label != labels[spans.entry]
    ]
