"""The default method: sweep until the tour meets its bound, then shorten its last cycle."""

from itertools import count

import numpy as np

from optimisation.arrays import ints
from optimisation.sequencing import Tour, exact
from optimisation.sequencing.spans import find_spans
from optimisation.sequencing.sweeps import SWEEPS_PER_PROOF, Sweeper, stiffening
from optimisation.sequencing.tours import Incumbent
from optimisation.stop import Stop
from optimisation.walk import Workload

EXACT_TASKS = 12  # up to here the exact method is as fast
FIRST_SWEEPS = 40
ROUNDS = 5
SHORTENING_LOOKS = 400_000  # at spans: the last cycle matters most where waves are small
MOST_SHORTENING_SWEEPS = 300


def solve(workload: Workload, seed: int, stop: Stop) -> Tour:
    if workload.tasks <= EXACT_TASKS:
        return exact.solve(workload, seed, stop)
    return search(workload, seed, stop)


def search(workload: Workload, seed: int, stop: Stop) -> Tour:
    spans = find_spans(workload)
    best = Incumbent(spans, spans.along(ints(np.arange(spans.tasks))))
    sweeper = Sweeper(spans)
    for turn in range(ROUNDS):
        for done, stiffness in enumerate(stiffening(spans.tasks, FIRST_SWEEPS * 2**turn)):
            if sweeper.sweep(stiffness) < best.distance:
                best.offer(sweeper.choice)
            if done % SWEEPS_PER_PROOF == 0:
                best.prove(spans.least_distance(sweeper.weights))
            if best.proven or (turn and stop(turn)):
                return best.tour()
    return best.tour()
