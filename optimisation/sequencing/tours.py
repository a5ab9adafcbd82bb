"""From one span for each task to the shortest walk that picks them there.

Picture a junction before each position. A span leads from one junction to another, and so
does an idle step. A walk of a given distance fixes how often each position is stepped on,
and so the number of idle steps. It exists if none is negative and the graph is connected:
it is then an Euler path from the entry. This joins Algorithm 1 and Theorem 2 of Matthews
(2011) in one step.
"""

import numpy as np

from optimisation.arrays import Ints
from optimisation.compiled import kernel
from optimisation.sequencing import Tour
from optimisation.sequencing.spans import Spans


class Incumbent:
    """The spans with the shortest walk so far, and the best lower bound on any walk."""

    def __init__(self, spans: Spans, choice: Ints) -> None:
        self.spans = spans
        self.choice = choice.copy()
        self.distance = walk_length(spans, choice)
        self.least_distance = 1
        self.warnings: tuple[str, ...] = ()

    @property
    def cycles(self) -> int:
        return self.spans.cycles(self.distance)

    @property
    def bound(self) -> int:
        return self.spans.cycles(self.least_distance)

    @property
    def proven(self) -> bool:
        return self.cycles == self.bound

    def offer(self, choice: Ints) -> None:
        distance = walk_length(self.spans, choice)
        if distance < self.distance:
            self.choice, self.distance = choice.copy(), distance

    def prove(self, least_distance: int) -> None:
        self.least_distance = max(self.least_distance, least_distance)

    def prove_cycles(self, cycles: int) -> None:
        self.prove((cycles - 1) * self.spans.size + 1)

    def tour(self) -> Tour:
        spans, choice = self.spans, self.choice
        idle = _idle_steps(spans.cuts(choice), self.distance)
        sequence = _euler_path(spans.firsts[choice], spans.ends[choice], idle, spans.entry)
        return Tour(sequence, self.bound, self.warnings)


def walk_length(spans: Spans, choice: Ints) -> int:
    """The shortest walk over these spans. It takes at most one cycle beyond the maximal cut."""
    firsts, cuts = spans.firsts[choice], spans.cuts(choice)
    distance = reach(cuts)
    labels = _parts(firsts, spans.ends[choice], _idle_steps(cuts, distance))
    return _walk_on(firsts, labels, spans.entry, distance)


def parts(spans: Spans, choice: Ints, distance: int) -> Ints:
    """A label for each junction, equal where a walk of this distance could link them."""
    idle = _idle_steps(spans.cuts(choice), distance)
    return _parts(spans.firsts[choice], spans.ends[choice], idle)


def _idle_steps(cuts: Ints, distance: int) -> Ints:
    return -((np.arange(len(cuts)) - distance) // len(cuts)) - cuts


@kernel
def reach(cuts: Ints) -> int:
    """The least distance that steps on each position as often as its cut."""
    size, distance = len(cuts), 1
    for position in range(size):
        distance = max(distance, (cuts[position] - 1) * size + position + 1)
    return distance


@kernel
def _link(labels: Ints, one: int, other: int) -> None:
    kept, dropped = labels[one % len(labels)], labels[other % len(labels)]
    if kept != dropped:
        for junction in range(len(labels)):
            if labels[junction] == dropped:
                labels[junction] = kept


@kernel
def _parts(firsts: Ints, ends: Ints, idle: Ints) -> Ints:
    labels = np.empty(len(idle), np.int64)
    for junction in range(len(idle)):
        labels[junction] = junction
    for position in range(len(idle)):
        if idle[position]:
            _link(labels, position, position + 1)
    for task in range(len(firsts)):
        _link(labels, firsts[task], ends[task])
    return labels


@kernel
def _walk_on(firsts: Ints, labels: Ints, entry: int, distance: int) -> int:
    """Add idle steps at the end of the walk until every span is linked to the entry."""
    for first in firsts:
        while labels[first] != labels[entry]:
            _link(labels, distance, distance + 1)
            distance += 1
    return distance


@kernel
def _euler_path(firsts: Ints, ends: Ints, idle: Ints, entry: int) -> Ints:
    """Hierholzer's method: go on until stuck, then back up, writing the tasks last first."""
    size, tasks = len(idle), len(firsts)
    waiting, behind = np.zeros(size, np.int64), np.empty(tasks, np.int64)
    for task in range(tasks - 1, -1, -1):  # a queue at each junction, of task + 1
        behind[task], waiting[firsts[task]] = waiting[firsts[task]], task + 1
    trail, sequence = np.empty(tasks, np.int64), np.empty(tasks, np.int64)
    idled = np.zeros(tasks + 1, np.int64)  # the idle steps taken after each task of the trail
    junction, depth, unwritten = entry, 0, tasks
    while unwritten:
        if waiting[junction]:
            task = waiting[junction] - 1
            waiting[junction], trail[depth] = behind[task], task
            junction, depth = ends[task] % size, depth + 1
        elif idle[junction]:
            idle[junction] -= 1
            idled[depth] += 1
            junction = junction + 1 if junction + 1 < size else 0
        elif idled[depth]:
            idled[depth] -= 1
            junction = junction - 1 if junction else size - 1
        else:
            depth, unwritten = depth - 1, unwritten - 1
            sequence[unwritten], junction = trail[depth], firsts[trail[depth]]
    return sequence
