"""A line's positions in walking order, from their numbers or labels and the way pickers went."""

from collections import Counter, defaultdict
from itertools import pairwise, permutations
from math import gcd, sqrt
from typing import NamedTuple

import numpy as np

from optimisation.arrays import Ints
from optimisation.errors import InputError
from optimisation.history.log import PickLog
from optimisation.labels import NaturalKey, natural_key
from optimisation.problem import MAX_POSITIONS

MOST_RUNS_ORDERED = 5
LEAST_FOR_A_STRIDE = 5  # so many labels, all even or all odd, are no chance


class Ring(NamedTuple):
    """`places` gives the place, from 0, of each of the log's positions that lies on it."""

    places: dict[int, int]
    size: int
    described: str


def find_rings(log: PickLog, waves: list[Ints], locations: int | None) -> list[Ring]:
    """Each wave's ring.

    A wave need not use the ends of its line, so it takes the ring of all waves that share its
    positions: always on a named line, and otherwise if it skips as many positions elsewhere.
    """
    used = [set(np.unique(log.position.ids[rows]).tolist()) for rows in waves]
    lines = [log.line.names[log.line.ids[rows[0]]] for rows in waves]
    pools: list[tuple[set[int], list[int]]] = []
    for at in sorted(range(len(waves)), key=lambda at: -len(used[at])):
        for positions, members in pools:
            if lines[members[0]] == lines[at] and 2 * len(positions & used[at]) > len(used[at]):
                positions |= used[at]
                members.append(at)
                break
        else:
            pools.append((set(used[at]), [at]))
    rings = {}
    for _, members in pools:
        pooled = _ring(log, np.concatenate([waves[at] for at in members]), locations)
        for at in members:
            own = pooled if lines[at] or locations else _ring(log, waves[at], None)
            rings[at] = pooled if pooled.size - own.size <= own.size - len(used[at]) else own
    return [rings[at] for at in range(len(waves))]


def _ring(log: PickLog, rows: Ints, locations: int | None) -> Ring:
    names, moves = log.position.names, _moves(log, rows)
    runs = _runs({at: names[at] for at in np.unique(log.position.ids[rows]).tolist()})
    places: dict[int, int] = {}
    size, ends = 0, []
    for run in _in_walking_order(runs, moves):
        numbers = _numbers(run, all(names[at].isdigit() for at in run), locations)
        up = sum(n for (a, b), n in moves.items() if a in run and b in run and run[a] < run[b])
        down = sum(n for (a, b), n in moves.items() if a in run and b in run and run[a] > run[b])
        if down - up > 3 * sqrt(up + down):
            numbers = numbers[::-1]
        places |= {at: size + numbers.index(number) for at, number in run.items()}
        walked = sorted(run, key=places.__getitem__)
        ends.append(f"{names[walked[0]]} to {names[walked[-1]]}")
        size += len(numbers)
    described = ", ".join(ends) if len(ends) <= MOST_RUNS_ORDERED else "in the labels' order"
    if size > (locations or MAX_POSITIONS):
        raise InputError(
            f"The log's positions, {described}, need a line of {size:,}, and it has "
            f"{locations or f'at most {MAX_POSITIONS}'}. Correct the line's size or its labels, "
            "or check the column of positions.",
            field="locations",
        )
    return Ring(places, locations or size, described)


def _moves(log: PickLog, rows: Ints) -> Counter[tuple[int, int]]:
    """How often a picker went from one position straight to another within an order."""
    rows = log.by_picker(rows)
    same = (np.diff(log.picker.ids[rows]) == 0) & (np.diff(log.order.ids[rows]) == 0)
    same &= np.diff(log.seconds[rows]) > 0
    positions = log.position.ids[rows]
    return Counter(zip(positions[:-1][same].tolist(), positions[1:][same].tolist(), strict=True))


def _runs(names: dict[int, str]) -> list[dict[int, int]]:
    """The labels that differ in one number alone, such as A01 to A28, each with that number."""
    keys = {at: natural_key(name) for at, name in names.items()}
    runs: dict[NaturalKey, dict[int, int]] = defaultdict(dict)
    for length in {len(key) for key in keys.values()}:
        alike = {at: key for at, key in keys.items() if len(key) == length}
        numeric = range(1, length, 2)
        varying = [part for part in numeric if len({key[part] for key in alike.values()}) > 1]
        part = max(varying or numeric, default=length)
        for at, key in alike.items():
            rest = (*key[:part], 0, *key[part + 1 :])
            runs[rest][at] = int(key[part]) if part < length else 1
    return [runs[rest] for rest in sorted(runs)]


def _in_walking_order(
    runs: list[dict[int, int]], moves: Counter[tuple[int, int]]
) -> list[dict[int, int]]:
    if not 2 < len(runs) <= MOST_RUNS_ORDERED:
        return runs
    run_of = {at: number for number, run in enumerate(runs) for at in run}
    between: Counter[tuple[int, int]] = Counter()
    for (one, other), count in moves.items():
        between[run_of[one], run_of[other]] += count
    tours = ((0, *rest, 0) for rest in permutations(range(1, len(runs))))
    best = max(tours, key=lambda tour: sum(between[pair] for pair in pairwise(tour)))
    return [runs[number] for number in best[:-1]]


def _numbers(run: dict[int, int], bare: bool, locations: int | None) -> range:
    """The numbers of all the run's positions, those without picks too."""
    first, last = min(run.values()), max(run.values())
    if bare and locations and first >= 1 and last <= locations:
        return range(1, locations + 1)
    stride = gcd(*(n - first for n in run.values())) if len(run) >= LEAST_FOR_A_STRIDE else 1
    if stride == 1 and first <= last / 2:  # unlike 101 to 156
        first = min(first, 1)
    return range(first, last + 1, stride)
