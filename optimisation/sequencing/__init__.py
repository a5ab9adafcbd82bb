"""Which task next: the order sequencing problem (OSP)."""

from collections.abc import Callable
from dataclasses import dataclass

from optimisation.arrays import Ints
from optimisation.methods import SEQUENCING
from optimisation.stop import Stop
from optimisation.walk import Workload


@dataclass(frozen=True, eq=False)
class Tour:
    """Every task once, in walking order, and a proven bound on any tour's cycles."""

    sequence: Ints
    lower_bound: int
    warnings: tuple[str, ...] = ()


Sequencer = Callable[[Workload, int, Stop], Tour]  # the int is the seed


def sequencer(name: str) -> Sequencer:
    """The sequencing method of this name, loaded."""
    return SEQUENCING[name].load()
