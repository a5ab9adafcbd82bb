"""Planning for unidirectional picking lines, free of Django, files and printing.

The names below are the public API, kept from release to release. All else is internal.
"""

from optimisation.allocation import allocate
from optimisation.errors import InputError
from optimisation.options import Options
from optimisation.planning import plan
from optimisation.plans import Plan
from optimisation.problem import Demand, Problem
from optimisation.rules import Rule, Sku
from optimisation.simulation import Times, simulate

__all__ = [
    "Demand",
    "InputError",
    "Options",
    "Plan",
    "Problem",
    "Rule",
    "Sku",
    "Times",
    "allocate",
    "plan",
    "simulate",
]
