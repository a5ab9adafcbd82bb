"""A finished plan, and the one JSON form in which it is printed, stored and served."""

from dataclasses import asdict, dataclass
from typing import Any

from optimisation.modes import PickingMode
from optimisation.options import Options
from optimisation.problem import Layout
from optimisation.rules import Rule, Violation


@dataclass(frozen=True)
class WaveSize:
    orders: int
    skus: int
    picks: int
    units: int
    locations: int


@dataclass(frozen=True)
class PlannedTask:
    """One walk: its order (two when paired), and the positions of its first and last pick."""

    orders: tuple[str, ...]
    start: int
    end: int


@dataclass(frozen=True)
class Baseline:
    """The fixed list, walked on today's layout, one order at a time."""

    distance: int
    cycles: int
    layout: Layout
    violations: tuple[Violation, ...]


@dataclass(frozen=True)
class Plan:
    """A layout and a sequence, with the figures found by replaying them.

    `lower_bound` is proven for this layout and these tasks. For each position, `cuts`
    gives the spans over it, `loads` the picks made there and `stock` the units taken.
    """

    wave: WaveSize
    layout: Layout
    sequence: tuple[PlannedTask, ...]
    distance: int
    cycles: int
    lower_bound: int
    violations: tuple[Violation, ...]
    baseline: Baseline
    solve_seconds: float
    cuts: tuple[int, ...]
    loads: tuple[int, ...]
    stock: tuple[int, ...]
    options: Options
    rules: tuple[Rule, ...]

    @property
    def optimal(self) -> bool:
        return self.cycles == self.lower_bound

    @property
    def mode(self) -> PickingMode:
        return self.options.mode

    @property
    def baseline_mode(self) -> PickingMode:
        return self.mode.for_fixed_list()

    def to_dict(self) -> dict[str, Any]:
        return {
            "wave": asdict(self.wave),
            "layout": list(self.layout),
            "sequence": [
                {"orders": list(task.orders), "start": task.start, "end": task.end}
                for task in self.sequence
            ],
            "distance": self.distance,
            "cycles": self.cycles,
            "lower_bound": self.lower_bound,
            "optimal": self.optimal,
            "violations": [violation.to_dict() for violation in self.violations],
            "baseline": {
                "distance": self.baseline.distance,
                "cycles": self.baseline.cycles,
                "layout": list(self.baseline.layout),
                "violations": [violation.to_dict() for violation in self.baseline.violations],
            },
            "solve_seconds": self.solve_seconds,
            "cuts": list(self.cuts),
            "loads": list(self.loads),
            "stock": list(self.stock),
            "options": self.options.to_dict(),
            "rules": [rule.to_dict() for rule in self.rules],
        }

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Plan":
        baseline = data["baseline"]
        return cls(
            wave=WaveSize(**data["wave"]),
            layout=tuple(data["layout"]),
            sequence=tuple(
                PlannedTask(tuple(task["orders"]), task["start"], task["end"])
                for task in data["sequence"]
            ),
            distance=data["distance"],
            cycles=data["cycles"],
            lower_bound=data["lower_bound"],
            violations=tuple(map(Violation.from_dict, data["violations"])),
            baseline=Baseline(
                baseline["distance"],
                baseline["cycles"],
                tuple(baseline["layout"]),
                tuple(map(Violation.from_dict, baseline["violations"])),
            ),
            solve_seconds=data["solve_seconds"],
            cuts=tuple(data["cuts"]),
            loads=tuple(data["loads"]),
            stock=tuple(data["stock"]),
            options=Options(**data["options"]),
            rules=tuple(map(Rule.from_dict, data["rules"])),
        )
