"""Level the cuts by sweeping over the tasks, and derive a lower bound from the result.

Each position has the potential exp(stiffness * cut + bias). A sweep moves each task in turn
to the span that most lowers the sum of the potentials. Then the bias of each position falls
with its slack. This is the exponential method of multipliers: the potentials approach the
dual weights of the maximal-cut program, which prove a lower bound.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from optimisation.arrays import Floats, Ints
from optimisation.compiled import kernel
from optimisation.sequencing.spans import Spans, accumulate, find_spans, overlap
from optimisation.sequencing.tours import reach
from optimisation.walk import Workload

BIAS_RATE = 0.7  # the share of a position's slack that its bias takes up after a sweep
LEAST_BIAS = -12.0  # low enough to count for nothing, high enough to recover from
NEWEST_SHARE = 0.3  # of the latest potentials in the running weights
SWEEPS_PER_PROOF = 4
BOUNDING_SWEEPS = 60


@dataclass(frozen=True, eq=False)
class Balance:
    """A span for each task, their maximal cut, and a proven bound on any tour's cycles.

    A tour of `cut` or `cut + 1` cycles exists. `weights` sum to 1 over the positions and
    say how much each one limits the wave.
    """

    spans: Spans
    choice: Ints
    cut: int
    bound: int
    weights: Floats


def balance(
    workload: Workload, sweeps: int, weights: Floats | None = None, *, beat: int | None = None
) -> Balance:
    """Level the cuts in at most this many sweeps: about 12 for an estimate, 60 for a proof.

    `weights` from a similar workload give a head start. It returns early once the cut is
    proven least, or proven unable to get below `beat`.
    """
    spans = find_spans(workload)
    sweeper = Sweeper(spans, weights)
    choice, cut, bound = sweeper.choice.copy(), spans.cycles(reach(sweeper.cuts)), 1
    for done, stiffness in enumerate(stiffening(spans.tasks, sweeps), start=1):
        if (latest := spans.cycles(sweeper.sweep(stiffness))) < cut:
            choice, cut = sweeper.choice.copy(), latest
        if done % SWEEPS_PER_PROOF == 0 or done == sweeps:
            bound = max(bound, spans.cycles(spans.least_distance(sweeper.weights)))
        if bound >= cut or (beat is not None and bound >= beat):
            break
    return Balance(spans, choice, cut, bound, sweeper.weights)


def quick_bound(workload: Workload) -> int:
    """The bound that goes with the methods that prove none themselves."""
    return balance(workload, BOUNDING_SWEEPS).bound


def stiffening(tasks: int, sweeps: int) -> Iterator[float]:
    """A rising stiffness for each sweep. Cuts grow with the tasks, so it shrinks with them."""
    first, last = min(8 / tasks, 0.05), min(120 / tasks, 0.25)
    return (first * (last / first) ** (done / sweeps) for done in range(sweeps))


class Sweeper:
    """The state of the search: `choice`, its `cuts`, and the running `weights`."""

    def __init__(self, spans: Spans, weights: Floats | None = None) -> None:
        if weights is None:
            weights = np.ones(spans.size)
        weights = np.maximum(weights / weights.max(), np.exp(LEAST_BIAS))
        self.spans = spans
        self.choice = spans.cheapest(weights)
        self.cuts = spans.cuts(self.choice)
        self.bias = np.log(weights)
        self.weights = np.zeros(spans.size)

    def sweep(self, stiffness: float, goal: int = 0) -> int:
        """Sweep once, and return the least distance that the new cuts allow.

        Given a `goal` distance, the positions beyond its end are held to one cycle fewer.
        """
        spans, cuts = self.spans, self.cuts
        potentials = find_potentials(cuts, self.bias, stiffness)
        _sweep(spans.offsets, spans.firsts, spans.ends, self.choice, cuts, potentials, stiffness)
        learn(cuts, potentials, self.bias, self.weights, stiffness, goal % spans.size)
        return reach(cuts)


@kernel
def find_potentials(cuts: Ints, bias: Floats, stiffness: float) -> Floats:
    """Scaled so that the highest is 1."""
    potentials, highest = np.empty(len(cuts)), -np.inf
    for position in range(len(cuts)):
        potentials[position] = stiffness * cuts[position] + bias[position]
        highest = max(highest, potentials[position])
    for position in range(len(cuts)):
        potentials[position] = np.exp(potentials[position] - highest)
    return potentials


@kernel
def _sweep(
    offsets: Ints,
    firsts: Ints,
    ends: Ints,
    choice: Ints,
    cuts: Ints,
    potentials: Floats,
    stiffness: float,
) -> None:
    """Move each task to its best span, keeping `cuts` and `potentials` true to `choice`.

    A task is weighed as if lifted off its span, which shrinks the potentials there. Only
    a span that is lighter without that relief can be lighter with it.
    """
    shrink = np.exp(-stiffness)
    prefix = np.empty(2 * len(cuts))
    accumulate(potentials, prefix)
    for task in range(len(choice)):
        best = held = choice[task]
        first, end = firsts[held], ends[held]
        own = prefix[end] - prefix[first]
        least = own * shrink * (1 - 1e-9)
        for span in range(offsets[task], offsets[task + 1]):
            weight = prefix[ends[span]] - prefix[firsts[span]]
            if weight < own:
                weight -= (1 - shrink) * overlap(prefix, firsts[span], ends[span], first, end)
                if weight < least:
                    least, best = weight, span
        if best != held:
            choice[task] = best
            for span, change, factor in ((held, -1, shrink), (best, 1, 1 / shrink)):
                cover(cuts, potentials, firsts[span], ends[span], change, factor)
            accumulate(potentials, prefix)


@kernel
def cover(cuts: Ints, potentials: Floats, first: int, end: int, change: int, factor: float) -> None:
    """Lay a span on the ring or lift it off: `factor` is exp(stiffness * change)."""
    for position in range(first, min(end, len(cuts))):
        cuts[position] += change
        potentials[position] *= factor
    for position in range(end - len(cuts)):
        cuts[position] += change
        potentials[position] *= factor


@kernel
def learn(
    cuts: Ints, potentials: Floats, bias: Floats, weights: Floats, stiffness: float, finish: int
) -> None:
    """Blend the potentials into the weights, and shift the bias towards the fullest positions.

    Positions from `finish` on count as one fuller than they are.
    """
    total, known, highest = 0.0, 0.0, -np.inf
    for position in range(len(cuts)):
        total += potentials[position]
        known += weights[position]
        bias[position] += BIAS_RATE * stiffness * (cuts[position] + (position >= finish))
        highest = max(highest, bias[position])
    share = NEWEST_SHARE if known else 1.0
    for position in range(len(cuts)):
        weights[position] += share * (potentials[position] / total - weights[position])
        bias[position] = max(bias[position] - highest, LEAST_BIAS)
