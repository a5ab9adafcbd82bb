"""The maximal-cut program in PuLP, and the process that solves it with HiGHS.

This is formulation (4.19) of Matthews (2011) as a flow: as many spans and idle steps leave
each junction as reach it. All cuts are then equal, so one row counts the cycles, and a span
has four coefficients at most instead of one for each position it passes.
"""

import os
import pickle
import sys
from collections.abc import Callable, Iterable
from queue import SimpleQueue
from threading import Thread
from typing import Any

import highspy
import numpy as np
import pulp

from optimisation.arrays import Floats
from optimisation.processes import detach_input
from optimisation.sequencing.program import Answer, Link, Program

Report = Callable[[Answer], None]


def solve(program: Program, improved: Report) -> Answer:
    """Solve to the end, or to the node limit. `improved` is called with each better solution."""
    model = _Model(program)

    def on_solution(_: object, __: object, found: Any, *___: object) -> None:
        improved(model.answer(np.array(found.mip_solution)))

    limits = {} if program.nodes is None else {"mip_max_nodes": program.nodes}
    solver = pulp.HiGHS(
        mip=program.whole,
        msg=False,
        threads=1,
        gapRel=0,
        random_seed=program.seed,
        callbackTuple=(on_solution, None),
        callbacksToActivate=[highspy.cb.HighsCallbackType.kCallbackMipImprovingSolution],
        **limits,
    )
    # PuLP's own reading of the result calls an unfinished search optimal.
    solver.createAndConfigureSolver(model.problem)
    solver.buildSolverModel(model.problem)
    solver.callSolver(model.problem)
    highs = model.problem.solverModel
    status, solution = highs.getModelStatus(), highs.getSolution()
    if status == highspy.HighsModelStatus.kInfeasible:
        return Answer("infeasible")
    if not solution.value_valid:
        return Answer("unfinished")
    answer = model.answer(np.array(solution.col_value))
    if status != highspy.HighsModelStatus.kOptimal:
        return answer
    weights = None if program.whole else np.array(solution.col_dual)[_columns(model.idle)]
    return Answer("optimal", answer.cycles, answer.shares, weights)


class _Model:
    """A task with one span needs no variable: its share is the constant 1."""

    def __init__(self, program: Program) -> None:
        self.program, self.size = program, len(program.floor)
        self.problem = problem = pulp.LpProblem("maximal_cut")
        self.free = np.flatnonzero(np.bincount(program.owners)[program.owners] > 1)
        self.taken = {
            span: problem.add_variable(f"x{span}", 0, 1, pulp.LpInteger)
            for span in self.free.tolist()
        }
        self.idle = [
            problem.add_variable(f"idle{position}", least)
            for position, least in enumerate(program.floor.tolist())
        ]
        self.cycles = problem.add_variable(
            "cycles", program.least_cycles, program.most_cycles, pulp.LpInteger
        )
        problem.setObjective(self.cycles + 0)
        self._choose_one_span_each()
        self._balance_junctions()
        for link in program.links:
            self._link(link)

    def answer(self, values: Floats) -> Answer:
        shares = np.ones(len(self.program.owners))
        shares[self.free] = values[_columns(self.taken.values())]
        return Answer("unfinished", float(values[self.cycles.index]), shares)

    def _choose_one_span_each(self) -> None:
        task_starts = np.flatnonzero(np.diff(self.program.owners[self.free], prepend=-1))
        for spans in np.split(self.free, task_starts)[1:]:
            self.problem += pulp.LpAffineExpression((self.taken[s], 1) for s in spans.tolist()) == 1

    def _balance_junctions(self) -> None:
        firsts, ends = self.program.firsts, self.program.ends
        for junction in range(self.size):
            leaving = self._count(firsts == junction) + self.idle[junction]
            arriving = self._count(ends % self.size == junction) + self.idle[junction - 1]
            self.problem += leaving == arriving
        over_last = ends >= self.size
        self.problem += self._count(over_last) + self.idle[-1] == self.cycles

    def _link(self, link: Link) -> None:
        program, inside = self.program, np.isin(np.arange(self.size), list(link.junctions))
        starts_inside = inside[program.firsts]
        idling_out = pulp.lpSum(self.idle[j] for j in np.flatnonzero(inside & ~np.roll(inside, -1)))
        leaving = self._count(starts_inside & ~inside[program.ends % self.size]) + idling_out
        self.problem += leaving >= self._count(starts_inside & (program.owners == link.task))

    def _count(self, among: np.ndarray) -> pulp.LpAffineExpression:
        """How many of these spans are taken."""
        spans = np.flatnonzero(among).tolist()
        terms = [(self.taken[span], 1) for span in spans if span in self.taken]
        return pulp.LpAffineExpression(terms, constant=len(spans) - len(terms))


def _columns(variables: Iterable[pulp.LpVariable]) -> list[int]:
    return [variable.index for variable in variables]


def serve() -> None:
    """Answer the programs that arrive on standard input. Exit at once when it closes."""
    requests, replies = detach_input(), os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # HiGHS may print
    programs: SimpleQueue[Program] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                programs.put(pickle.load(requests))
        finally:
            os._exit(0)

    def reply(answer: Answer, final: bool = False) -> None:
        pickle.dump((answer, final), replies)
        replies.flush()

    Thread(target=listen, daemon=True).start()
    while True:
        reply(solve(programs.get(), reply), final=True)


if __name__ == "__main__":
    serve()
