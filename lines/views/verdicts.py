"""A plan in a planner's words: what it saves, whether it is the best, and what limits it."""

from collections import Counter
from collections.abc import Sequence

import optimisation
from lines.models import Plan
from lines.services import ranking
from lines.templatetags.figures import duration
from optimisation.labels import NO_LABELS, Labels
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


def rivals(plan: Plan, others: Sequence[Plan]) -> list[tuple[Plan, str]]:
    """Beside the leading plan: one that walks less but ends later, and a what-if that ends sooner.

    Each comes with the words that follow its name.
    """
    peers = {other.pk: other for other in others if not other.outdated and other.fits_line}
    minutes = ranking.finishing_minutes(plan.wave.line, plan.pk, peers)
    later = {peers[pk]: took - minutes[plan.pk] for pk, took in minutes.items() if pk in peers}
    found = []
    if slower := [other for other in later if other.distance < plan.distance and later[other] > 0]:
        other = min(slower, key=lambda other: other.distance)
        by = f"about {duration(later[other])}" if later[other] >= LEAST_MINUTES else "a little"
        found.append((other, f"walks less, but finishes {by} later."))
    if sooner := [other for other in later if other.what_if and later[other] <= -LEAST_MINUTES]:
        other = min(sooner, key=later.__getitem__)
        words = f"would finish about {duration(-later[other])} sooner, if the line picked"
        found.append((other, f"{words} {other.mode}."))
    return found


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


def limit(plan: optimisation.Plan, labels: Labels = NO_LABELS) -> str:
    crowded = _crowded_stretch(plan, labels)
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
            "position for it, back-to-back picks or several orders a walk could."
        )
    return f"{crowded} {fact}, so no arrangement of these positions goes below {floor:,}."


def _crowded_stretch(plan: optimisation.Plan, labels: Labels) -> str:
    most = max(plan.cuts)
    if most == 0:
        return "No task needs more than one position, so there is next to no walking."
    tasks = "task" if plan.mode.batched else "order"
    tight = plan.cuts.count(most)
    first = labels.name(plan.cuts.index(most) + 1)
    where = f"position {first}" if tight == 1 else f"each of {tight} positions"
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
