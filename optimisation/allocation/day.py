"""A day's allocation problem: the free lines, and the pending SKUs that get a place."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import compress

import numpy as np

from optimisation.allocation.seating import Line, Seats, admit
from optimisation.allocation.summary import LeftOver
from optimisation.allocation.waves import wave_problem
from optimisation.arrays import Floats, Ints, ints
from optimisation.problem import Demand, Problem
from optimisation.rules import Sku


@dataclass(frozen=True, eq=False)
class Day:
    """Demand that fits the lines. Here each line has a name and all its rules, and `skus`
    follows `demand.skus`. An allocation is an array that gives each SKU's line. `seats` gives
    lines that hold the wide and pinned SKUs."""

    demand: Demand
    lines: tuple[Line, ...]
    skus: tuple[Sku, ...]
    balance: float
    seats: Seats = field(default_factory=dict)

    @cached_property
    def usable(self) -> Ints:
        return ints([line.usable for line in self.lines])

    @cached_property
    def fair_picks(self) -> Floats:
        return self.demand.picks * self.usable / self.usable.sum()

    @cached_property
    def pick_limits(self) -> tuple[Ints, Ints]:
        """The fewest and the most picks that keep each line within the balance."""
        margin = self.fair_picks * self.balance + 1e-9
        return ints(np.ceil(self.fair_picks - margin)), ints(np.floor(self.fair_picks + margin))

    def excess(self, line: int, picks: int) -> int:
        """By how many picks a line misses the balance."""
        fewest, most = self.pick_limits
        return int(max(0, fewest[line] - picks, picks - most[line]))

    def problem(self, line: int, allocation: Ints) -> Problem | None:
        """The wave that this line would pick, or None if it is left empty."""
        chosen = np.flatnonzero(allocation == line)
        return wave_problem(self.demand, self.skus, chosen, self.lines[line])

    def ranked(self) -> Ints:
        """The densest SKUs on the first line, the next on the second, and so on. Wide and pinned
        SKUs take their seats first."""
        allocation, room = np.empty(len(self.skus), dtype=np.int64), self.usable.copy()
        for sku in self._turns:
            allocation[sku] = line = self.seats.get(self.skus[sku], np.argmax(room > 0))
            room[line] -= self.skus[sku].positions_needed
        return allocation

    def dealt(self) -> Ints:
        """Deal the SKUs out, the densest first.

        Lines take turns in proportion to their size, the one with least work first. Dealing is
        the practice of Pep Stores, the South African retailer in Matthews (2011, §2.3.2).
        Wide and pinned SKUs take their seats first.
        """
        density = self.demand.density
        allocation = np.empty(len(density), dtype=np.int64)
        held, picks = np.zeros((2, len(self.lines)))
        for sku in self._turns:
            turn = np.lexsort((picks / self.usable, (held + 0.5) / self.usable))[0]
            line = self.seats.get(self.skus[sku], turn)
            allocation[sku] = line
            held[line] += self.skus[sku].positions_needed
            picks[line] += density[sku]
        return allocation

    @cached_property
    def _turns(self) -> Ints:
        return ints(np.lexsort((-self.demand.density, ints([sku.plain for sku in self.skus]))))


def oldest_first(
    demand: Demand,
    skus: Sequence[Sku],
    lines: Sequence[Line],
    received: Mapping[str, date],
    today: date,
    age_limit: int,
) -> tuple[list[int], Seats, tuple[LeftOver, ...]]:
    """The SKUs that fit, seats for the wide and pinned among them, and the others in the order
    of their turn. `skus` follows `demand.skus`.

    A SKU without a date waits behind those with one. Of the same age, the densest go first.
    """
    codes, density = demand.skus, demand.density.tolist()
    ages = [today.toordinal() - received[c].toordinal() if c in received else None for c in codes]
    queue = sorted(
        range(len(codes)), key=lambda sku: (ages[sku] is None, -(ages[sku] or 0), -density[sku])
    )
    admitted, seats = admit([skus[sku] for sku in queue], lines)
    left_over = tuple(
        LeftOver(codes[sku], density[sku], age, overdue=age is not None and age >= age_limit)
        for sku, fits in zip(queue, admitted, strict=True)
        if not fits
        for age in [ages[sku]]
    )
    return list(compress(queue, admitted)), seats, left_over
