"""A finished allocation, and the one JSON form in which it is printed, stored and served."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from optimisation.plans import Plan
from optimisation.problem import Demand


@dataclass(frozen=True, eq=False)
class LineWave:
    """What one line picks. `plan` is its default sequence on the `spread` layout."""

    line: int  # counts from 1, in the order the lines were given
    demand: Demand
    plan: Plan
    fair_picks: float

    @property
    def deviation(self) -> float:
        return self.demand.picks / self.fair_picks - 1

    @property
    def one_pick_cartons(self) -> int:
        return int(np.count_nonzero(np.diff(self.demand.offsets) == 1))

    def to_dict(self) -> dict[str, Any]:
        return {
            "line": self.line,
            "locations": len(self.plan.layout),
            "skus": list(self.demand.skus),
            "layout": list(self.plan.layout),
            "picks": self.demand.picks,
            "orders": len(self.demand.orders),
            "one_pick_cartons": self.one_pick_cartons,
            "deviation": round(self.deviation, 4),
            "distance": self.plan.distance,
            "cycles": self.plan.cycles,
            "violations": [violation.to_dict() for violation in self.plan.violations],
        }


@dataclass(frozen=True, eq=False)
class Split:
    """One way to split the SKUs: a wave for each line that gets any."""

    waves: tuple[LineWave, ...]
    empty_lines: tuple[int, ...]

    @property
    def distance(self) -> int:
        return sum(wave.plan.distance for wave in self.waves)

    @property
    def imbalance(self) -> float:
        return max([abs(wave.deviation) for wave in self.waves] + [float(bool(self.empty_lines))])

    def to_dict(self) -> dict[str, Any]:
        cartons = sum(len(wave.demand.orders) for wave in self.waves)
        return {
            "waves": [wave.to_dict() for wave in self.waves],
            "empty_lines": list(self.empty_lines),
            "distance": self.distance,
            "imbalance": round(self.imbalance, 4),
            "cartons": cartons,
            "orders_per_line": round(cartons / len(self.waves), 1),
            "one_pick_cartons": sum(wave.one_pick_cartons for wave in self.waves),
        }


@dataclass(frozen=True)
class LeftOver:
    """A SKU that found no position. `overdue`: by tomorrow it is older than the limit."""

    sku: str
    picks: int
    age_days: int | None
    overdue: bool


@dataclass(frozen=True)
class Unmet:
    """A wish that the allocation does not meet: `age`, `balance` or `rules`."""

    constraint: str
    line: int | None
    message: str


@dataclass(frozen=True, eq=False)
class Allocation(Split):
    """The waves to make, beside Pep's dealing by density.

    `waves[k].demand` is a wave's `Demand`. From a stored result, it is the order lines
    whose SKU is among that wave's `skus`.
    """

    baseline: Split
    left_over: tuple[LeftOver, ...]
    unmet: tuple[Unmet, ...]
    balance: float
    solve_seconds: float

    def to_dict(self) -> dict[str, Any]:
        """At the top for this allocation, and again under `baseline` for the dealing:

        - `waves`: for each line that gets SKUs, `{"line"` (from 1, as given), `"locations",
          "skus", "layout", "picks", "orders", "one_pick_cartons", "deviation"` (its picks
          against its fair share: -0.05 is 5% fewer), `"distance", "cycles", "violations"}`.
        - `empty_lines`: the numbers of the others.
        - `distance`: the waves' total. `imbalance`: the largest deviation, either way.
        - `cartons`: one for each order on each line. `orders_per_line`: their mean over the
          waves. `one_pick_cartons`: those that get a single order line.

        At the top only:

        - `saving`: the share of the baseline's distance saved. It is negative only where
          the dealing breaks the balance or a rule, and this allocation pays to do better.
        - `left_over`: `[{"sku", "picks", "age_days"` (null if unknown), `"overdue"}]`, oldest
          first.
        - `unmet`: `[{"constraint", "line"` (or null), `"message"}]`; empty when the age limit,
          the balance and the rules all hold.
        - `balance`, as asked for, and `solve_seconds`.
        """
        return super().to_dict() | {
            "baseline": self.baseline.to_dict(),
            "saving": round(1 - self.distance / self.baseline.distance, 4),
            "left_over": [asdict(sku) for sku in self.left_over],
            "unmet": [asdict(wish) for wish in self.unmet],
            "balance": self.balance,
            "solve_seconds": self.solve_seconds,
        }
