"""The search: gather on an estimate, arrange each wave briefly, then refine on the layouts.

An iteration is one round of either stage, over all the waves, or one round of arranging.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from optimisation.allocation.search.gather import gather
from optimisation.allocation.search.limits import crowding
from optimisation.allocation.search.model import Pool, WaveTerms
from optimisation.allocation.search.refine import refine
from optimisation.allocation.search.rings import allocation_of, layout_of, rings_of
from optimisation.allocation.waves import arranged_layout, shares, wave_problem
from optimisation.arrays import Ints, ints
from optimisation.problem import Layout, Problem
from optimisation.stop import Stop

# Sees an allocation after each round, may change the waves' limits, and can refuse the round.
Review = Callable[[Ints], bool]

BLOCK = 24  # waves that are searched together, which bounds the memory
GATHERING_SHARE, ARRANGING_UNTIL = 0.25, 0.38  # of the time
LEAST_SECONDS = 0.2  # for each wave; with less, all the time goes to gathering
AMPLE_SECONDS, AMPLE_ROUNDS = 3.0, 100  # for each wave: with less, refining starts cooler
# Steps for each position in a round, and the most rounds for each position of a line.
GATHERING_STEPS, GATHERING_ROUNDS = 8, 8
REFINING_STEPS, REFINING_ROUNDS = 100, 20
# Temperatures at a stage's start and end, in laps.
GATHERING_HEAT = (0.35, 0.04)
REFINING_HEAT = (0.6, 0.1)
USUAL_DENSITY = 100
MENDING_ROUNDS, MENDING_STEPS = 100, 200


class Search:
    """Splits a pool into waves. Set the limits in `waves.table` before the run."""

    def __init__(self, pool: Pool, terms: Sequence[WaveTerms], seed: int) -> None:
        self.pool, self.terms, self.seed = pool, terms, seed
        self.goods, self.waves = pool.goods, pool.waves(terms)
        self.rng = np.random.default_rng(seed)
        table = self.waves.table
        self.lap_price = float(np.mean(table["size"] * table["step_price"] * table["batching"]))
        self.longest = int(table["size"].max())
        # How much longer than usual a step takes. Rounds have fewer steps to match.
        self.bulk = max(1.0, pool.demand.picks / len(pool.skus) / USUAL_DENSITY)

    def run(
        self, starts: Sequence[Ints], stop: Stop, review: Review = lambda _: True
    ) -> tuple[Ints, list[Layout | None]]:
        """Improve the first of these allocations that comes nearest to the rules and the balance,
        once mended. In each, the waves must have room for their SKUs.

        Returns:
            The allocation, and each wave's layout if there was time to make one.
        """
        bare: list[Layout | None] = [None] * len(self.terms)
        if len(self.terms) < 2:
            return starts[0], bare
        if stop.iterations is None and stop.seconds < LEAST_SECONDS * len(self.terms) * self.bulk:
            return self._gathered(starts, stop, review), bare
        allocation = self._gathered(starts, stop.stage(0, GATHERING_SHARE), review)
        if stop.cancelled():
            return allocation, bare
        layouts = self._arranged(allocation, stop.stage(GATHERING_SHARE, ARRANGING_UNTIL))
        rings = self._refined(rings_of(self.pool, layouts), stop.stage(ARRANGING_UNTIL, 1), review)
        sizes = self.waves.table["size"]
        return allocation_of(self.pool, rings), [
            layout_of(self.pool, ring[:size]) for ring, size in zip(rings, sizes, strict=True)
        ]

    def problem(self, allocation: Ints, wave: int) -> Problem | None:
        """What this wave would pick, or None if it is empty."""
        pool = self.pool
        members = pool.members(allocation, wave)
        return wave_problem(pool.demand, pool.skus, members, self.terms[wave].line)

    def picks(self, allocation: Ints) -> Ints:
        return ints(np.bincount(allocation, self.goods.bundles["picks"], len(self.terms)))

    def _gathered(self, starts: Sequence[Ints], stop: Stop, review: Review) -> Ints:
        allocation = min((self._mended(start, stop, review) for start in starts), key=self._faults)
        steps = math.ceil(GATHERING_STEPS * self.longest / self.bulk)
        for heat in self._cooling(GATHERING_HEAT, GATHERING_ROUNDS, stop):
            tried = self._gathering_round(allocation, heat, steps)
            if self._faults(tried) <= self._faults(allocation) and review(tried):
                allocation = tried
        return allocation

    def _mended(self, start: Ints, stop: Stop, review: Review) -> Ints:
        """While a rule or the balance is missed, search at heats that can cross their prices."""
        best, least, tried = start, self._faults(start), start
        picks = float(self.goods.bundles["picks"].mean())
        for done in range(MENDING_ROUNDS):
            if least == (0, 0) or stop.remaining < stop.seconds / 2 or stop.cancelled():
                break
            heat = self.waves.excess_price * picks ** (0.5 * self.rng.random()) * (done % 2)
            tried = self._gathering_round(tried, heat + 1e-6, MENDING_STEPS)
            if (faults := self._faults(tried)) < least and review(tried):
                best, least = tried, faults
        return best

    def _faults(self, allocation: Ints) -> tuple[int, int]:
        """The positions that the rules lack, and the picks beyond the balance."""
        table, picks = self.waves.table, self.picks(allocation)
        lacking = sum(
            max(0, crowding(self.goods, self.waves, wave, np.flatnonzero(allocation == wave)))
            for wave in np.unique(allocation[self.goods.bundles["awkward"] > 0]).tolist()
        )
        beyond = np.maximum(table["fewest"] - picks, picks - table["most"])
        return lacking, int(beyond.clip(0).sum())

    def _gathering_round(self, allocation: Ints, heat: float, steps: int) -> Ints:
        tried = allocation.copy()
        for block in self._blocks(allocation):
            gather(self.goods, self.waves, block, tried, steps * len(block), heat, self.rng)
        return tried

    def _arranged(self, allocation: Ints, stop: Stop) -> list[Layout]:
        layouts: list[Layout] = []
        for wave, share in enumerate(shares(stop, self.picks(allocation).tolist())):
            terms, problem = self.terms[wave], self.problem(allocation, wave)
            empty = (None,) * terms.line.locations
            layouts.append(
                arranged_layout(problem, terms.mode, self.seed, share) if problem else empty
            )
        return layouts

    def _refined(self, rings: Ints, stop: Stop, review: Review) -> Ints:
        """A short search could not mend what a high heat breaks, so it starts cooler."""
        ample = stop.seconds / len(self.terms) / AMPLE_SECONDS / self.bulk
        if stop.iterations is not None:
            ample = stop.iterations / AMPLE_ROUNDS
        hottest, coolest = REFINING_HEAT
        hottest = coolest + (hottest - coolest) * min(1.0, ample) ** 0.5
        for heat in self._cooling((hottest, coolest), REFINING_ROUNDS, stop):
            tried = rings.copy()
            for block in self._blocks(allocation_of(self.pool, rings)):
                if stop.remaining > 0 and not stop.cancelled():
                    steps = math.ceil(REFINING_STEPS * self.longest * len(block) / self.bulk)
                    refine(self.goods, self.waves, block, tried, steps, heat, self.rng)
            before, after = allocation_of(self.pool, rings), allocation_of(self.pool, tried)
            if self._faults(after) <= self._faults(before) and review(after):
                rings = tried
        return rings

    def _blocks(self, allocation: Ints) -> Iterator[Ints]:
        """The waves in blocks, each in order of picks. A block's waves are alike in picks, or
        else near in time."""
        waves, picks = len(self.terms), self.picks(allocation)
        alike = np.argsort(picks * self.rng.lognormal(0, 0.2, waves))
        order = alike if self.rng.random() < 0.5 else np.arange(waves)
        first = self.rng.integers(1, BLOCK + 1) if waves > BLOCK else waves
        for block in np.split(order, range(first, waves, BLOCK)):
            if len(block) > 1:
                yield ints(block[np.argsort(-picks[block], kind="stable")])

    def _cooling(self, heats: tuple[float, float], rounds: int, stop: Stop) -> Iterator[float]:
        """A temperature for each round, falling as the budget is spent."""
        (first, last), most = heats, rounds * self.longest
        for done in range(most):
            if stop(done):
                return
            cooled = max(stop.spent(done), done / most)
            yield self.lap_price * first * (last / first) ** cooled
