"""Which units are in which carton.

An order's first carton exists from the start, under a number of Pickweb's, until a sticker
replaces it. A pick's units are in the carton that was open when it was confirmed, less the
`parts` that had gone into earlier ones.
"""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import TypedDict

from django.db import IntegrityError, transaction

from lines.models import Pick, Release, StickerInUse, Task
from lines.models.tasks import Part, TaskCarton
from lines.services.errors import Conflict
from lines.services.floor.picks import Route
from optimisation import InputError

CARTONS_A_TASK = 1000  # far above any order; it keeps the keys of `packed` apart


class CartonLine(TypedDict):
    sku: str
    quantity: int


class Packed(TypedDict):
    """A carton's contents. `done`: its task has ended, so only a correction can change them."""

    key: int
    carton: str
    order: str
    task: int
    done: bool
    lines: list[CartonLine]


def start(route: Route, order: str, code: str, part: Part | None) -> bool:
    """Start a carton for this order of an open task, unsaved. False if it was started before.

    The previous carton ends, with `part` of a pick in it. If it is empty, it is replaced.

    Raises:
        InputError: The task has no such order, or no such units for `part`.
        Conflict: Another carton has this code.
    """
    task, cartons = route.task, route.task.all_cartons()
    if order not in task.orders:
        raise InputError(f"This task has no order {order}.", field="order")
    own = [carton for carton in cartons if carton["order"] == order]
    if any(carton["carton"] == code for carton in own):
        return False
    if len(cartons) >= CARTONS_A_TASK:
        raise InputError(f"A task has at most {CARTONS_A_TASK:,} cartons.", field="carton")
    _reserve(task, code)
    previous = own[-1]
    if part and part["quantity"]:
        _check_part(route, order, own, part)
        previous["parts"].append(part)
    elif not any(
        pick.taken and pick.carton == len(own) for pick in route.all_picks if pick.order == order
    ):
        cartons.remove(previous)
        task.stickers.filter(code=previous["carton"]).delete()
    task.cartons = [*cartons, TaskCarton(order=order, carton=code, parts=[])]
    return True


def packed(route: Route, *, empty_too: bool = False) -> Iterator[Packed]:
    """The task's cartons that hold something. Those of cancelled orders are emptied again."""
    task, cartons = route.task, route.task.all_cartons()
    contents: list[Counter[str]] = [Counter() for _ in cartons]
    for pick in route.all_picks:
        if pick.cancelled or not (left := pick.taken):
            continue
        own = [index for index, carton in enumerate(cartons) if carton["order"] == pick.order]
        for index in own:
            units = min(left, _units_in(cartons[index], pick))
            contents[index][pick.sku] += units
            left -= units
        contents[own[min(pick.carton, len(own)) - 1]][pick.sku] += left
    for index, (carton, held) in enumerate(zip(cartons, contents, strict=True)):
        lines = [CartonLine(sku=sku, quantity=units) for sku, units in (+held).items()]
        if lines or empty_too:
            yield Packed(
                key=task.number * CARTONS_A_TASK + index,
                carton=carton["carton"],
                order=carton["order"],
                task=task.pk,
                done=task.ended or task.release.closed_at is not None,
                lines=lines,
            )


def of_wave(release: Release, order: str = "") -> list[Packed]:
    begun = Pick.objects.filter(task__release=release, taken__gt=0)
    tasks = release.tasks.filter(
        pk__in=(begun.filter(order=order) if order else begun).values("task")
    )
    routes = (
        Route.of(task, task.picks.all())
        for task in tasks.order_by("number").prefetch_related("picks").iterator(500)
    )
    return [
        carton for route in routes for carton in packed(route) if order in ("", carton["order"])
    ]


def _units_in(carton: TaskCarton, pick: Pick) -> int:
    return sum(part["quantity"] for part in carton["parts"] if part["position"] == pick.position)


def _check_part(route: Route, order: str, own: list[TaskCarton], part: Part) -> None:
    pick = route.find(part["position"], order)
    left = pick.quantity - sum(_units_in(carton, pick) for carton in own)
    if part["quantity"] > left:
        raise InputError(
            f"Order {order} has {left} of SKU {pick.sku} left to pack, not {part['quantity']}.",
            field="quantity",
        )


def _reserve(task: Task, code: str) -> None:
    """The numbers that Pickweb gives first cartons are taken too, though no row holds them."""
    release = task.release
    if not re.fullmatch(rf"{release.wave_id}-\d+[A-Z]-1", code):
        with suppress(IntegrityError), transaction.atomic():
            StickerInUse.objects.create(centre_id=release.line.centre_id, code=code, task=task)
            return
    raise Conflict(f"Carton {code} is in use. Take another sticker.", code="carton_in_use")
