"""What to simulate: named plans of one wave, each with its way of giving out tasks."""

from collections.abc import Mapping
from dataclasses import dataclass

from optimisation.errors import InputError
from optimisation.modes import PickingMode
from optimisation.plans import Plan
from optimisation.problem import Demand, Layout

FIXED_LIST = "fixed_list"
OPTIMISED = "optimised"
DISPATCH_RULES = ("live", "plain", "lists")


@dataclass(frozen=True)
class Scenario:
    """A plan, and how its tasks reach the pickers.

    - `live`: by position, with the rule that the live floor uses.
    - `plain`: by position, with Algorithm 2 of Matthews (2011) as printed.
    - `lists`: from one fixed list for each picker, as `picker_lists` makes them.

    Raises:
        InputError: `dispatch` is none of these.
    """

    plan: Plan
    dispatch: str = "live"

    def __post_init__(self) -> None:
        if self.dispatch not in DISPATCH_RULES:
            raise InputError(
                f"dispatch must be one of {', '.join(DISPATCH_RULES)}, not {self.dispatch!r}.",
                field="dispatch",
            )


Scenarios = Plan | Mapping[str, Plan | Scenario]


def named_scenarios(demand: Demand, given: Scenarios) -> dict[str, Scenario]:
    """The scenarios by name, checked to be plans of this demand."""
    if isinstance(given, Plan):
        given = {OPTIMISED: given}
    if not given or FIXED_LIST in given:
        raise InputError(
            f"Give at least one plan, and name none {FIXED_LIST}: that one is always simulated.",
            field="scenarios",
        )
    named = {name: s if isinstance(s, Scenario) else Scenario(s) for name, s in given.items()}
    for scenario in named.values():
        check_plan(demand, scenario.plan)
    return named


def baseline_names(scenarios: Mapping[str, Scenario]) -> dict[str, str]:
    """For each scenario, a name for its plan's own fixed list. The first's is `fixed_list`.

    Plans share a fixed list when their baselines have the same layout and picking mode.
    """
    known: dict[tuple[Layout, PickingMode], str] = {}
    names = {}
    for name, scenario in scenarios.items():
        unused = f"{FIXED_LIST}_of_{name}" if known else FIXED_LIST
        while unused in scenarios:
            unused += "_"
        plan = scenario.plan
        names[name] = known.setdefault((plan.baseline.layout, plan.baseline_mode), unused)
    return names


def check_plan(demand: Demand, plan: Plan) -> None:
    orders = sorted(order for task in plan.sequence for order in task.orders)
    if (
        orders != sorted(demand.orders)
        or plan.wave.picks != demand.picks
        or not set(demand.skus) <= set(plan.layout)
    ):
        raise InputError("The plan was made for other orders. Plan this wave again.", field="plan")
