"""Whether a layout can be built: blocked positions, pinned SKUs and wide SKUs.

Positions count from 1. A wide SKU stands in a layout at its first position, and the others that
it fills are None. They may run on from the last position to the first, as the ring does.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated

from optimisation.documents import about
from optimisation.errors import InputError
from optimisation.labels import Labels
from optimisation.problem import Layout, Problem, blocked_positions, fit_layout
from optimisation.rules import Sku
from optimisation.wording import counted, listed

CONFLICTS_NAMED = 3


@dataclass(frozen=True)
class Reserved:
    """A position that a wide SKU fills, beyond the one where it is picked."""

    position: int
    sku: str


@dataclass(frozen=True)
class Conflict:
    """A reason why a layout cannot be built."""

    kind: Annotated[str, about("`blocked`, `overlap` or `pin`.")]
    position: Annotated[int, about("Where it shows.")]
    skus: Annotated[tuple[str, ...], about("Those at fault.")]
    message: Annotated[str, about("The same in a sentence, with the line's labels.")]


def reserved_positions(layout: Layout, skus: Iterable[Sku]) -> tuple[Reserved, ...]:
    """The positions that the layout's wide SKUs fill beyond their first, in walking order."""
    wide = {sku.code: sku for sku in skus if sku.positions_needed > 1}
    found = (
        Reserved(position, code)
        for first, code in enumerate(layout, start=1)
        if code in wide
        for position in wide[code].footprint(first, len(layout))[1:]
    )
    return tuple(sorted(found, key=lambda reserved: reserved.position))


def find_conflicts(problem: Problem, layout: Layout) -> tuple[Conflict, ...]:
    """List what keeps a layout from being built. Broken adjacency rules do not.

    Args:
        problem: The line and its SKUs.
        layout: A SKU code or None for each position.

    Returns:
        The conflicts, in walking order of their SKUs; none if the layout can be built.
    """
    return tuple(conflicts_in(layout, problem.skus, problem.blocked, problem.labels))


def described(conflicts: Sequence[Conflict]) -> str:
    """The first few conflicts as sentences, and how many more there are."""
    named = [conflict.message for conflict in conflicts[:CONFLICTS_NAMED]]
    if more := len(conflicts) - len(named):
        named.append(f"It has {counted(more, 'more conflict')}.")
    return " ".join(named)


def buildable(problem: Problem, layout: Sequence[str | None]) -> Layout:
    """Check a given layout, such as one edited by hand, before planning on it.

    Args:
        problem: The wave and its line.
        layout: A SKU code or None for each position. A wide SKU may be repeated on all of its.

    Returns:
        The layout at the line's length, with each wide SKU at its first position alone.

    Raises:
        InputError: It is too long, lacks an ordered SKU, or has a conflict.
    """
    size = problem.locations or len(layout)
    fitted = fit_layout(layout, size, problem.demand, problem.skus)
    check_line(problem, size)
    if conflicts := find_conflicts(problem, fitted):
        raise InputError(
            f"This layout cannot be built. {described(conflicts)} Move these SKUs, or let the "
            "method auto arrange the line.",
            field="layout",
        )
    return fitted


def check_line(problem: Problem, size: int) -> None:
    """Raise `InputError` if the pins and blocks contradict each other, or leave too little room."""
    name, stock = problem.labels.name, problem.line_stock
    blocked_positions(problem.blocked, size)
    holders: dict[int, str] = {}
    for sku in stock:
        if (pin := sku.pinned_position) is None:
            continue
        said = f"SKU {sku.code} is pinned to position {name(pin)}"
        if pin > size:
            raise InputError(
                f"{said}, and the line has {counted(size, 'position')}. Pin it elsewhere, or use "
                "a longer line.",
                field="pinned_position",
            )
        for position in sku.footprint(pin, size):
            other = holders.setdefault(position, sku.code)
            if position in problem.blocked or other != sku.code:
                fills = "" if position == pin else f" and also fills {name(position)}"
                fault = "which is blocked. Pin it elsewhere, or unblock the position."
                if other != sku.code:
                    fault = f"where SKU {other} is pinned too. Pin one of them elsewhere."
                raise InputError(f"{said}{fills}, {fault}", field="pinned_position")
    needed, usable = sum(sku.positions_needed for sku in stock), size - len(problem.blocked)
    if needed > usable:
        wide = [f"{s.code} ({s.positions_needed})" for s in stock if s.positions_needed > 1]
        raise InputError(
            f"The {counted(len(stock), 'SKU')} need {counted(needed, 'position')}"
            + (f", counting the several of {listed(wide)}" if wide else "")
            + f"; the line has {usable}{' that are not blocked' if problem.blocked else ''}. "
            "Use a longer line, or allocate the SKUs over several lines.",
            field="locations",
        )


