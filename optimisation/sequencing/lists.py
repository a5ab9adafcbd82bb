"""Sequences that ignore the layout: what the other methods are compared with."""

import numpy as np

from optimisation.arrays import ints
from optimisation.sequencing import Tour
from optimisation.sequencing.sweeps import quick_bound
from optimisation.stop import Stop
from optimisation.walk import Workload


def fixed(workload: Workload, seed: int, stop: Stop) -> Tour:
    return Tour(ints(np.arange(workload.tasks)), quick_bound(workload))


def shuffled(workload: Workload, seed: int, stop: Stop) -> Tour:
    sequence = np.random.default_rng(seed).permutation(workload.tasks)
    return Tour(ints(sequence), quick_bound(workload))
