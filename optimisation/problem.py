"""What is to be picked, and on which line: immutable, and validated once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral

import numpy as np

from optimisation.arrays import Ints, ints
from optimisation.errors import InputError
from optimisation.labels import NO_LABELS, Labels
from optimisation.limits import setting
from optimisation.rules import COLOUR_RULE, Rule, Sku, Violation, find_violations
from optimisation.wording import skus_named

# Lower, and stored lines might not fit. Higher, and positions would share check digits.
MAX_POSITIONS = setting("PICKWEB_MAX_POSITIONS", 500, least=500, most=990)
MAX_QUANTITY = 1_000_000_000

# A SKU code for each position, or None where it is empty. Index 0 is position 1.
Layout = tuple[str | None, ...]


@dataclass(frozen=True, eq=False)
class Demand:
    """Orders, in the order of the fixed list. Build it with `from_lines`.

    Order k wants `quantities[i]` of SKU `line_skus[i]` for i from `offsets[k]` up to
    `offsets[k + 1]`. No order is empty, and none names a SKU twice.

    Attributes:
        orders: The orders' codes.
        skus: The ordered SKUs' codes, in order of first mention.
        offsets: Where each order's lines begin, and lastly where they all end.
        line_skus: For each order line, an index into `skus`.
        quantities: For each order line, its units.
    """

    orders: tuple[str, ...]
    skus: tuple[str, ...]
    offsets: Ints
    line_skus: Ints
    quantities: Ints

    @classmethod
    def from_lines(cls, lines: Iterable[tuple[str, str, int]]) -> "Demand":
        """Gather order lines into a demand.

        Args:
            lines: (order, SKU, quantity) for each line. Lines of the same order and SKU add up.

        Returns:
            The demand, with orders and SKUs in order of first mention.

        Raises:
            InputError: There are no lines, or a quantity is not a whole number from 1 to
                `MAX_QUANTITY`, alone or added to its repeats.
        """
        skus: dict[str, int] = {}
        orders: dict[str, dict[int, int]] = {}
        for order, sku, quantity in lines:
            wanted = orders.setdefault(order, {})
            index = skus.setdefault(sku, len(skus))
            whole = type(quantity) is int or isinstance(quantity, Integral)
            if not (whole and 0 < quantity <= MAX_QUANTITY - wanted.get(index, 0)):
                raise InputError(
                    f"Order {order} wants {quantity!r} of SKU {sku}. Its quantity must be a "
                    f"whole number from 1 to {MAX_QUANTITY:,}, all its lines together.",
                    field="orders",
                )
            wanted[index] = wanted.get(index, 0) + quantity
        if not orders:
            raise InputError("There are no order lines, so nothing to pick.", field="orders")
        return cls(
            orders=tuple(orders),
            skus=tuple(skus),
            offsets=ints(np.cumsum([0, *map(len, orders.values())])),
            line_skus=ints([sku for wanted in orders.values() for sku in wanted]),
            quantities=ints([units for wanted in orders.values() for units in wanted.values()]),
        )

    def lines(self) -> Iterator[tuple[str, str, int]]:
        """The (order, SKU, quantity) lines, order by order."""
        columns = self.line_orders.tolist(), self.line_skus.tolist(), self.quantities.tolist()
        for order, sku, quantity in zip(*columns, strict=True):
            yield self.orders[order], self.skus[sku], quantity

    @property
    def picks(self) -> int:
        """The number of order lines."""
        return len(self.line_skus)

    @property
    def units(self) -> int:
        """The sum of all quantities."""
        return int(self.quantities.sum())

    @cached_property
    def line_orders(self) -> Ints:
        """For each order line, an index into `orders`."""
        return ints(np.repeat(np.arange(len(self.orders)), np.diff(self.offsets)))

    @cached_property
    def density(self) -> Ints:
        """For each SKU, the number of orders that want it."""
        return ints(np.bincount(self.line_skus, minlength=len(self.skus)))


@dataclass(frozen=True, eq=False)
class Problem:
    """A wave on a line.

    Args:
        demand: The wave's orders.
        layout: Today's layout: a SKU code or None for each position, in walking order.
            Without one, the SKUs are taken to stand spread by density.
        locations: The number of positions. It defaults to the layout's length, and a shorter
            layout is filled up with empty positions. With neither, the ring is as long as needed.
        skus: The attributes that `rules` go by, and each SKU's width and pin. A SKU that is not
            listed has no attributes, and fills any one position.
        rules: Which SKUs must stand apart. By default, those of one style and colour.
        blocked: The positions that stay empty, counted from 1. Today's layout may conflict with
            these, and with widths and pins: a plan may not.
        labels: What messages call the positions. Their number is the default for `locations`.

    Raises:
        InputError: The line has no positions or more than `MAX_POSITIONS`, the SKUs or the
            layout do not fit on it, the layout lacks an ordered SKU, or `blocked` or `labels`
            do not match the line's positions.
    """

    demand: Demand
    layout: Layout | None = None
    locations: int | None = None
    skus: tuple[Sku, ...] = ()
    rules: tuple[Rule, ...] = (COLOUR_RULE,)
    blocked: tuple[int, ...] = ()
    labels: Labels = NO_LABELS

    def __post_init__(self) -> None:
        if self.labels and self.locations is None:
            object.__setattr__(self, "locations", len(self.labels))
        size = self.locations
        if size is None:
            size = len(self.demand.skus if self.layout is None else self.layout)
        check_ring_size(size)
        check_labels(self.labels, size)
        if self.layout is not None:
            layout = fit_layout(self.layout, size, self.demand, self.skus)
            object.__setattr__(self, "layout", layout)
            object.__setattr__(self, "locations", size)
        blocked = blocked_positions(self.blocked, self.locations or MAX_POSITIONS)
        object.__setattr__(self, "blocked", blocked)
        if len(self.demand.skus) > size:
            raise InputError(
                f"The wave has {len(self.demand.skus):,} SKUs and the line has {size} positions. "
                "Use a longer line, or allocate the SKUs over several lines.",
                field="locations",
            )

    @cached_property
    def line_stock(self) -> tuple[Sku, ...]:
        """Every SKU that needs a position: the demand's, in its order, then the unordered
        ones that stand in today's layout."""
        codes = dict.fromkeys([*self.demand.skus, *filter(None, self.layout or ())])
        return tuple(map(self.sku, codes))

    def sku(self, code: str) -> Sku:
        """The SKU with this code, as `skus` describes it."""
        return self._known.get(code) or Sku(code)

    @cached_property
    def _known(self) -> dict[str, Sku]:
        return {sku.code: sku for sku in self.skus}

    def violations(self, layout: Layout) -> tuple[Violation, ...]:
        """Check a layout against this problem's rules.

        Args:
            layout: A SKU code or None for each position.

        Returns:
            The places where it breaks a rule; none if it keeps them all.
        """
        return find_violations(layout, self.line_stock, self.rules)


