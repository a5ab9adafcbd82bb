"""The SKUs to be placed on the ring, in the form that the arrangement methods take."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from optimisation.arrangement.feasibility import enforce
from optimisation.arrays import Ints, ints
from optimisation.errors import InputError
from optimisation.problem import MAX_POSITIONS, Layout, Problem
from optimisation.rules import separations
from optimisation.stop import Stop
from optimisation.walk import EMPTY, Workload


@dataclass(frozen=True, eq=False)
class Stock:
    """SKU s of `problem.line_stock` needs `copies[s]` of the ring's `size` positions.

    Methods work on rings: arrays that hold such an index, or EMPTY, for each position.
    `start` is a ring to begin from, if there is one: as a rule, today's layout.
    """

    problem: Problem
    size: int
    copies: Ints
    start: Ints | None
    relaxed: bool = False

    @classmethod
    def of(cls, problem: Problem, duplicates: int = 0, *, relaxed: bool = False) -> "Stock":
        """The SKUs with as many positions as today, and the densest with at least two."""
        index = {sku.code: number for number, sku in enumerate(problem.line_stock)}
        copies, today = np.ones(len(index), dtype=np.int64), None
        if problem.layout is not None:
            today = ints([index[code] if code else EMPTY for code in problem.layout])
            copies = np.bincount(today[today != EMPTY])
        stock = cls(problem, problem.locations or len(index), copies, today, relaxed)
        return stock.doubled(duplicates) if duplicates else stock

    def doubled(self, duplicates: int) -> "Stock":
        """The stock with at least two positions for this many of the densest SKUs."""
        ordered, limit = len(self.problem.demand.skus), self.problem.locations or MAX_POSITIONS
        if duplicates > ordered:
            raise InputError(
                f"duplicates is {duplicates}, and the wave has only {ordered} SKUs to double. "
                f"Ask for at most {ordered}.",
                field="duplicates",
            )
        densest = self.by_density[:duplicates]
        copies = self.copies.copy()
        copies[densest] = np.maximum(copies[densest], 2)
        needed = int(copies.sum())
        if needed > limit:
            fitting = int((np.cumsum(self.copies[densest] == 1) <= limit - self.copies.sum()).sum())
            raise InputError(
                f"With duplicates set to {duplicates}, the SKUs need {needed} positions; the line "
                f"has {limit}. Ask for {f'at most {fitting}' if fitting else 'none'}, "
                "or use a longer line.",
                field="duplicates",
            )
        return replace(self, size=self.problem.locations or needed, copies=copies)

    def like(self, ring: Ints) -> "Stock":
        """The stock that stands on this ring, to begin from there."""
        return replace(self, copies=np.bincount(ring[ring != EMPTY]), start=ring)

    @property
    def spare(self) -> int:
        return self.size - int(self.copies.sum())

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

    @property
    def listed(self) -> Ints:
        """Each SKU once for each of its positions, the densest first."""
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
        return ints(np.concatenate([skus, np.full(self.spare, EMPTY)]))

    def enforce(self, ring: Ints, seed: int, stop: Stop) -> Ints:
        return enforce(ring, self.problem.line_stock, self.problem.rules, seed, stop)

    def layout(self, ring: Ints) -> Layout:
        skus = self.problem.line_stock
        return tuple(None if sku == EMPTY else skus[sku].code for sku in ring.tolist())

    def workload(self, ring: Ints) -> Workload:
        demand = self.problem.demand
        ordered = ints(np.where(ring < len(demand.skus), ring, EMPTY))
        return Workload(demand.offsets, demand.line_skus, ordered, self.relaxed)
