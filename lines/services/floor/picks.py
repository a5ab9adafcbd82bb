"""A task's picks: the order in which they are met, and what was taken of each.

Positions count from 1 here, as outside programs give them; 0 is the entry.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NotRequired, TypedDict

from django.db.models import QuerySet

from lines.models import Pick, Release, Task
from lines.models.events import Units
from lines.services.prepared import Prepared
from optimisation import InputError
from optimisation.arrays import Ints
from optimisation.picks import stops_workload

ENTRY = 0


class Short(TypedDict):
    """As reported: `quantity` is the units that are missing."""

    sku: str
    quantity: int
    order: NotRequired[str]


@dataclass
class Route:
    """A task with all its picks in walking order, and what its picker should be told."""

    task: Task
    all_picks: list[Pick]
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, task: Task, picks: Iterable[Pick] | None = None) -> "Route":
        """From where its picker stood on getting it; as planned while it has none.

        Give `picks` if they are loaded already.
        """
        release = task.release
        if task.origin is None:
            steps = [
                (index + 1 - task.start) % release.locations for index in range(release.locations)
            ]
        else:
            steps = steps_from(release, task.origin).tolist()
        found = _picks(task.pk) if picks is None else picks
        return cls(task, sorted(found, key=lambda pick: (steps[pick.position - 1], pick.pk)))

    @property
    def picks(self) -> list[Pick]:
        """Those that the picker is sent for."""
        return [pick for pick in self.all_picks if not (pick.cancelled or pick.skipped)]

    @property
    def confirmed(self) -> list[Pick]:
        return [pick for pick in self.all_picks if pick.taken is not None and not pick.skipped]

    @property
    def shorts(self) -> list[Pick]:
        return [pick for pick in self.all_picks if pick.missing]

    @property
    def put_back(self) -> list[Pick]:
        """Those of orders that were cancelled in the picker's hands."""
        if self.task.picker_id is None:
            return []
        return [pick for pick in self.all_picks if pick.cancelled and pick.taken != 0]

    @property
    def cancelled_orders(self) -> list[str]:
        cancelled = {pick.order for pick in self.all_picks if pick.cancelled}
        return [order for order in self.task.orders if order in cancelled]

    @property
    def warnings(self) -> list[str]:
        """The notes, and what has changed for this task since it was given out."""
        if self.task.picker_id is None:
            return self.notes
        empty = self.task.release.stock_outs
        run_out = dict.fromkeys(p.sku for p in self.picks if p.is_open and p.sku in empty)
        return [
            *self.notes,
            *(
                f"Order {order} is cancelled. Put back on the line whatever was taken for it."
                for order in self.cancelled_orders
            ),
            *(f"SKU {sku} has run out. Unless you have it, report it short." for sku in run_out),
        ]

    def find(self, position: int, order: str) -> Pick:
        """The pick at this position for this order. Raises `InputError` if there is none."""
        for pick in self.all_picks:
            if (pick.position, pick.order) == (position, order):
                return pick
        place = self.task.release.labels.name(position)
        raise InputError(
            f"This task has no pick at position {place} for order {order}.",
            field="position" if order in self.task.orders else "order",
        )

    def open_carton(self, order: str) -> int:
        """The number of the order's carton that is being filled, from 1."""
        return max(1, sum(carton["order"] == order for carton in self.task.cartons))

    def count(self) -> None:
        """Bring the task's own figures in line with the picks that are left to it."""
        picks = self.picks
        self.task.pick_count = len(picks)
        self.task.order_count = len({pick.order for pick in picks})


def steps_from(release: Release, position: int) -> Ints:
    """How far each position lies from a picker who stands at this one."""
    return _steps(release.locations, release.relaxed)[steps_row(release, position)]


def steps_row(release: Release, position: int) -> int:
    """The row of `Workload.steps` for a picker at this position."""
    return release.locations if position == ENTRY else position - 1


def match_shorts(picks: Sequence[Pick], shorts: Sequence[Short]) -> dict[Pick, int]:
    """The units missing of each pick that the shorts name.

    Raises:
        InputError: A short fits no pick, fits several, or is more than was asked for.
    """
    missing: dict[Pick, int] = {}
    for index, short in enumerate(shorts):
        field, sku, order = f"shorts[{index}]", short["sku"], short.get("order")
        matches = [pick for pick in picks if pick.sku == sku and order in (None, pick.order)]
        if not matches:
            wanted = f" for order {order}" if order else ""
            raise InputError(f"This task has no pick of SKU {sku}{wanted}.", field=field)
        pick, *others = [match for match in matches if not match.cancelled] or matches[:1]
        if others:
            which = "Several" if len({p.order for p in picks}) > 2 else "Both"
            raise InputError(f"{which} orders want SKU {sku}: say which is short.", field=field)
        missing[pick] = missing.get(pick, 0) + short["quantity"]
        if missing[pick] > pick.quantity:
            raise InputError(
                f"Order {pick.order} wants {pick.quantity} of SKU {sku}, so it cannot be "
                f"{missing[pick]} short.",
                field=field,
            )
    return missing


def units(pick: Pick, quantity: int) -> Units:
    return Units(order=pick.order, sku=pick.sku, quantity=quantity)


def units_missing(picks: Iterable[Pick]) -> list[Units]:
    return [units(pick, pick.missing) for pick in picks if pick.missing]


@Prepared
def _picks(task_id: int) -> QuerySet[Pick]:
    return Pick.objects.filter(task=task_id)


@lru_cache(maxsize=32)
def _steps(locations: int, relaxed: bool) -> Ints:
    return stops_workload([], locations, relaxed=relaxed).steps
