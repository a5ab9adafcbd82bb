"""Which pending SKUs have room on the free lines, and where the wide and pinned ones can go.

Every other SKU fits any position that is left, so for those it is enough to count.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

import numpy as np

from optimisation.arrangement.placing import pack_closely
from optimisation.arrangement.space import Space
from optimisation.arrays import ints
from optimisation.errors import InputError
from optimisation.options import check_whole
from optimisation.problem import MAX_POSITIONS, blocked_positions
from optimisation.rules import Rule, Sku

SPARE_TRIES = 2000  # beyond one for each SKU, when all are seated afresh

Shape = tuple[int, int]  # a SKU's width, and its pin or 0
Seats = dict[Sku, int]  # the line of each wide or pinned SKU


@dataclass(frozen=True)
class Line:
    """A free line.

    Args:
        locations: Its number of positions.
        rules: The rules that hold on it beyond the centre's.
        name: What to call it in messages; by default its number.
        blocked: The positions that stay empty, counted from 1.
    """

    locations: int
    rules: tuple[Rule, ...] = ()
    name: str = ""
    blocked: tuple[int, ...] = ()

    @property
    def usable(self) -> int:
        """The number of positions that are not blocked."""
        return self.locations - len(self.blocked)

    def holds(self, skus: Sequence[Sku]) -> bool:
        """Whether a layout was found that has room for these SKUs, whatever the rules."""
        if sum(sku.positions_needed for sku in skus) > self.usable:
            return False
        shapes = sorted(_shape(sku) for sku in skus if not sku.plain)
        return not shapes or _holds(self.locations, self.blocked, tuple(shapes))


AnyLine = TypeVar("AnyLine", bound=Line)


def checked_lines(
    lines: Sequence[AnyLine], rules: Sequence[Rule], most: int
) -> tuple[AnyLine, ...]:
    """The lines, each with a name and with the centre's rules before its own.

    Raises:
        InputError: There are no lines or too many, or a size or blocked position is wrong.
    """
    if not 1 <= len(lines) <= most:
        raise InputError(f"Give 1 to {most} free lines, not {len(lines):,}.", field="lines")
    checked = []
    for number, line in enumerate(lines, start=1):
        name = line.name or str(number)
        try:
            check_whole(f"The size of line {name}", line.locations, 1, MAX_POSITIONS)
        except InputError as error:
            raise InputError(str(error), field="lines") from None
        try:
            blocked = blocked_positions(line.blocked, line.locations)
        except InputError as error:
            raise InputError(f"Line {name}: {error}", field="blocked") from None
        if len(blocked) == line.locations:
            raise InputError(
                f"Every position of line {name} is blocked. Leave the line out.", field="blocked"
            )
        held = tuple(dict.fromkeys([*rules, *line.rules]))
        size = int(line.locations)
        checked.append(replace(line, locations=size, rules=held, name=name, blocked=blocked))
    return tuple(checked)


def admit(queue: Sequence[Sku], lines: Sequence[Line]) -> tuple[list[bool], Seats]:
    """Take each SKU in turn if there is still room for it. One that is passed over does not hold
    up those behind it."""
    room, admitted = sum(line.usable for line in lines), []
    seats: Seats = {}
    refused: set[Shape] = set()  # the lines only get fuller
    for sku in queue:
        fits = sku.positions_needed <= room and _shape(sku) not in refused
        if fits and not sku.plain:
            found = _seat([sku], seats, lines) or _seat([*seats, sku], {}, lines)
            fits, seats = bool(found), found or seats
        if fits:
            room -= sku.positions_needed
        else:
            refused.add(_shape(sku))
        admitted.append(fits)
    return admitted, seats


def _seat(skus: Sequence[Sku], seated: Seats, lines: Sequence[Line]) -> Seats | None:
    """Add the SKUs by backtracking: the hardest first, each on the emptiest line that holds it."""
    waiting = sorted(skus, key=lambda sku: (not sku.pinned_position, -sku.positions_needed))
    held = [[sku for sku, at in seated.items() if at == line] for line in range(len(lines))]

    def choices(sku: Sku) -> list[int]:
        # Lines that are alike and hold the same shapes are one choice.
        distinct = {
            (line.locations, line.blocked, *sorted(map(_shape, held[at]))): at
            for at, line in reversed(list(enumerate(lines)))
        }
        fitting = [at for at in distinct.values() if lines[at].holds([*held[at], sku])]
        filled = {at: sum(other.positions_needed for other in held[at]) for at in fitting}
        return sorted(fitting, key=lambda at: (filled[at] / lines[at].usable, at), reverse=True)

    chosen: list[int] = []
    pending = [choices(waiting[0])]
    for _ in range(len(waiting) + SPARE_TRIES):
        if pending[-1]:
            chosen.append(pending[-1].pop())
            held[chosen[-1]].append(waiting[len(chosen) - 1])
            if len(chosen) == len(waiting):
                return seated | dict(zip(waiting, chosen, strict=True))
            pending.append(choices(waiting[len(chosen)]))
        elif chosen:
            held[chosen.pop()].pop()
            pending.pop()
        else:
            break
    return None


def _shape(sku: Sku) -> Shape:
    return sku.positions_needed, sku.pinned_position or 0


@lru_cache(maxsize=4096)
def _holds(size: int, blocked: tuple[int, ...], shapes: tuple[Shape, ...]) -> bool:
    skus = [Sku("", positions_needed=width, pinned_position=pin or None) for width, pin in shapes]
    taken = list(blocked)
    for sku in skus:
        if sku.pinned_position:
            if sku.pinned_position > size:
                return False
            taken += sku.footprint(sku.pinned_position, size)
    if len(set(taken)) < len(taken):
        return False
    return pack_closely(ints(np.arange(len(skus))), Space(skus, size, blocked)).ring is not None
