"""The kernels that make and remake batches."""

import numpy as np

from optimisation.arrays import Floats, Ints
from optimisation.batching.groups import (
    NO_ORDERS,
    NOBODY,
    Batch,
    Batches,
    Group,
    OrderSpans,
    adopt,
    batch_of,
    fits,
    joined,
    lightest,
    weight,
    without,
)
from optimisation.compiled import kernel
from optimisation.sequencing.spans import accumulate
from optimisation.sequencing.sweeps import cover
from optimisation.sequencing.tours import reach

# Most exchanges between larger batches stretch one of them far, and are passed over unweighed.
MOST_STRETCH = 2.0  # in positions of mean weight
WEIGH_EVERY = 31  # these are weighed all the same, as the batch may begin elsewhere


@kernel
def batch_greedily(
    orders: OrderSpans, batches: Batches, queue: Ints, prefix: Floats, candidates: int
) -> None:
    """Fill each order's batch in turn from the next `candidates`, by the weight saved."""
    mates = batches.mates
    for turn, order in enumerate(queue):
        if mates[order, 0] != NOBODY:
            continue
        for _ in range(mates.shape[1]):
            best = ours = batch_of(batches, order)
            most = -1.0
            for other in queue[turn + 1 : turn + 1 + candidates]:
                if mates[other, 0] != NOBODY:
                    continue
                group = joined(order, joined(other, without(order, ours.group)))
                if fits(orders, group):
                    joint = lightest(orders, prefix, group)
                    apart = weight(prefix, ours) + weight(prefix, batch_of(batches, other))
                    saving = apart - weight(prefix, joint)
                    if saving >= 0 and saving > most:
                        best, most = joint, saving
            if most < 0:
                break
            adopt(batches, best)


@kernel
def try_matches(
    orders: OrderSpans,
    batches: Batches,
    matches: Ints,
    allowances: Floats,
    cuts: Ints,
    potentials: Floats,
    stiffness: float,
    record: int,
    best_mates: Ints,
) -> int:
    """Try to bring the two orders of each row of `matches` into one batch.

    A move is kept if it raises the sum of the potentials by less than its allowance. Whenever
    the cuts allow a distance below `record`, the mates are saved. Returns the new record.
    """
    size, places = len(cuts), batches.mates.shape[1]
    prefix, grow, no_batch = np.empty(2 * size), np.exp(stiffness), Batch(NO_ORDERS, 0, 0)
    accumulate(potentials, prefix)
    for move, allowance in enumerate(allowances):
        one, other = matches[move, 0], matches[move, 1]
        ours, theirs = batch_of(batches, one), batch_of(batches, other)
        mates, left, rest = without(one, ours.group), NOBODY, NO_ORDERS
        if one == other:  # it leaves its batch
            group, rest, theirs = joined(one, NO_ORDERS), mates, no_batch
        elif other in mates:  # they stay together, perhaps on another span
            group, theirs = ours.group, no_batch
        else:  # the other takes a place in this batch, from whoever has it
            left, rest = mates[move % places], without(other, theirs.group)
            if places > 1 and left != NOBODY and move % WEIGH_EVERY:
                left = _best_exchange(orders, prefix, ours, theirs, other, mates, left)
                if left == NOBODY:
                    continue
            group = joined(one, joined(other, without(left, mates)))
        if not fits(orders, group):
            continue

        # The potentials are convex, so the weights alone rule most moves out.
        joint = lightest(orders, prefix, group)
        spare = allowance / stiffness + weight(prefix, ours) + weight(prefix, theirs)
        spare -= weight(prefix, joint)
        if spare < 0:
            continue
        second, third = _regroup(orders, prefix, left, rest, spare)
        if weight(prefix, second) + weight(prefix, third) > spare:
            continue

        old, new = (ours, theirs, no_batch), (joint, second, third)
        if _exchange(cuts, potentials, old, new, grow) - prefix[size] > allowance:
            _exchange(cuts, potentials, new, old, grow)
            continue
        accumulate(potentials, prefix)
        for batch in new:
            adopt(batches, batch)
        if reach(cuts) < record:
            record = reach(cuts)
            _copy(batches.mates, best_mates)
    return record


@kernel
def _copy(mates: Ints, into: Ints) -> None:
    """Plain loops compile many times faster than an array assignment."""
    for order in range(len(mates)):
        for place in range(mates.shape[1]):
            into[order, place] = mates[order, place]


@kernel
def _stretch(orders: OrderSpans, prefix: Floats, batch: Batch, order: int) -> float:
    """The weight that this order adds to the batch's span, if that begins where it does now."""
    return max(0.0, prefix[batch.first + orders.lengths[order, batch.first]] - prefix[batch.end])


@kernel
def _best_exchange(
    orders: OrderSpans,
    prefix: Floats,
    ours: Batch,
    theirs: Batch,
    other: int,
    mates: Group,
    best: int,
) -> int:
    """Which of our mates should change places with the other order: `best`, unless one fits
    their batch better. `NOBODY` if either batch would stretch far."""
    if _stretch(orders, prefix, ours, other) > MOST_STRETCH:
        return NOBODY
    least = _stretch(orders, prefix, theirs, best)
    for mate in mates:
        if mate == NOBODY or least == 0:
            break
        stretch = _stretch(orders, prefix, theirs, mate)
        if stretch < least:
            best, least = mate, stretch
    return NOBODY if least > MOST_STRETCH else best


@kernel
def _regroup(
    orders: OrderSpans, prefix: Floats, left: int, rest: Group, spare: float
) -> tuple[Batch, Batch]:
    """The order that lost its place joins the rest of the other batch, unless alone is lighter.

    If either weighs more than `spare` by itself, the move is lost and joining is not tried.
    """
    alone = lightest(orders, prefix, joined(left, NO_ORDERS))
    others = lightest(orders, prefix, rest)
    group = joined(left, rest)
    if max(weight(prefix, alone), weight(prefix, others)) <= spare and fits(orders, group):
        joint = lightest(orders, prefix, group)
        if weight(prefix, joint) <= weight(prefix, alone) + weight(prefix, others):
            return joint, Batch(NO_ORDERS, 0, 0)
    return alone, others


@kernel
def _exchange(
    cuts: Ints, potentials: Floats, old: tuple[Batch, ...], new: tuple[Batch, ...], grow: float
) -> float:
    """Lift the old batches off the ring and lay the new ones on; return the sum of potentials."""
    for batches, change, factor in ((old, -1, 1 / grow), (new, 1, grow)):
        for batch in batches:
            cover(cuts, potentials, batch.first, batch.end, change, factor)
    total = 0.0
    for potential in potentials:
        total += potential
    return total