def move_sku(problem: Problem, layout: Layout, source: int, target: int) -> Layout:
    """Move one SKU by hand. Those in its way take the free positions nearest to where it stood,
    so two SKUs of one width swap.

    Conflicts elsewhere may remain, so that a layout can be mended a move at a time.

    Args:
        problem: The line and its SKUs.
        layout: The layout before the move.
        source: Any position that the SKU fills.
        target: Its new first position.

    Returns:
        The layout after the move.

    Raises:
        InputError: No SKU stands on `source`, a pin or a blocked position forbids the move, or a
            SKU in the way finds no room.
    """
    size, name = len(layout), problem.labels.name
    if not (1 <= source <= size and 1 <= target <= size):
        raise InputError(f"Choose positions from {name(1)} to {name(size)}.", field="layout")
    standing = {at: problem.sku(code) for at, code in enumerate(layout, start=1) if code}

    def covering(positions: Iterable[int]) -> list[int]:
        wanted = set(positions)
        return [at for at, sku in standing.items() if wanted & set(sku.footprint(at, size))]

    if not (found := covering([source])):
        raise InputError(f"Position {name(source)} is empty. Choose a SKU.", field="layout")
    origin = source if source in found else found[0]
    moved = standing.pop(origin)
    alone = tuple(moved.code if at == target else None for at in range(1, size + 1))
    for conflict in find_conflicts(problem, alone):
        cure = "Unpin it first." if conflict.kind == "pin" else "Choose another position."
        raise InputError(f"That cannot be built. {conflict.message} {cure}", field="layout")
    displaced = {at: standing.pop(at) for at in covering(moved.footprint(target, size))}
    standing[target] = moved
    nearest = sorted(
        range(1, size + 1), key=lambda at: min((at - origin) % size, (origin - at) % size + 0.5)
    )
    for at, sku in sorted(displaced.items(), key=lambda item: -item[1].positions_needed):
        if sku.pinned_position == at:
            raise InputError(
                f"SKU {sku.code} is pinned to position {name(at)}, and is in the way. Unpin it, "
                "or choose another position.",
                field="layout",
            )
        taken = {p for first, other in standing.items() for p in other.footprint(first, size)}
        taken.update(problem.blocked)
        place = next((p for p in nearest if taken.isdisjoint(sku.footprint(p, size))), None)
        if place is None:
            raise InputError(
                f"SKU {sku.code} is in the way, and no other place has "
                f"{counted(sku.positions_needed, 'free position')} in a row. Move {sku.code} "
                "first, or choose another position.",
                field="layout",
            )
        standing[place] = sku
    return tuple(standing[at].code if at in standing else None for at in range(1, size + 1))


def conflicts_in(
    layout: Sequence[str | None], skus: Iterable[Sku], blocked: Collection[int], labels: Labels
) -> Iterator[Conflict]:
    """As `find_conflicts`, for a caller that has no orders at hand."""
    name, known = labels.name, {sku.code: sku for sku in skus}
    for first, code in enumerate(layout, start=1):
        if not code:
            continue
        sku = known.get(code) or Sku(code)
        stands = f"SKU {code} stands on position {name(first)}"
        if sku.pinned_position is not None and sku.pinned_position != first:
            message = f"{stands}, and is pinned to {name(sku.pinned_position)}."
            yield Conflict("pin", first, (code,), message)
        if sku.positions_needed > len(layout):
            message = f"{stands}, and needs more positions than the line has."
            yield Conflict("overlap", first, (code,), message)
        for position in sku.footprint(first, len(layout)):
            fills = stands if position == first else f"{stands} and also fills {name(position)}"
            if position in blocked:
                yield Conflict("blocked", position, (code,), f"{fills}, which is blocked.")
            elif position != first and (other := layout[position - 1]):
                message = f"{fills}, where SKU {other} stands."
                yield Conflict("overlap", position, (code, other), message)
