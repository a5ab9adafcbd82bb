"""The one definition of how far a picker walks.

Positions count from 0 here and in every kernel; plans count them from 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from optimisation.arrays import Ints, ints
from optimisation.problem import Demand, Layout

EMPTY = -1

# The orders of each task, as indices into the demand: one order, or a batch.
Grouping = Sequence[Sequence[int]]


@dataclass(frozen=True, eq=False)
class Workload:
    """Tasks on a ring, in the form that kernels take.

    Task t needs the SKUs `skus[offsets[t]:offsets[t + 1]]`, each named once.
    `ring[p]` is the SKU at position p, or EMPTY. Every needed SKU is on the ring.
    """

    offsets: Ints
    skus: Ints
    ring: Ints
    relaxed: bool = False

    @classmethod
    def of(
        cls, demand: Demand, layout: Layout, *, relaxed: bool = False, tasks: Grouping | None = None
    ) -> "Workload":
        """One task for each order, unless `tasks` groups them."""
        index = {code: sku for sku, code in enumerate(demand.skus)}
        ring = ints([index.get(code, EMPTY) if code else EMPTY for code in layout])
        if tasks is None:
            return cls(demand.offsets, demand.line_skus, ring, relaxed)
        needs = np.unique(line_tasks(demand, tasks) * len(index) + demand.line_skus)
        offsets = np.searchsorted(needs, np.arange(len(tasks) + 1) * len(index))
        return cls(ints(offsets), ints(needs % len(index)), ring, relaxed)

    @property
    def tasks(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def size(self) -> int:
        return len(self.ring)

    @property
    def entry(self) -> int:
        """The row of `steps` for a picker who has just entered, before position 0."""
        return self.size

    @cached_property
    def steps(self) -> Ints:
        """`steps[p, s]`: how far a picker who last picked at p walks to reach SKU s.

        A task's length is the largest of these over its SKUs. The position just picked
        from is a lap away under the strict rule, and no steps away under the relaxed one.
        """
        size = self.size
        positions = np.arange(size)
        strict = (positions[None, :] - positions[:, None] - 1) % size + 1
        to_position = np.vstack([strict % size if self.relaxed else strict, strict[-1]])
        stocked = self.ring != EMPTY
        to_sku = np.full((self.ring.max() + 1, size + 1), size)
        np.minimum.at(to_sku, self.ring[stocked], to_position.T[stocked])
        return ints(to_sku.T)

    def after(self, standing: int, steps: int) -> int:
        """The position that lies this many steps on from a position, or from the entry."""
        return (min(standing, self.size - 1) + steps) % self.size

    def needs(self, task: int) -> Ints:
        return self.skus[self.offsets[task] : self.offsets[task + 1]]


@dataclass(frozen=True, eq=False)
class Walk:
    """One picker's walk. The arrays are indexed by task, whatever the order walked.

    `origins` is where the picker stood on getting the task (a row of `Workload.steps`),
    `starts` and `ends` are its first and last pick, and `cuts` counts the spans over
    each position.
    """

    distance: int
    cycles: int
    origins: Ints
    starts: Ints
    ends: Ints
    cuts: Ints


def replay(workload: Workload, sequence: Sequence[int] | Ints) -> Walk:
    """Walk the tasks in this order. Every figure that Pickweb reports comes from here."""
    size = workload.size
    # Lists, because NumPy is slow at one small task at a time.
    table, skus, offsets = (a.tolist() for a in (workload.steps, workload.skus, workload.offsets))
    origins, starts, ends = ([0] * workload.tasks for _ in range(3))
    changes = [0] * (2 * size + 1)  # of the cuts, from one position to the next
    standing, distance = workload.entry, 0
    for task in ints(sequence).tolist():
        row = table[standing]
        steps = [row[sku] for sku in skus[offsets[task] : offsets[task + 1]]]
        first, last = min(steps), max(steps)
        start = workload.after(standing, first)
        # A relaxed span shares its first position with the span before it.
        changes[start + workload.relaxed] += 1
        changes[start + last - first + 1] -= 1
        origins[task], starts[task] = standing, start
        ends[task] = standing = workload.after(standing, last)
        distance += last
    cuts = ints(np.cumsum(changes[:-1]).reshape(2, size).sum(axis=0))
    return Walk(distance, -(-distance // size), ints(origins), ints(starts), ints(ends), cuts)


def line_tasks(demand: Demand, tasks: Grouping) -> Ints:
    """For each of the demand's order lines, the task that holds it."""
    task_of_order = np.empty(len(demand.orders), dtype=np.int64)
    task_of_order[[order for task in tasks for order in task]] = np.repeat(
        np.arange(len(tasks)), [len(task) for task in tasks]
    )
    return task_of_order[demand.line_orders]


def locate(workload: Workload, origins: Ints, skus: Ints) -> tuple[Ints, Ints]:
    """For pickers at `origins` who need `skus`: the steps to each pick, and its position."""
    steps = workload.steps[origins, skus]
    return steps, (np.minimum(origins, workload.size - 1) + steps) % workload.size
