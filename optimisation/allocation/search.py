"""The search: anneal on the quick estimate, then polish on each line's own layout and cut."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from optimisation.allocation.day import Day
from optimisation.allocation.estimate import (
    State,
    allocation_of,
    anneal,
    model_of,
    state_of,
    try_swap,
)
from optimisation.allocation.polish import Rings, polish
from optimisation.arrangement.spread import position_turns, spread
from optimisation.arrays import Ints, ints
from optimisation.sequencing.sweeps import balance
from optimisation.stop import Stop
from optimisation.walk import EMPTY, Workload

ANNEALING_SHARE = 0.3
TRIALS = 1000  # swaps tried in one iteration of either stage
# A stage ends early once it has tried each possible swap about this often.
ANNEALING_PASSES, POLISHING_PASSES = 100, 600
LEAST_ITERATIONS = 50
# Temperatures at a stage's start and end, as shares of the estimated distance for each SKU.
ANNEALING_HEAT = (0.1, 0.002)
POLISHING_HEAT = (0.15, 0.01)
SCREEN = 0.25  # likewise: what a swap may add to the quick estimate and still be weighed
SWEEPS = 12
NEWEST_SHARE = 0.3  # of a line's latest weights in those that the polish uses


class LineScore(NamedTuple):
    """One line's wave, on its `spread` layout."""

    breaking: tuple[str, ...]  # a SKU of each pair that breaks a rule
    excess: int  # picks beyond the balance
    distance: int


class Total(NamedTuple):
    """An allocation's score. Tuples compare in order, so broken rules count first."""

    violations: int
    excess: int
    distance: int


class Search:
    def __init__(self, day: Day, seed: int) -> None:
        self.day, self.model, self.rng = day, model_of(day), np.random.default_rng(seed)
        self.start = day.dealt()
        self.scale = state_of(self.model, self.start).distances.sum() / len(day.skus)
        # With more lines each swap is tried less often, and a cooler search gets further.
        self.scale *= math.sqrt(2 / len(day.lines))
        turns = [position_turns(size) for size in day.sizes]
        self.rings = Rings(
            ranks=ints(np.argsort(np.argsort(-self.model.density, kind="stable"))),
            turns=ints(np.concatenate(turns)),
            weights=np.ones(day.sizes.sum()),
        )

    def run(self, stop: Stop) -> Ints:
        """The best allocation met: fewest rules broken, then best balanced, then shortest."""
        annealed = self._annealed(stop.stage(0, ANNEALING_SHARE))
        return self._polished(annealed, stop.stage(ANNEALING_SHARE, 1))

    def _annealed(self, stop: Stop) -> Ints:
        state = state_of(self.model, self.start)
        best, least = state.slots.copy(), _estimate(state)
        for heat in self._cooling(ANNEALING_HEAT, ANNEALING_PASSES, stop):
            anneal(self.model, state, *self._swaps(state), self.rng.exponential(heat, TRIALS))
            if _estimate(state) < least:
                best, least = state.slots.copy(), _estimate(state)
        return allocation_of(self.model, best)

    def _polished(self, allocation: Ints, stop: Stop) -> Ints:
        """Each iteration changes the allocation, and scores the lines that it touched."""
        scores = self._score_lines(allocation, range(len(self.day.lines)), stop)
        if scores is None:
            return allocation
        state = state_of(self.model, allocation)
        best, least = allocation, _total(scores.values())
        for iteration, heat in enumerate(self._cooling(POLISHING_HEAT, POLISHING_PASSES, stop)):
            breaking = [code for score in scores.values() for code in score.breaking]
            if breaking and iteration % 2 == 0:
                self._move_away(state, self.day.demand.skus.index(self.rng.choice(breaking)))
            else:
                screens = self.rng.exponential(SCREEN * self.scale, TRIALS)
                allowances = self.rng.exponential(heat, TRIALS)
                polish(self.model, state, self.rings, *self._swaps(state), screens, allowances)
            tried = allocation_of(self.model, state.slots)
            moved = tried != allocation
            found = self._score_lines(
                tried, np.union1d(tried[moved], allocation[moved]).tolist(), stop
            )
            if found is None:
                break
            total = _total((scores | found).values())
            if total.violations > least.violations:  # never go on from more broken rules
                state = state_of(self.model, allocation)
                continue
            allocation, scores = tried, scores | found
            if total < least:
                best, least = allocation, total
        return best

    def _swaps(self, state: State) -> tuple[Ints, Ints]:
        ones = self.rng.choice(np.flatnonzero(state.slots != EMPTY), TRIALS)
        return ones, self.rng.integers(len(state.slots), size=TRIALS)

    def _cooling(self, heats: tuple[float, float], passes: int, stop: Stop) -> Iterator[float]:
        """A temperature for each iteration, falling as the budget is spent."""
        first, last = heats
        swaps = len(self.day.skus) * len(self.model.slot_lines) / 2
        most = max(LEAST_ITERATIONS, math.ceil(passes * swaps / TRIALS))
        for iteration in range(most):
            if stop(iteration):
                return
            yield (
                self.scale * first * (last / first) ** max(stop.spent(iteration), iteration / most)
            )

    def _move_away(self, state: State, sku: int) -> None:
        """Move a SKU to another line: counting alone cannot see every clash of rules."""
        slot = int(np.flatnonzero(state.slots == sku)[0])
        allowances = np.geomspace(SCREEN * self.scale, self.model.rule_penalty, TRIALS)
        _, others = self._swaps(state)
        for other, allowance in zip(others, allowances, strict=True):
            if try_swap(self.model, state, slot, other, allowance):
                return

    def _score_lines(
        self, allocation: Ints, lines: Iterable[int], stop: Stop
    ) -> dict[int, LineScore] | None:
        """These lines' scores, or None if stopped meanwhile."""
        scores = {}
        for line in lines:
            if stop.remaining <= 0 or stop.cancelled():
                return None
            scores[line] = self._score_line(allocation, line)
        return scores

    def _score_line(self, allocation: Ints, line: int) -> LineScore:
        """Lay the line out and level its cuts, and learn from that how to weigh its positions."""
        problem = self.day.problem(line, allocation)
        if problem is None:
            return LineScore((), self.day.excess(line, 0), 0)
        layout = spread(problem)
        weights = self.rings.weights[self.model.bounds[line] : self.model.bounds[line + 1]]
        levelled = balance(Workload.of(problem.demand, layout), SWEEPS, weights)
        weights += NEWEST_SHARE * (levelled.weights * len(layout) - weights)
        return LineScore(
            tuple(violation.skus[0] for violation in problem.violations(layout)),
            self.day.excess(line, problem.demand.picks),
            levelled.cut * len(layout),
        )


def _estimate(state: State) -> tuple[float, float]:
    return state.penalties.sum(), state.distances.sum()


def _total(scores: Iterable[LineScore]) -> Total:
    rows = [(len(score.breaking), score.excess, score.distance) for score in scores]
    return Total(*np.sum(rows, axis=0).tolist())
