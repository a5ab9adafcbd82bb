"""A day's three splits: dealt out, searched within the balance, and searched without it."""

from collections.abc import Sequence

import numpy as np

from optimisation.allocation.day import Day
from optimisation.allocation.results import LineWave, Split
from optimisation.allocation.search.model import Pool, WaveTerms
from optimisation.allocation.search.run import Search
from optimisation.allocation.waves import arranged_layout, arranging_time, shares
from optimisation.arrays import Ints
from optimisation.modes import PickingMode
from optimisation.options import Options
from optimisation.planning import plan
from optimisation.problem import Layout
from optimisation.stop import Stop

# Where each part ends in the time limit.
DEALT, FREE_SEARCH, FREE, SEARCH = 0.14, 0.34, 0.46, 0.86
CARTON_STEPS = 1.0  # at the default times, one more carton takes as long as a step


def best_split(day: Day, seed: int, stop: Stop) -> tuple[Split, Split, int]:
    """The split to make, the dealing, and the least arranged distance met at any balance."""
    dealt, bare = day.dealt(), [None] * len(day.lines)
    if len(day.lines) == 1:
        alone = _planned(day, dealt, bare, seed, stop)
        return alone, alone, alone.arranged_distance
    baseline = _planned(day, dealt, bare, seed, stop.stage(0, DEALT))
    splits = [baseline]
    pool = Pool.of(day.demand, day.skus, day.lines)
    terms = [WaveTerms(line, carton_price=CARTON_STEPS) for line in day.lines]
    free, balanced = Search(pool, terms, seed), Search(pool, terms, seed)
    balanced.waves.table["fewest"], balanced.waves.table["most"] = day.pick_limits
    for search, starts, (first, middle, last) in (
        (free, [day.ranked()], (DEALT, FREE_SEARCH, FREE)),
        (balanced, [day.ranked(), dealt], (FREE, SEARCH, 1)),
    ):
        if stop.remaining > 0 and not stop.cancelled():
            found, layouts = search.run(starts, stop.stage(first, middle))
            if not np.array_equal(found, dealt):
                splits.append(_planned(day, found, layouts, seed, stop.stage(middle, last)))

    def rank(split: Split) -> tuple[int, int, bool, float]:
        picks = {wave.line - 1: wave.demand.picks for wave in split.waves}
        excess = sum(day.excess(line, picks.get(line, 0)) for line in range(len(day.lines)))
        # Not everybody arranges, so a split should not lose to the dealing on spread layouts.
        # And a large wave gets too little time for its arranged distance to decide alone.
        work = (split.distance + split.arranged_distance) / 2
        work += CARTON_STEPS * split.summary().cartons
        return _broken(split), excess, split.distance > baseline.distance, work

    best = min(splits, key=rank)
    rivals = (split for split in splits if _broken(split) <= _broken(best))
    return best, baseline, min(split.arranged_distance for split in rivals)


def _broken(split: Split) -> int:
    return sum(len(wave.plan.violations) for wave in split.waves)


def _planned(
    day: Day, allocation: Ints, layouts: Sequence[Layout | None], seed: int, stop: Stop
) -> Split:
    """Each line's wave, sequenced on its spread layout and on an arranged one."""
    waves, empty = [], []
    picks = np.bincount(allocation, day.demand.density, len(day.lines))
    for line, share in enumerate(shares(stop, picks.tolist())):
        problem = day.problem(line, allocation)
        if problem is None:
            empty.append(line + 1)
            continue
        options = Options(iterations=1, seed=seed)
        spread = plan(problem, options)
        arranging = arranging_time(share, planning=share.elapsed, reserve=share.elapsed)
        layout = arranged_layout(problem, PickingMode(), seed, arranging, layouts[line])
        arranged = min(
            plan(problem, options, layout=layout),
            spread,
            key=lambda made: (len(made.violations), made.distance),
        )
        waves.append(
            LineWave(line + 1, problem.demand, spread, float(day.fair_picks[line]), arranged)
        )
    return Split(tuple(waves), tuple(empty))
