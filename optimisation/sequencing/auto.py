"""The default method: sweep until the tour meets its bound, then shorten its last cycle.

An iteration is a round of sweeps, or the finishing step that follows the last round.
"""

from collections.abc import Iterator

import numpy as np

from optimisation.arrays import ints
from optimisation.sequencing import Tour, exact
from optimisation.sequencing.finish import finish
from optimisation.sequencing.spans import find_spans
from optimisation.sequencing.sweeps import SWEEPS_PER_PROOF, Sweeper, stiffening
from optimisation.sequencing.tours import Incumbent
from optimisation.stop import Stop
from optimisation.walk import Workload

EXACT_TASKS = 12  # up to here the exact method is as fast
ROUNDS = (40, 80, 160, 320, 640)  # sweeps in each
SHORTENING_EFFORT = 400_000  # sweeps times spans: the last cycle matters most where waves are small
MOST_SHORTENING_SWEEPS = 300


def solve(workload: Workload, seed: int, stop: Stop) -> Tour:
    if workload.tasks <= EXACT_TASKS:
        return exact.solve(workload, seed, stop)
    return search(workload, seed, stop)


def search(workload: Workload, seed: int, stop: Stop) -> Tour:
    """Sweep, finish and shorten. The result is never worse than the orders as listed.

    The first round runs even when stopped: it is brief, and gives a run that was cancelled
    while arranging a good sequence.
    """
    spans = find_spans(workload)
    sweeper, best = Sweeper(spans), Incumbent(spans, spans.along(ints(np.arange(spans.tasks))))
    for iteration in rounds(sweeper, best):
        if best.proven or (iteration and stop(iteration)):
            break
    if not (best.proven or stop(len(ROUNDS))):
        finish(best, sweeper.weights, seed, lambda: stop(len(ROUNDS)))
    _shorten(sweeper, best)
    return best.tour()


def rounds(sweeper: Sweeper, best: Incumbent) -> Iterator[int]:
    """Sweep in ever longer rounds, yielding the round's number before each sweep."""
    for number, sweeps in enumerate(ROUNDS):
        for done, stiffness in enumerate(stiffening(best.spans.tasks, sweeps), start=1):
            yield number
            _sweep(sweeper, best, stiffness, prove=done % SWEEPS_PER_PROOF == 0)


def _shorten(sweeper: Sweeper, best: Incumbent) -> None:
    """End the last cycle earlier, with a small fixed effort."""
    sweeps = min(MOST_SHORTENING_SWEEPS, SHORTENING_EFFORT // len(best.spans.firsts))
    for done, stiffness in enumerate(stiffening(best.spans.tasks, sweeps), start=1):
        if best.distance == best.least_distance:
            return
        goal = best.distance - 1 - (best.distance - best.least_distance) // 4
        _sweep(sweeper, best, stiffness, goal, prove=done % SWEEPS_PER_PROOF == 0)


def _sweep(
    sweeper: Sweeper, best: Incumbent, stiffness: float, goal: int = 0, *, prove: bool
) -> None:
    if sweeper.sweep(stiffness, goal) < best.distance:
        best.offer(sweeper.choice)
    if prove:
        best.prove(best.spans.least_distance(sweeper.weights))
