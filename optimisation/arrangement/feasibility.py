"""Can these SKUs stand on this ring under these rules? Light enough for a web request.

In general that is as hard as finding a Hamiltonian cycle, so there are three answers:
a layout, a proof that none exists, or neither.
"""

from collections.abc import Sequence
from itertools import count

import numpy as np

from optimisation.arrangement.placing import Wish, settle, wishes_of
from optimisation.arrangement.repair import keeps_rules, pack, repair
from optimisation.arrangement.space import Space
from optimisation.arrays import Ints
from optimisation.errors import InputError
from optimisation.rules import Group, Rule, Sku, find_violations, separations
from optimisation.stop import Stop
from optimisation.walk import EMPTY
from optimisation.wording import counted, listed

SWAPS_PER_POSITION = 4
PACKING_TRIES = 2000
NAMED_SKUS = 6
CURE = "Use a longer line, move some of these SKUs to another line, or ease the rule."


class RulesImpossible(InputError):
    """It is proven that no layout has room for the SKUs and keeps the rules."""


class LayoutNotFound(InputError):
    """The search met no layout that keeps the rules, though one may exist."""


def why_impossible(
    skus: Sequence[Sku], rules: Sequence[Rule], size: int, copies: Ints | None = None
) -> str | None:
    """A proof by counting that no layout keeps the rules, with its cure; None proves nothing.

    `copies` gives each SKU's number of places, and defaults to one each. Pins and blocked
    positions only rule out more layouts, so the count holds whatever they are.
    """
    extra = {} if copies is None else {s.code: c - 1 for s, c in zip(skus, copies, strict=True)}
    fills = {sku.code: sku.positions_needed * (1 + extra.get(sku.code, 0)) for sku in skus}
    for rule in rules:
        for group in rule.groups(skus):
            # Each part stands at best in one block, with a gap before the next.
            repeats = sum(extra.get(code, 0) for code in group.skus)
            filled = sum(fills[code] for code in group.skus)
            needed = filled + len(group.parts) * (rule.separation - 1)
            if needed > size:
                doubled = f", with {counted(repeats, 'duplicate')}," if repeats else ""
                if filled > len(group.skus) + repeats:
                    doubled = f"{doubled or ','} which fill {filled} positions,"
                return (
                    f"Rule '{rule.name}': {_describe(rule, group)}{doubled} and needs "
                    f"{needed:,} positions; the line has {size}. No layout can keep "
                    f"{listed(group.skus, NAMED_SKUS)} apart. {CURE}"
                )
    return _crowded_clique(skus, rules, size) if len(rules) > 1 else None


def place(wishes: Sequence[Wish], space: Space, min_separation: Ints) -> Ints:
    """A ring that can be built, with each SKU near its wish.

    Raises:
        RulesImpossible: It is proven that the wide SKUs do not fit between the fixed positions.
        LayoutNotFound: The search ended with neither a ring nor a proof.
    """
    ring, exhausted = settle(wishes, space, min_separation)
    if ring is not None:
        return ring
    moving = [space.skus[sku] for sku, _ in wishes if not space.skus[sku].pinned_position]
    wide = [f"{sku.code} ({sku.positions_needed})" for sku in moving if sku.positions_needed > 1]
    stretches = space.room[np.append(True, space.room[:-1] == 1)].tolist()
    facts = (
        f"the adjacent positions needed by {listed(wide, NAMED_SKUS)}. The free stretches between "
        "blocked positions and pinned SKUs hold "
        f"{listed(list(map(str, sorted(stretches, reverse=True))), NAMED_SKUS)}. Unblock a "
        "position, move a pin, or use a longer line."
    )
    if exhausted:
        raise RulesImpossible(f"No layout has {facts}", field="positions_needed")
    raise LayoutNotFound(
        f"A layout was not found in the time, though one may exist, that has {facts}",
        field="positions_needed",
    )


def quick_repair(ring: Ints, min_separation: Ints, space: Space) -> Ints:
    """The ring changed to keep the rules, or to break few of them. Quick and repeatable."""
    repaired = _swapped(ring, min_separation, 1, np.random.default_rng(0), space)
    if keeps_rules(space.filled(repaired), min_separation):
        return repaired
    packed = pack(space.loose(ring), min_separation, PACKING_TRIES, space).ring
    return repaired if packed is None else packed


