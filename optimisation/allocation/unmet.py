"""What an allocation could not keep, in words, with the reason where one is proven."""

from collections.abc import Iterator, Sequence

import numpy as np

from optimisation.allocation.day import Day
from optimisation.allocation.results import Split
from optimisation.allocation.summary import LeftOver, Unmet
from optimisation.arrangement.feasibility import why_impossible
from optimisation.wording import skus_named


def unmet(
    day: Day, split: Split, left_over: Sequence[LeftOver], age_limit: int
) -> tuple[Unmet, ...]:
    return (*_rules(day, split), *_balance(day, split), *_age(left_over, age_limit))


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
