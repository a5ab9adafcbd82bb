"""Every method by name. Its code loads on first use, so that listing methods stays cheap."""

import pkgutil
from dataclasses import dataclass
from typing import Any

from optimisation import clock


@dataclass(frozen=True)
class Method:
    summary: str
    path: str  # "package.module:function"

    def load(self) -> Any:
        with clock.paused():
            return pkgutil.resolve_name(self.path)


def _sequencing(summary: str, path: str) -> Method:
    return Method(summary, f"optimisation.sequencing.{path}")


def _arrangement(summary: str, path: str) -> Method:
    return Method(summary, f"optimisation.arrangement.{path}")


SEQUENCING = {
    "auto": _sequencing("Fast, with a proven bound", "auto:solve"),
    "maxcut": _sequencing("The maximal-cut integer program", "maxcut:solve"),
    "g1": _sequencing("Greedy: the shortest walk next", "greedy:g1"),
    "g2": _sequencing("Greedy: walk relative to the order's shortest span", "greedy:g2"),
    "g3": _sequencing("Greedy: walk per SKU", "greedy:g3"),
    "g4": _sequencing("Greedy: walk relative to shortest span and SKUs", "greedy:g4"),
    "ls": _sequencing("Local search on the maximal cut", "local_search:solve"),
    "hm": _sequencing("Local search that starts from G4", "local_search:solve_hybrid"),
    "exact": _sequencing("The optimum, for small waves", "exact:solve"),
    "random": _sequencing("A shuffled list", "lists:shuffled"),
    "fixed": _sequencing("The orders as listed", "lists:fixed"),
}

ARRANGEMENT = {
    "keep": _arrangement("Today's layout", "direct:keep"),
    "auto": _arrangement("Annealing under the rules", "auto:solve"),
    "spread": _arrangement("The densest SKUs evenly spaced", "direct:spread"),
    "random": _arrangement("A shuffled layout", "direct:shuffled"),
    "op": _arrangement("Organ pipe", "direct:op"),
    "opa": _arrangement("Organ pipe, adapted to duplicates", "direct:opa"),
    "gp": _arrangement("In order of density", "direct:gp"),
    "gpa": _arrangement("In order of density, adapted to duplicates", "direct:gpa"),
    "asa": _arrangement("Ant system", "ants:asa"),
    "rsc": _arrangement("Clusters in random order", "cluster_search:rsc"),
    "tc": _arrangement("Clusters by tabu search", "cluster_search:tc"),
    "acc": _arrangement("Clusters by ant system", "cluster_search:acc"),
    "exact": _arrangement("The optimum, for tiny lines", "exact:solve"),
}

# The methods that honour blocked positions, pinned SKUs and wide SKUs.
PHYSICAL_ARRANGEMENT = ("auto", "spread", "keep", "random", "exact")

CLUSTERINGS = {
    "sad": "SKU adjacency domination",
    "sa": "SKU adjacency",
    "ma": "Maximum adjacencies",
    "ad": "Adjacency domination",
}
