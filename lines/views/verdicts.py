"""A plan in a planner's words: what it saves, whether it is the best, and what limits it."""

from collections import Counter

import optimisation
from lines.models import Plan
from lines.templatetags.figures import duration
from optimisation.wording import counted

LEAST_MINUTES = 0.5


def headline(plan: Plan) -> str:
    walking = _walking(plan)
    if plan.outcome is None:
        return walking[0].upper() + walking[1:] + " than the fixed list"
    saved = plan.outcome.minutes_saved
    if abs(saved) < LEAST_MINUTES:
        return f"Done at about the same time as with the fixed list, with {walking}"
    return f"Done about {duration(abs(saved))} {'sooner' if saved > 0 else 'later'}, with {walking}"


def proof(plan: optimisation.Plan) -> str:
    batched, groups = plan.mode.batched, plan.mode.groups
    scope = f"on this layout, with these {groups}," if batched else "on this layout"
    bound = counted(plan.lower_bound, "cycle")
    caveat = f" The bound holds for these {groups} only; others may do better." * batched
    if plan.optimal:
        return f"Proven optimal: no sequence {scope} can take fewer than {bound}.{caveat}"
    gap = counted(plan.cycles - plan.lower_bound, "cycle")
    return (
        f"Within {gap} of the best possible: it is proven that no sequence {scope} can take "
        f"fewer than {bound}.{caveat}"
    )


def limit(plan: optimisation.Plan) -> str:
    crowded = _crowded_stretch(plan)
    if plan.mode.relaxed or plan.mode.batched:
        return crowded  # one pass may then serve several orders of a SKU
    orders: Counter[str] = Counter()
    for code, picks in zip(plan.layout, plan.loads, strict=True):
        orders[code or ""] += picks
    copies = Counter(code or "" for code in plan.layout)
    sku = max(orders, key=lambda code: orders[code] / copies[code])
    floor = -(-orders[sku] // copies[sku])
    fact = f"SKU {sku} is in {counted(orders[sku], 'order')}"
    fact += f" and has {copies[sku]} positions" if copies[sku] > 1 else ""
    if floor >= plan.cycles:
        return (
            f"{fact}, so no sequence can take fewer cycles, wherever it stands. Only another "
            "position for it, back-to-back picks or two orders a walk could."
        )
    return f"{crowded} {fact}, so no arrangement of these positions goes below {floor:,}."


def _crowded_stretch(plan: optimisation.Plan) -> str:
    most = max(plan.cuts)
    if most == 0:
        return "No task needs more than one position, so there is next to no walking."
    tasks = "task" if plan.mode.batched else "order"
    tight = plan.cuts.count(most)
    where = f"position {plan.cuts.index(most) + 1}" if tight == 1 else f"each of {tight} positions"
    return (
        f"The limit is how far apart each {tasks}'s SKUs stand: {counted(most, tasks)} pass "
        f"{where}, and a picker passes there once a cycle."
    )


def _walking(plan: Plan) -> str:
    """Stored plans and their baselines share a ring, so their cycles compare."""
    fewer = plan.baseline_cycles - plan.cycles
    if fewer == 0:
        return "no fewer cycles"
    return counted(abs(fewer), f"{'fewer' if fewer > 0 else 'more'} cycle")