def check_ring_size(size: int) -> None:
    """Raise `InputError` unless a line can have this many positions."""
    if not 1 <= size <= MAX_POSITIONS:
        raise InputError(
            f"A line has 1 to {MAX_POSITIONS} positions, and this one would have {size:,}. "
            + ("Allocate the SKUs over several lines." if size > 0 else "Give its size."),
            field="locations",
        )


def check_labels(labels: Labels, size: int) -> None:
    """Raise `InputError` unless there is a label for each position, or none at all."""
    if labels and len(labels) != size:
        raise InputError(
            f"There are {len(labels):,} labels, and the line has {size} positions. Give one label "
            "for each position, empty and blocked ones too.",
            field="labels",
        )


def blocked_positions(blocked: Iterable[int], size: int) -> tuple[int, ...]:
    """The positions in order and each once, checked to lie on a ring of this size."""
    given = tuple(blocked)
    for position in given:
        if not (isinstance(position, Integral) and 1 <= int(position) <= size):
            raise InputError(
                f"Position {position!r} cannot be blocked: the line's positions run from 1 to "
                f"{size}. Correct it, or use a longer line.",
                field="blocked",
            )
    return tuple(sorted(set(map(int, given))))


def fit_layout(
    layout: Sequence[str | None], size: int, demand: Demand, skus: Iterable[Sku] = ()
) -> Layout:
    """The layout on a ring of this size, checked to hold every ordered SKU.

    A wide SKU that is named on several of its positions is left on the first.
    """
    last = max((position for position, sku in enumerate(layout, start=1) if sku), default=0)
    if last > size:
        raise InputError(
            f"The layout puts SKU {layout[last - 1]} on position {last}, and the line has "
            f"{size} positions. Move the SKU, or use a longer line.",
            field="layout",
        )
    placed = set(layout)
    if missing := [sku for sku in demand.skus if sku not in placed]:
        raise InputError(
            f"Ordered but missing from the layout: {skus_named(missing)}. "
            "Give each ordered SKU a position, or leave the layout out.",
            field="layout",
        )
    fitted = [sku or None for sku in layout[:size]] + [None] * (size - len(layout))
    for sku in (sku for sku in skus if sku.positions_needed > 1 and sku.code in placed):
        named = [at for at, code in enumerate(fitted, start=1) if code == sku.code]
        # Begin where a run does, which for one round the ring's end is not at position 1.
        start = next((at for at in named if fitted[(at - 2) % size] != sku.code), 1)
        named.sort(key=lambda at: (at - (sku.pinned_position or start)) % size)
        for first in (at for at in named if fitted[at - 1]):
            for position in sku.footprint(first, size)[1:]:
                if fitted[position - 1] != sku.code:
                    break
                fitted[position - 1] = None
    return tuple(fitted)
