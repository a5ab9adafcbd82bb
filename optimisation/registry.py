"""A named method whose code loads on first use, so that listing methods stays cheap."""

import pkgutil
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

from optimisation import clock

Solver = TypeVar("Solver")


@dataclass(frozen=True)
class Method(Generic[Solver]):
    summary: str
    path: str  # "package.module:function"

    def load(self) -> Solver:
        with clock.paused():
            return cast(Solver, pkgutil.resolve_name(self.path))
