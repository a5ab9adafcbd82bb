"""Which task next: the order sequencing problem (OSP)."""

from collections.abc import Callable
from dataclasses import dataclass

from optimisation.arrays import Ints
from optimisation.registry import Method
from optimisation.stop import Stop
from optimisation.walk import Workload


@dataclass(frozen=True, eq=False)
class Tour:
    """Every task once, in walking order, and a proven bound on any tour's cycles."""

    sequence: Ints
    lower_bound: int


Sequencer = Callable[[Workload, int, Stop], Tour]  # the int is the seed


def _method(summary: str, path: str) -> Method[Sequencer]:
    return Method(summary, f"{__name__}.{path}")


METHODS = {
    "auto": _method("Fast, with a proven bound", "auto:solve"),
    "maxcut": _method("The maximal-cut integer program", "maxcut:solve"),
    "g1": _method("Greedy: the shortest walk next", "greedy:g1"),
    "g2": _method("Greedy: walk relative to the order's shortest span", "greedy:g2"),
    "g3": _method("Greedy: walk per SKU", "greedy:g3"),
    "g4": _method("Greedy: walk relative to shortest span and SKUs", "greedy:g4"),
    "ls": _method("Local search on the maximal cut", "local_search:solve"),
    "hm": _method("Local search that starts from G4", "local_search:solve_hybrid"),
    "exact": _method("The optimum, for small waves", "exact:solve"),
    "random": _method("A shuffled list", "lists:shuffled"),
    "fixed": _method("The orders as listed", "lists:fixed"),
}
