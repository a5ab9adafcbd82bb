"""Where SKUs can stand on a ring that has blocked positions, pinned SKUs or wide SKUs.

A ring holds a wide SKU at its first position, and EMPTY on the others that it fills.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import numpy.typing as npt

from optimisation.arrays import Ints, ints
from optimisation.rules import Sku
from optimisation.walk import EMPTY

Mask = npt.NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Space:
    """The SKUs that rings index, on `size` positions. `blocked` counts from 1, as pins do.

    The pins must agree with each other and with `blocked`, as `layouts.check_line` makes sure.
    """

    skus: Sequence[Sku]
    size: int
    blocked: Sequence[int] = ()

    @cached_property
    def plain(self) -> bool:
        """Whether any SKU can stand on any position."""
        return not self.blocked and all(sku.plain for sku in self.skus)

    @cached_property
    def widths(self) -> Ints:
        """The positions that each SKU fills; and lastly, for EMPTY, one."""
        return ints([*(sku.positions_needed for sku in self.skus), 1])

    @cached_property
    def pinned(self) -> Ints:
        """The ring that holds the pinned SKUs alone."""
        ring = np.full(self.size, EMPTY, dtype=np.int64)
        for index, sku in enumerate(self.skus):
            if sku.pinned_position:
                ring[sku.pinned_position - 1] = index
        return ring

    @cached_property
    def fixed(self) -> Mask:
        """The positions that are blocked, or that a pinned SKU fills."""
        fixed: Mask = self.filled(self.pinned) != EMPTY
        fixed[ints(self.blocked) - 1] = True
        return fixed

    @cached_property
    def free(self) -> Ints:
        """The other positions in walking order, beginning after a fixed one if there is any."""
        turned = np.roll(np.arange(self.size), -int(self.fixed.argmax()))
        return ints(turned[~self.fixed[turned]])

    @cached_property
    def room(self) -> Ints:
        """For each of `free`, how many free positions lie in a row from there on."""
        index = np.arange(len(self.free))
        ends = np.append(np.flatnonzero(np.diff(self.free) % self.size != 1), len(index) - 1)
        return ints(ends[np.searchsorted(ends, index)] - index + 1)

    def filled(self, ring: Ints) -> Ints:
        """The ring with each wide SKU on all its positions: the form that rules are checked on."""
        if self.plain:
            return ring
        filled = ring.copy()
        for first in np.flatnonzero(self.widths[ring] > 1).tolist():
            filled[self.footprint(ring[first], first)] = ring[first]
        return filled

    def footprint(self, sku: int, first: int) -> Ints:
        return ints((first + np.arange(self.widths[sku])) % self.size)

    def vacant(self, ring: Ints) -> Mask:
        """The positions that another SKU could take."""
        vacant: Mask = (self.filled(ring) == EMPTY) & ~self.fixed
        return vacant

    def places(self, ring: Ints, sku: int) -> Ints:
        """The first positions at which the SKU could join the ring."""
        vacant = self.vacant(ring)
        in_a_row = [np.roll(vacant, -step) for step in range(self.widths[sku])]
        return ints(np.flatnonzero(np.all(in_a_row, axis=0)))

    def holds(self, ring: Ints) -> bool:
        """Whether the ring can be built, given that it has each pinned SKU once."""
        if self.plain:
            return True
        moving = np.where(self.fixed, EMPTY, ring)
        covered = (self.filled(moving) != EMPTY) & ~self.fixed
        apart = covered.sum() == self.widths[moving[moving != EMPTY]].sum()
        return bool(apart and (ring == self.pinned)[self.fixed].all())

    def pieces(self, ring: Ints) -> Ints:
        """Where each thing that can move begins, in the order of `free`: a SKU, or a vacancy."""
        begins = (ring != EMPTY) | self.vacant(ring)
        return ints(self.free[begins[self.free]])

    def laid(self, pieces: Ints) -> Ints | None:
        """The ring with these SKUs and vacancies one after another on the free positions, or
        None if a wide SKU would run into a fixed position."""
        widths = self.widths[pieces]
        firsts = np.cumsum(widths) - widths
        if (widths > self.room[firsts]).any():
            return None
        ring = self.pinned.copy()
        ring[self.free[firsts]] = pieces
        return ring

    def loose(self, skus: Ints) -> Ints:
        """Those of the SKUs that are not pinned, then EMPTY for each position left vacant."""
        moving = skus[(skus != EMPTY) & ~np.isin(skus, self.pinned)]
        vacancies = len(self.free) - int(self.widths[moving].sum())
        return ints(np.concatenate([moving, np.full(vacancies, EMPTY)]))


def steps_apart(positions: Ints, others: Ints | int, size: int) -> Ints:
    """The steps between positions, the short way round."""
    return np.minimum((positions - others) % size, (others - positions) % size)
