"""The backlog as the search takes it: bundles of SKUs that share a wave, with their dates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from optimisation.allocation.search.model import UNLIMITED, Pool, Table, WaveTerms
from optimisation.allocation.seating import Line
from optimisation.arrangement.feasibility import why_impossible
from optimisation.arrangement.spread import spread
from optimisation.arrays import Floats, Ints, ints
from optimisation.problem import Demand, Problem
from optimisation.rules import Sku
from optimisation.scheduling.groups import group_of
from optimisation.scheduling.inputs import ScheduleOptions
from optimisation.scheduling.timing.site import Site
from optimisation.scheduling.timing.timetable import Job

FOLLOWING = 0.25  # the share of time lost behind others, for each other picker a position


@dataclass(frozen=True, eq=False)
class Pending:
    """The pool's bundles with their `arrival` and `due` set, and the lines that hold each."""

    pool: Pool
    site: Site
    options: ScheduleOptions
    homes: list[frozenset[int]]
    sku_dues: Ints

    @classmethod
    def of(
        cls,
        demand: Demand,
        skus: Sequence[Sku],
        dates: tuple[dict[str, date], dict[str, date]],
        site: Site,
        options: ScheduleOptions,
    ) -> "Pending":
        """`skus` follows `demand.skus`, and each fits some line. `dates` are received and due."""
        received, due = dates
        # A SKU without a date is in stock. Under oldest-first it counts as received at the start.
        arrivals = ints([received.get(code, site.start).toordinal() for code in demand.skus])
        dues = ints([due[code].toordinal() if code in due else UNLIMITED for code in demand.skus])
        members, homes = zip(*_bundles(skus, site, options.keep_together), strict=True)
        pool = Pool.of(demand, skus, site.lines, members)
        table, in_order = pool.goods.bundles, pool.goods.bundle_skus
        table["arrival"] = np.maximum.reduceat(arrivals[in_order], table["sku_first"])
        table["due"] = np.minimum.reduceat(dues[in_order], table["sku_first"])
        return cls(pool, site, options, list(homes), dues)

    @property
    def bundles(self) -> Table:
        return self.pool.goods.bundles

    @cached_property
    def ready(self) -> Ints:
        """For each bundle, the minute from which it can be built."""
        return ints([self.site.day_start(day) for day in self.bundles["arrival"].tolist()])

    @cached_property
    def terms(self) -> list[WaveTerms]:
        """For each line, the prices of its work in seconds of a picker's time."""
        units, terms = self.pool.demand.units / self.pool.demand.picks, []
        for line in self.site.lines:
            seconds = line.times.task_seconds
            carton = seconds(0.0, 0.0, 1.0) + self.options.carton_price
            pick = seconds(0.0, 1.0, 0.0, units, float(line.mode.batched))
            terms.append(WaveTerms(line, line.mode, line.times.walk_seconds, carton, pick))
        return terms

    def skus_of(self, bundle: int) -> list[Sku]:
        first, end = self.bundles["sku_first"][bundle], self.bundles["sku_end"][bundle]
        return [self.pool.skus[sku] for sku in self.pool.goods.bundle_skus[first:end]]

    def minutes(self, line: int, bundles: Ints, figures: Sequence[float]) -> Floats:
        """For each size of team, how long a wave of this distance, cartons and picks may take.

        A position serves one picker at a time. The chance of finding another there is the sum of
        the squared shares of the time that a picker spends at each.
        """
        terms, held, (distance, cartons, picks) = self.terms[line], self.site.lines[line], figures
        seconds = distance * terms.step_price + picks * terms.pick_price
        seconds += cartons * (terms.carton_price - self.options.carton_price)
        meeting = self.bundles["squares"][bundles].sum() * (held.times.pick_seconds / seconds) ** 2
        lost = min(1.0, meeting + FOLLOWING / held.locations)
        others = np.arange(held.pickers)
        shared = seconds * (1 + lost * others) / (others + 1)
        return (shared + held.times.entry_seconds * others / 2) / 60

    def job(self, wave: int, line: int, bundles: Ints, minutes: Floats, not_before: int) -> Job:
        ready = self.ready[bundles]
        first, last = int(ready.min()), int(ready.max())
        return Job(wave, self.site.alike[line], minutes.tolist(), first, last, not_before)


def clashing(line: Line, skus: Sequence[Sku]) -> set[str]:
    """The SKUs that a quick layout on this line leaves too near each other."""
    if not any(rule.groups(skus) for rule in line.rules):
        return set()
    demand = Demand.from_lines(("", sku.code, 1) for sku in skus)
    problem = Problem(demand, None, line.locations, tuple(skus), line.rules, line.blocked)
    return {code for broken in problem.violations(spread(problem)) for code in broken.skus}


def _bundles(
    skus: Sequence[Sku], site: Site, together: str | None
) -> Iterator[tuple[list[int], frozenset[int]]]:
    """Each group and the lines that hold it. A group that no line holds comes in parts."""
    groups = defaultdict(list)
    for number, sku in enumerate(skus):
        groups[group_of(sku, together) or number].append(number)
    kinds = set(site.alike)

    def homes(numbers: Sequence[int]) -> frozenset[int]:
        held = [skus[number] for number in numbers]
        return frozenset().union(*(kind for kind in kinds if _holds(site.lines[min(kind)], held)))

    for group in groups.values():
        while group:
            taken = len(group)
            if not (lines := homes(group)):
                taken = next(
                    count for count in range(1, len(group)) if not homes(group[: count + 1])
                )
                lines = homes(group[:taken])
            yield group[:taken], lines
            group = group[taken:]


def _holds(line: Line, skus: Sequence[Sku]) -> bool:
    if not line.holds(skus):
        return False
    return len(skus) == 1 or not (
        why_impossible(skus, line.rules, line.locations) or clashing(line, skus)
    )
