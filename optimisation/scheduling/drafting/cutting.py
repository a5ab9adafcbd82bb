"""The first waves: whenever a team is free, fill a line from the SKUs that have arrived."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from optimisation.allocation.search.estimate import estimate_wave
from optimisation.allocation.search.limits import crowding
from optimisation.arrays import Floats, Ints, ints
from optimisation.scheduling.drafting.bundles import Pending, clashing
from optimisation.scheduling.timing.timetable import Job, TeamSize, timetable

# The estimated durations may be this far out, either way. The search then shortens the waves,
# so what it may mix is settled on a faster pace still.
FASTEST, FAST, SLOW = 0.9, 0.95, 1.07
MOST_REFUSALS = 200  # of awkward bundles, in filling one wave


@dataclass(frozen=True)
class Policy:
    """A way to cut. By default it is the sort: the densest SKUs that have arrived go first.

    Attributes:
        urgent: The SKUs that are due first go first, and of those the densest.
        short: A wave is closed before it would end later than one of its SKUs is due.
        even: As in `timetable`.
        wait_days: No wave starts until a SKU has waited so long, or the last has arrived.
    """

    urgent: bool = False
    short: bool = False
    even: bool = True
    wait_days: int = 0


@dataclass(frozen=True, eq=False)
class Cut:
    """Waves in the order of their starts: each bundle's wave, and each wave's line."""

    allocation: Ints
    lines: list[int]
    not_before: list[int]
    even: bool


def cut(pending: Pending, policy: Policy) -> Cut:
    cutter = _Cutter(pending, policy)
    bookings = timetable(pending.site, cutter, even=policy.even).bookings
    lines, waits = [each.line for each in bookings], [each.job.not_before for each in bookings]
    return Cut(cutter.allocation, lines, waits, policy.even)


class _Cutter:
    """A supply that makes each wave as it is asked for. It counts on fast pickers, so that no
    SKU is kept for a later wave while a team might run out of work."""

    def __init__(self, pending: Pending, policy: Policy) -> None:
        self.pending, self.policy, self.site = pending, policy, pending.site
        self.goods, self.lines = pending.pool.goods, pending.pool.waves(pending.terms)
        bundles = pending.bundles
        keys = [-bundles["picks"] / (bundles["sku_end"] - bundles["sku_first"])]
        keys += [bundles["due"]] * policy.urgent
        keys += [bundles["arrival"]] * pending.options.oldest_first
        self.waiting = ints(np.lexsort(keys))
        self.allocation, self.waves = np.empty(len(bundles), dtype=np.int64), 0
        days = np.minimum(bundles["arrival"] + policy.wait_days, bundles["arrival"].max())
        self.ripe = ints([self.site.day_start(day) for day in days.tolist()])

    def __bool__(self) -> bool:
        return len(self.waiting) > 0

    def moments(self) -> Iterable[int]:
        return {*self.pending.ready.tolist(), *self.ripe.tolist()}

    def take(self, now: int, lines: Sequence[int], team: TeamSize) -> tuple[Job, int] | None:
        for line in lines if self else ():
            building = self.site.lines[line].build_minutes
            ripe = int(self.ripe[self.waiting].min()) + building
            arrived = self.waiting[self.pending.ready[self.waiting] + building <= now]
            if ripe <= now and len(chosen := self._fill(line, arrived, now, team(line))):
                self.allocation[chosen] = wave = self.waves
                self.waves += 1
                self.waiting = self.waiting[~np.isin(self.waiting, chosen)]
                minutes = self._minutes(line, chosen, FASTEST)
                not_before = ripe if self.policy.wait_days else 0
                return self.pending.job(wave, line, chosen, minutes, not_before), line
        return None

    def _fill(self, line: int, arrived: Ints, now: int, team: int) -> Ints:
        """Take each bundle in turn that still fits the line."""
        bundles, room = self.pending.bundles, self.site.lines[line].usable
        widths, awkward, arrivals = bundles["width"], bundles["awkward"], bundles["arrival"]
        strict = self.pending.options.oldest_first
        chosen: list[int] = []
        refused: list[int] = []
        for bundle in arrived.tolist():
            if not room or len(refused) > MOST_REFUSALS + len(arrived) * (not chosen):
                break
            if strict and refused and arrivals[bundle] > arrivals[refused[0]]:
                break
            fits = widths[bundle] <= room and line in self.pending.homes[bundle]
            if fits and chosen and awkward[bundle]:
                fits = crowding(self.goods, self.lines, line, ints([*chosen, bundle])) == 0
            if not fits:
                refused.append(bundle)
            elif self.policy.short and self._overruns(line, chosen, bundle, now, team):
                break
            else:
                chosen.append(bundle)
                room -= widths[bundle]
        return self._within_rules(line, chosen)

    def _overruns(self, line: int, chosen: list[int], bundle: int, now: int, team: int) -> bool:
        """Whether one more bundle would make a SKU late that is not yet."""
        if not chosen:
            return False
        before, after = (
            self.site.end_day(now + 1 + int(self._minutes(line, ints(held), SLOW)[team - 1]))
            for held in (chosen, [*chosen, bundle])
        )
        dues = self.pending.bundles["due"][chosen]
        return bool(((before <= dues) & (dues < after)).any())

    def _within_rules(self, line: int, chosen: list[int]) -> Ints:
        """Counting cannot see every clash of rules, so lay the wave out and drop what clashes."""
        skus = {bundle: self.pending.skus_of(bundle) for bundle in chosen}
        while len(chosen) > 1:
            codes = clashing(self.site.lines[line], [sku for each in chosen for sku in skus[each]])
            if not codes:
                break
            last = max(at for at, b in enumerate(chosen) if any(s.code in codes for s in skus[b]))
            strict = self.pending.options.oldest_first
            del chosen[max(last, 1) if strict else last : None if strict else last + 1]
        return ints(chosen)

    def _minutes(self, line: int, bundles: Ints, pace: float) -> Floats:
        figures = estimate_wave(self.goods, self.lines, line, bundles)
        return pace * self.pending.minutes(line, bundles, figures)