def enforce(ring: Ints, space: Space, rules: Sequence[Rule], seed: int, stop: Stop) -> Ints:
    """A ring that can be built, changed to keep the rules too.

    Raises:
        RulesImpossible: Counting, or trying every ring, proved that none keeps them.
        LayoutNotFound: The search was stopped with neither a ring nor a proof.
    """
    skus, size, min_separation = space.skus, len(ring), separations(space.skus, rules)
    copies = np.bincount(ring[ring != EMPTY], minlength=len(skus))
    if reason := why_impossible(skus, rules, size, copies) or _clashing_pins(space, rules):
        raise RulesImpossible(reason, field="rules")
    rng = np.random.default_rng(seed)
    for attempt in count(1):
        effort = min(attempt, 5)
        if attempt > 1 and space.widths.max() > 1:  # swaps leave the wide SKUs where they are
            ring = place(wishes_of(rng.permutation(ring)), space, min_separation)
        ring = _swapped(ring, min_separation, effort, rng, space)
        if keeps_rules(space.filled(ring), min_separation):
            return ring
        if attempt == effort:  # packing is not random: only a longer try can do better
            tries = effort * PACKING_TRIES
            packed, exhausted = pack(space.loose(ring), min_separation, tries, space)
            if packed is not None:
                return packed
        if exhausted or stop(attempt):
            break
    names, codes = _broken_rules(ring, skus, rules)
    fixed = " Moving a pin or unblocking a position may also help." if space.fixed.any() else ""
    if exhausted:
        raise RulesImpossible(
            f"No layout of {size} positions can keep all the rules. The closest still breaks "
            f"{names} for {listed(codes, NAMED_SKUS)}. {CURE}{fixed}",
            field="rules",
        )
    raise LayoutNotFound(
        "A layout that keeps the rules was not found in the time, though one may exist. The "
        f"closest still breaks {names} for {listed(codes, NAMED_SKUS)}. Allow more time, use "
        f"a longer line, or ease a rule.{fixed}",
        field="rules",
    )


def _swapped(
    ring: Ints, min_separation: Ints, effort: int, rng: np.random.Generator, space: Space
) -> Ints:
    """The ring repaired by swaps among the SKUs that are neither wide nor pinned."""
    filled, swaps = space.filled(ring), effort * SWAPS_PER_POSITION * len(ring)
    frozen = space.fixed | (space.widths[filled] > 1)
    return np.where(frozen, ring, repair(filled, min_separation, swaps, rng, frozen))


def _clashing_pins(space: Space, rules: Sequence[Rule]) -> str | None:
    if space.plain:
        return None
    names, codes = _broken_rules(space.pinned, space.skus, rules)
    if not codes:
        return None
    return (
        f"No layout can keep {names}: SKUs {listed(codes, NAMED_SKUS)} are pinned too close "
        "together. Pin them further apart, or ease the rule."
    )


def _crowded_clique(skus: Sequence[Sku], rules: Sequence[Rule], size: int) -> str | None:
    """Look for too many SKUs that all clash with each other, under several rules together."""
    min_separation = separations(skus, rules)[:-1, :-1]
    for separation in sorted({rule.separation for rule in rules}):
        clash = min_separation >= separation
        clique, candidates = [], np.flatnonzero(clash.any(axis=1))
        while len(candidates):
            clique.append(candidates[clash[np.ix_(candidates, candidates)].sum(axis=1).argmax()])
            candidates = candidates[clash[clique[-1], candidates]]
        needed = sum(skus[sku].positions_needed + separation - 1 for sku in clique)
        if needed > size:
            members = [skus[sku] for sku in sorted(clique)]
            names = ", ".join(f"'{rule.name}'" for rule in rules if rule.groups(members))
            return (
                f"Rules {names}: together they keep {len(members)} SKUs apart, which needs "
                f"{needed:,} positions; the line has {size}. No layout can "
                f"keep {listed([sku.code for sku in members], NAMED_SKUS)} apart. {CURE}"
            )
    return None


def _broken_rules(ring: Ints, skus: Sequence[Sku], rules: Sequence[Rule]) -> tuple[str, list[str]]:
    """The rules that the ring breaks, in words, and the SKUs that break them."""
    layout = [None if sku == EMPTY else skus[sku].code for sku in ring]
    broken = find_violations(layout, skus, rules)
    names = dict.fromkeys(f"rule '{violation.rule}'" for violation in broken)
    return " and ".join(names), sorted({code for violation in broken for code in violation.skus})


def _describe(rule: Rule, group: Group) -> str:
    if rule.kind == "attributes":
        only_sizes_differ = {"style", "colour"} == set(rule.attributes)
        return f"{group.label} has {len(group.skus)} {'sizes' if only_sizes_differ else 'SKUs'}"
    subject = "it" if group.label == rule.name else group.label
    colours = f" in {len(group.parts)} colours" if rule.kind == "colours" else ""
    return f"{subject} has {len(group.skus)} SKUs{colours}"
