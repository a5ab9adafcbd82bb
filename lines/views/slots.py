"""A layout's positions, as the line map and the build sheet show them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import optimisation
from lines.models import Plan
from lines.services.planning import exports
from optimisation import Sku
from optimisation.layouts import Conflict


@dataclass(frozen=True)
class Slot:
    position: int
    name: str
    sku: Sku | None
    reserved_for: Sku | None  # the wide SKU that fills it, and is picked at an earlier position
    blocked: bool
    picks: int
    units: int
    broken: list[str]
    others: list[str]  # the SKU's other positions
    moved: bool = False

    @property
    def holder(self) -> Sku | None:
        return self.sku or self.reserved_for


def slots_of(plan: Plan, shown: optimisation.Plan, conflicts: Iterable[Conflict]) -> list[Slot]:
    """A slot for each position of `shown`, which is the plan or a trial of its wave."""
    known, name = {sku.code: sku for sku in exports.skus_of(plan)}, plan.labels.name
    reserved = {each.position: known.get(each.sku) for each in shown.reserved}
    broken, places = defaultdict(list), defaultdict(list)
    for violation in shown.violations:
        for position in violation.positions:
            broken[position].append(violation.rule)
    for conflict in conflicts:
        broken[conflict.position].append(conflict.message.removesuffix("."))
    for position, code in enumerate(shown.layout, start=1):
        places[code].append(position)
    return [
        Slot(
            position=position,
            name=name(position),
            sku=known.get(code, Sku(code)) if code else None,
            reserved_for=reserved.get(position),
            blocked=position in shown.blocked,
            picks=shown.loads[position - 1],
            units=shown.stock[position - 1],
            broken=list(dict.fromkeys(broken[position])),
            others=[name(other) for other in places[code] if code and other != position],
        )
        for position, code in enumerate(shown.layout, start=1)
    ]
