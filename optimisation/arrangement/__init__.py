"""Which SKU where: the SKU location problem, with and without colour rules (SLP, SLPCF)."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from optimisation.arrangement.spread import spread
from optimisation.problem import Layout, Problem
from optimisation.registry import Method
from optimisation.stop import Stop

if TYPE_CHECKING:
    from optimisation.options import Options

Arranger = Callable[[Problem, "Options", Stop], Layout]


def _method(summary: str, path: str) -> Method[Arranger]:
    return Method(summary, f"{__name__}.{path}")


METHODS = {
    "keep": _method("Today's layout", "keep:solve"),
    "auto": _method("Annealing under the rules", "auto:solve"),
    "spread": _method("The densest SKUs evenly spaced", "spread:solve"),
    "random": _method("A shuffled layout", "shuffled:solve"),
    "op": _method("Organ pipe", "density:op"),
    "opa": _method("Organ pipe, adapted to duplicates", "density:opa"),
    "gp": _method("In order of density", "density:gp"),
    "gpa": _method("In order of density, adapted to duplicates", "density:gpa"),
    "asa": _method("Ant system", "ants:asa"),
    "rsc": _method("Clusters in random order", "cluster_search:rsc"),
    "tc": _method("Clusters by tabu search", "cluster_search:tc"),
    "acc": _method("Clusters by ant system", "ants:acc"),
    "exact": _method("The optimum, for tiny lines", "exact:solve"),
}

CLUSTERINGS = {
    "sad": "SKU adjacency domination",
    "sa": "SKU adjacency",
    "ma": "Maximum adjacencies",
    "ad": "Adjacency domination",
}


def todays_layout(problem: Problem) -> Layout:
    """The layout given, or else today's practice."""
    return problem.layout or spread(problem)


def arrange(problem: Problem, options: "Options", stop: Stop) -> Layout:
    return METHODS[options.arrange].load()(problem, options, stop)
