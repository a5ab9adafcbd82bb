"""What stays of a finished wave once retention has removed its detail."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from optimisation.documents import about


@dataclass(frozen=True)
class UnitTotals:
    """ordered = picked + short + cancelled + open."""

    ordered: int
    picked: int
    short: int
    cancelled: int
    open: int


@dataclass(frozen=True)
class WaveTotals:
    """A wave's figures as they stood when its detail was removed."""

    units: UnitTotals
    tasks: Annotated[int, about("Those that pickers completed.")]
    picks: Annotated[int, about("In those tasks.")]
    pickers: int
    distance: Annotated[int, about("Steps walked in those tasks.")]
    cycles: Annotated[float, about("The same, in cycles.")]
    planned_cycles: Annotated[float, about("The plan's, for the same tasks.")]
    plan_cycles: Annotated[int, about("The released plan's, for the whole wave.")]
    fixed_list_cycles: Annotated[int, about("The fixed list's, for the whole wave.")]
    minutes: Annotated[float, about("The pickers' time on tasks, added up.")]
    elapsed_minutes: Annotated[float, about("From the first task's start to the last one's end.")]
    simulated_minutes: float | None
    released_at: datetime
    started_at: datetime | None
    closed_at: datetime | None
