"""An allocation's document, defined once for the command, the database and the API.

It has the figures of each wave, without its orders and sequence. Those orders are the day's
order lines whose SKU is among the wave's `skus`.
"""

from dataclasses import dataclass, field
from typing import Annotated

from msgspec import UNSET, UnsetType

from optimisation.documents import about
from optimisation.layouts import Reserved
from optimisation.problem import Layout
from optimisation.rules import Violation

LINE = "The line's id in the API; elsewhere its place among the lines given, from 1."
ARRANGED = "The distance once arranged; null in an allocation of release 0.1."


@dataclass(frozen=True, kw_only=True)
class WaveSummary:
    """What one line picks, sequenced with the densest SKUs evenly spread."""

    line: Annotated[int, about(LINE)]
    line_code: str | UnsetType = UNSET  # only a stored line has one
    locations: int
    skus: tuple[str, ...]
    layout: Layout
    picks: int
    orders: int
    one_pick_cartons: int
    deviation: Annotated[float, about("Its picks against its fair share; -0.05 is 5% fewer.")]
    distance: int
    cycles: int
    violations: tuple[Violation, ...]
    reserved: tuple[Reserved, ...] = ()
    blocked: tuple[int, ...] = ()
    arranged_layout: Layout | None = None
    arranged_distance: Annotated[int | None, about(ARRANGED)] = None


@dataclass(frozen=True)
class SplitSummary:
    """One way to split the SKUs over the lines."""

    waves: Annotated[tuple[WaveSummary, ...], about("One for each line that gets SKUs.")]
    empty_lines: Annotated[tuple[int, ...], about("The other lines.")]
    distance: Annotated[int, about("The waves' total.")]
    imbalance: Annotated[float, about("The largest deviation, either way.")]
    cartons: Annotated[int, about("One for each order on each line.")]
    orders_per_line: Annotated[float, about("The mean over the waves.")]
    one_pick_cartons: Annotated[int, about("The cartons that get a single order line.")]
    arranged_distance: Annotated[int | None, about(ARRANGED)] = field(default=None, kw_only=True)


@dataclass(frozen=True)
class LeftOver:
    """A SKU that found no position."""

    sku: str
    picks: int
    age_days: Annotated[int | None, about("Since it was received; null if that is unknown.")]
    overdue: Annotated[bool, about("By tomorrow it is older than the limit.")]


@dataclass(frozen=True)
class Unmet:
    """A wish that the allocation does not meet."""

    constraint: Annotated[str, about("`age`, `balance`, `idle`, `room`, `rules` or `together`.")]
    line: Annotated[int | None, about(LINE)]
    message: str


@dataclass(frozen=True)
class AllocationResult(SplitSummary):
    """The split that was found, beside today's practice."""

    baseline: Annotated[SplitSummary, about("The SKUs dealt out by density.")]
    saving: Annotated[
        float,
        about(
            "As a share of the baseline's distance. It is negative only where the dealing "
            "breaks the balance or a rule, and this allocation pays to do better."
        ),
    ]
    left_over: Annotated[tuple[LeftOver, ...], about("Oldest first.")]
    unmet: Annotated[tuple[Unmet, ...], about("Empty when all that was asked for holds.")]
    balance: Annotated[float, about("As asked for.")]
    solve_seconds: float
    arranged_saving: Annotated[float | None, about("As `saving`, with both sides arranged.")] = None
    balance_cost: Annotated[
        int | None,
        about("How much less the best split found without any balance walks, once arranged."),
    ] = None
