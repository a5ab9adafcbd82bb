"""The SKUs to be placed on the ring, in the form that the arrangement methods take."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from optimisation.arrangement.feasibility import enforce, place
from optimisation.arrangement.placing import Wish, pack_closely
from optimisation.arrangement.repair import count_clashes
from optimisation.arrangement.space import Space
from optimisation.arrays import Ints, ints
from optimisation.errors import InputError
from optimisation.layouts import check_line
from optimisation.problem import MAX_POSITIONS, Layout, Problem, check_ring_size
from optimisation.rules import separations
from optimisation.stop import Stop
from optimisation.walk import EMPTY, Workload


@dataclass(frozen=True, eq=False)
class Stock:
    """SKU s of `problem.line_stock` needs `copies[s]` places on a ring of `size` positions.

    Methods work on rings: arrays that hold such an index, or EMPTY, for each position.
    `start` is a ring to begin from, if there is one: as a rule, today's layout, which may
    be one that cannot be built.
    """

    problem: Problem
    size: int
    copies: Ints
    start: Ints | None
    relaxed: bool = False

    @classmethod
    def of(cls, problem: Problem, duplicates: int = 0, *, relaxed: bool = False) -> "Stock":
        """The SKUs with as many places as today, and the densest with at least two."""
        index = {sku.code: number for number, sku in enumerate(problem.line_stock)}
        copies, today = np.ones(len(index), dtype=np.int64), None
        if problem.layout is not None:
            today = ints([index[code] if code else EMPTY for code in problem.layout])
        if problem.locations:
            check_line(problem, problem.locations)
        if today is not None:
            today = _trimmed(today, problem)
            copies = np.bincount(today[today != EMPTY])
        stock = cls(
            problem, problem.locations or _least_size(problem, copies), copies, today, relaxed
        )
        return stock.doubled(duplicates) if duplicates else stock

    def doubled(self, duplicates: int) -> "Stock":
        """The stock with at least two places for this many of the densest SKUs."""
        problem, most = self.problem, len(self.doublable)
        if duplicates > most:
            unpinned = "" if most == len(problem.demand.skus) else "unpinned "
            raise InputError(
                f"duplicates is {duplicates}, and the wave has only {most} {unpinned}SKUs to "
                f"double. Ask for at most {most}.",
                field="duplicates",
            )
        densest, widths = self.doublable[:duplicates], self.space.widths[:-1]
        copies = self.copies.copy()
        copies[densest] = np.maximum(copies[densest], 2)
        needed, limit = int(copies @ widths), (problem.locations or MAX_POSITIONS)
        limit -= len(problem.blocked)
        if needed > limit:
            added = np.cumsum((self.copies[densest] == 1) * widths[densest])
            fitting = int((added <= limit - self.copies @ widths).sum())
            raise InputError(
                f"With duplicates set to {duplicates}, the SKUs need {needed} positions; the line "
                f"has {limit}{' that are not blocked' if problem.blocked else ''}. Ask for "
                f"{f'at most {fitting}' if fitting else 'none'}, or use a longer line.",
                field="duplicates",
            )
        return replace(self, size=problem.locations or _least_size(problem, copies), copies=copies)

    def like(self, ring: Ints) -> "Stock":
        """The stock that stands on this ring, to begin from there."""
        return replace(self, copies=np.bincount(ring[ring != EMPTY]), start=ring)

    @property
    def spare(self) -> int:
        return self.size - len(self.problem.blocked) - int(self.copies @ self.space.widths[:-1])

    @cached_property
    def space(self) -> Space:
        return Space(self.problem.line_stock, self.size, self.problem.blocked)

    @cached_property
    def min_separation(self) -> Ints:
        return separations(self.problem.line_stock, self.problem.rules)

    @cached_property
    def density(self) -> Ints:
        ordered = self.problem.demand.density
        return ints(np.pad(ordered, (0, len(self.copies) - len(ordered))))

    @cached_property
    def by_density(self) -> Ints:
        return ints(np.argsort(-self.density, kind="stable"))

    @cached_property
    def doublable(self) -> Ints:
        """The ordered SKUs that are not pinned, the densest first."""
        ordered = self.by_density[: len(self.problem.demand.skus)]
        return ints(ordered[~np.isin(ordered, self.space.pinned)])

    @property
    def listed(self) -> Ints:
        """Each SKU once for each of its places, the densest first."""
        return ints(np.repeat(self.by_density, self.copies[self.by_density]))

    @cached_property
    def bound(self) -> int:
        """No layout of this stock takes one picker fewer cycles.

        Under the strict rule a position serves one order a lap, which gives LBC (5.21).
        Under the relaxed rule it serves two of the orders that want other SKUs too, one
        that ends there and one that begins, and every further SKU of an order is a step.
        """
        demand = self.problem.demand
        copies = self.copies[: len(demand.skus)]
        if not self.relaxed:
            return int(np.ceil(demand.density / copies).max())
        with_others = np.diff(demand.offsets)[demand.line_orders] > 1
        shared = np.bincount(demand.line_skus[with_others], minlength=len(copies))
        steps = demand.picks - len(demand.orders) + 1
        return int(max(np.ceil(shared / (2 * copies)).max(), np.ceil(steps / self.size)))

    def padded(self, skus: Ints) -> Ints:
        """The ring that holds the stock in this order, and then its empty positions."""
        return ints(np.concatenate([skus, np.full(self.size - len(skus), EMPTY)]))

    def enforce(self, ring: Ints, seed: int, stop: Stop) -> Ints:
        return enforce(ring, self.space, self.problem.rules, seed, stop)

    def place(self, wishes: list[Wish]) -> Ints:
        """A ring that can be built, where the denser SKUs come nearer to their wishes."""
        by_density = sorted(wishes, key=lambda wish: -self.density[wish[0]])
        return place(by_density, self.space, self.min_separation)

    def clashes(self, ring: Ints) -> int:
        """Zero if the ring keeps the rules, and the more the worse it breaks them."""
        return count_clashes(self.space.filled(ring), self.min_separation)

    def layout(self, ring: Ints) -> Layout:
        skus = self.problem.line_stock
        return tuple(None if sku == EMPTY else skus[sku].code for sku in ring.tolist())

    def workload(self, ring: Ints) -> Workload:
        demand = self.problem.demand
        ordered = ints(np.where(ring < len(demand.skus), ring, EMPTY))
        return Workload(demand.offsets, demand.line_skus, ordered, self.relaxed)


def _trimmed(today: Ints, problem: Problem) -> Ints:
    """Today's ring without the duplicates that cannot stay: those of pinned SKUs, and while the
    line is too full, those of the sparsest."""
    space = Space(problem.line_stock, len(today), problem.blocked)
    if space.plain:
        return today
    ring, usable = today.copy(), len(today) - len(problem.blocked)
    density = np.pad(problem.demand.density, (0, len(space.skus) - len(problem.demand.skus)))
    repeated = [
        (sku, position)
        for sku in np.argsort(density, kind="stable")
        for position in np.flatnonzero(today == sku)[1:]
    ]
    for sku, position in repeated:
        if sku in space.pinned:
            ring[position] = EMPTY
    for _, position in repeated:
        counted_in = space.widths[ring[ring != EMPTY]].sum() <= usable
        if counted_in and (space.holds(ring) or pack_closely(ring, space).ring is not None):
            break
        ring[position] = EMPTY
    return ring


def _least_size(problem: Problem, copies: Ints) -> int:
    """The shortest ring that has room for the SKUs, for a line whose size is not given."""
    skus, blocked = problem.line_stock, problem.blocked
    if Space(skus, 0, blocked).plain:
        return int(copies.sum())
    ends = [sku.pinned_position + sku.positions_needed - 1 for sku in skus if sku.pinned_position]
    needed = sum(sku.positions_needed * int(n) for sku, n in zip(skus, copies, strict=True))
    size = max(needed + len(blocked), *blocked, *ends, 0)
    check_ring_size(size)
    check_line(problem, size)
    listed = ints(np.repeat(np.arange(len(skus)), copies))
    while size < MAX_POSITIONS and pack_closely(listed, Space(skus, size, blocked)).ring is None:
        size += 1
    return size
