"""A finished allocation, with each wave's orders and plan."""

from dataclasses import dataclass

import numpy as np

from optimisation.allocation.summary import (
    AllocationResult,
    LeftOver,
    SplitSummary,
    Unmet,
    WaveSummary,
)
from optimisation.documents import JsonObject, to_json
from optimisation.plans import Plan
from optimisation.problem import Demand


@dataclass(frozen=True, eq=False)
class LineWave:
    """What one line picks. `plan` is sequenced on the `spread` layout, and `arranged` on one
    that `auto` made."""

    line: int  # counts from 1, in the order the lines were given
    demand: Demand
    plan: Plan
    fair_picks: float
    arranged: Plan

    @property
    def deviation(self) -> float:
        return self.demand.picks / self.fair_picks - 1

    @property
    def one_pick_cartons(self) -> int:
        return int(np.count_nonzero(np.diff(self.demand.offsets) == 1))

    def summary(self) -> WaveSummary:
        return WaveSummary(
            line=self.line,
            locations=len(self.plan.layout),
            skus=self.demand.skus,
            layout=self.plan.layout,
            picks=self.demand.picks,
            orders=len(self.demand.orders),
            one_pick_cartons=self.one_pick_cartons,
            deviation=round(self.deviation, 4),
            distance=self.plan.distance,
            cycles=self.plan.cycles,
            violations=self.plan.violations,
            reserved=self.plan.reserved,
            blocked=self.plan.blocked,
            arranged_layout=self.arranged.layout,
            arranged_distance=self.arranged.distance,
        )

    def to_dict(self) -> JsonObject:
        return to_json(self.summary())


@dataclass(frozen=True, eq=False)
class Split:
    """One way to split the SKUs: a wave for each line that gets any."""

    waves: tuple[LineWave, ...]
    empty_lines: tuple[int, ...]

    @property
    def distance(self) -> int:
        return sum(wave.plan.distance for wave in self.waves)

    @property
    def arranged_distance(self) -> int:
        return sum(wave.arranged.distance for wave in self.waves)

    @property
    def imbalance(self) -> float:
        return max([abs(wave.deviation) for wave in self.waves] + [float(bool(self.empty_lines))])

    def summary(self) -> SplitSummary:
        cartons = sum(len(wave.demand.orders) for wave in self.waves)
        return SplitSummary(
            waves=tuple(wave.summary() for wave in self.waves),
            empty_lines=self.empty_lines,
            distance=self.distance,
            imbalance=round(self.imbalance, 4),
            cartons=cartons,
            orders_per_line=round(cartons / len(self.waves), 1),
            one_pick_cartons=sum(wave.one_pick_cartons for wave in self.waves),
            arranged_distance=self.arranged_distance,
        )

    def to_dict(self) -> JsonObject:
        return to_json(self.summary())


@dataclass(frozen=True, eq=False)
class Allocation(Split):
    """The result of `allocate`: the waves to make, beside dealing the SKUs out by density.

    Attributes:
        waves: For each line that gets SKUs, its number from 1, its `demand`, its `plan` on
            the spread layout and its `arranged` plan.
        empty_lines: The numbers of the others.
        baseline: The dealing, in the same form.
        left_over: The SKUs that found no position, oldest first.
        unmet: What could not be kept of the age limit, the balance and the rules.
        balance: As asked for.
        solve_seconds: How long the search and the sequencing took.
        balance_cost: How much less the best split found without any balance walks, once arranged.
    """

    baseline: Split
    left_over: tuple[LeftOver, ...]
    unmet: tuple[Unmet, ...]
    balance: float
    solve_seconds: float
    balance_cost: int = 0

    def summary(self) -> AllocationResult:
        """Its figures, without the waves' orders and sequences."""
        return AllocationResult(
            **vars(super().summary()),
            baseline=self.baseline.summary(),
            saving=round(1 - self.distance / self.baseline.distance, 4),
            left_over=self.left_over,
            unmet=self.unmet,
            balance=self.balance,
            solve_seconds=self.solve_seconds,
            arranged_saving=round(1 - self.arranged_distance / self.baseline.arranged_distance, 4),
            balance_cost=self.balance_cost,
        )

    def to_dict(self) -> JsonObject:
        """The summary as plain JSON values, as `pickweb allocate --json` prints it."""
        return to_json(self.summary())
