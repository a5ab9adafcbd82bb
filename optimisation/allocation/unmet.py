"""What an allocation could not keep, in words, with the reason where one is proven."""

from collections.abc import Iterator, Sequence

import numpy as np

from optimisation.allocation.day import Day
from optimisation.allocation.results import Split
from optimisation.allocation.seating import Line
from optimisation.allocation.summary import LeftOver, Unmet
from optimisation.arrangement.feasibility import why_impossible
from optimisation.rules import Sku
from optimisation.wording import skus_named


def unmet(
    day: Day, split: Split, left_over: Sequence[LeftOver], age_limit: int, pending: Sequence[Sku]
) -> tuple[Unmet, ...]:
    waiting = {left.sku for left in left_over}
    reason = why_unplaceable([sku for sku in pending if sku.code in waiting], day.lines)
    room = [Unmet("room", None, reason)] if reason else []
    return (*_rules(day, split), *_balance(day, split), *room, *_age(left_over, age_limit))


def why_unplaceable(skus: Sequence[Sku], lines: Sequence[Line]) -> str | None:
    """Name the SKUs that no free line could hold even if it were empty, with the cure."""
    if codes := [sku.code for sku in skus if not any(line.holds([sku]) for line in lines)]:
        return (
            f"No free line has the pinned position or the adjacent positions for "
            f"{skus_named(codes)}. Move the pin, unblock a position, or free a longer line."
        )
    return None


def _rules(day: Day, split: Split) -> Iterator[Unmet]:
    for wave in split.waves:
        if broken := wave.plan.violations:
            line, codes = day.lines[wave.line - 1], set(wave.demand.skus)
            stock = [sku for sku in day.skus if sku.code in codes]
            names = " and ".join(dict.fromkeys(f"rule '{each.rule}'" for each in broken))
            clashing = skus_named(sorted({sku for each in broken for sku in each.skus}))
            reason = why_impossible(stock, line.rules, line.locations) or (
                f"Its layout breaks {names} for {clashing}. Allow more time, free another "
                "line, or ease the rule."
            )
            yield Unmet(
                "rules",
                wave.line,
                f"No allocation was found that keeps the rules on line {line.name}. {reason}",
            )


def _balance(day: Day, split: Split) -> Iterator[Unmet]:
    picks = {wave.line: wave.demand.picks for wave in split.waves}
    for index, line in enumerate(day.lines):
        given = picks.get(index + 1, 0)
        if day.excess(index, given):
            yield Unmet(
                "balance",
                index + 1,
                f"Line {line.name} gets {given:,} picks, which is not within "
                f"{day.balance * 100:g}% of its fair share of {day.fair_picks[index]:,.1f}. "
                + _why_unbalanced(day),
            )


def _why_unbalanced(day: Day) -> str:
    density = day.demand.density
    if len(density) < len(day.lines):
        return "There are fewer SKUs than lines: use fewer lines."
    if density.max() > day.pick_limits[1].max():
        return (
            f"SKU {day.demand.skus[np.argmax(density)]} alone has {density.max():,} picks, too "
            "many for any line. Allow a wider balance, or use fewer lines."
        )
    return "No closer allocation was found. Allow a wider balance, or more time."


def _age(left_over: Sequence[LeftOver], age_limit: int) -> Iterator[Unmet]:
    if overdue := [sku.sku for sku in left_over if sku.overdue]:
        yield Unmet(
            "age",
            None,
            f"The lines are full, and by tomorrow {skus_named(overdue)} will have waited longer "
            f"than the {age_limit}-day limit. Free another line.",
        )
