"""Which picks belong to one wave. A wave is a set of SKUs on positions, picked in one period."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from optimisation.arrays import Ints, ints
from optimisation.errors import InputError
from optimisation.history.log import PickLog, grouped

STINT_PAUSE = 10 * 60
NIGHT = 4 * 3600
LONGEST_WAVE = 4 * 86_400
LEAST_PICKS = 30
# The share of their common positions on which two stints of one wave agree.
SAME_LAYOUT, SAME_NAMED_LAYOUT = 0.6, 0.3
SURE_POSITIONS = 8  # so many in agreement bridge a night
REPEATED_SHARE = 0.1


@dataclass
class _Wave:
    stints: list[Ints]
    layout: dict[int, int]
    start: float
    end: float


def find_waves(log: PickLog, rows: Ints) -> list[Ints]:
    """The rows of each wave, oldest first. A name that stands for two layouts gives two waves."""
    waves = []
    for own in grouped(rows, log.line.ids[rows] * len(log.wave.names) + log.wave.ids[rows]):
        named = bool(log.wave.names[log.wave.ids[own[0]]])
        for found in _by_layout(log, log.by_picker(own), named):
            waves += _by_nights(log, found, named)
    return sorted(waves, key=lambda wave: log.seconds[wave].min())


def usual_skus(positions: Ints, skus: Ints) -> dict[int, int]:
    """The SKU that was most often picked at each position."""
    slots = Counter(zip(positions.tolist(), skus.tolist(), strict=True))
    return dict(slot for slot, _ in reversed(slots.most_common()))


def _by_layout(log: PickLog, rows: Ints, named: bool) -> list[Ints]:
    groups, count = _stints(log, rows), 0
    while len(groups) != count:
        count, groups = len(groups), _merged(log, groups, named)
    labels = np.full(len(log), -1)
    for number, group in enumerate(groups):
        if len(group) >= LEAST_PICKS:
            labels[group] = number
    labels = labels[rows]
    if labels.max() < 0:
        return [rows]
    # A few stray picks go with the picks before them, or else with those after.
    latest = np.maximum.accumulate(np.where(labels >= 0, np.arange(len(rows)), -1))
    known = np.flatnonzero(labels >= 0)
    following = known[np.minimum(np.searchsorted(known, np.arange(len(rows))), len(known) - 1)]
    own = (latest >= 0) & (log.picker.ids[rows[latest]] == log.picker.ids[rows])
    labels = labels[np.where(own, latest, following)]
    layouts = [usual_skus(log.position.ids[group], log.sku.ids[group]) for group in groups]
    _mend_changeovers(log, rows, labels, layouts)
    return grouped(rows, labels)


def _stints(log: PickLog, rows: Ints) -> list[Ints]:
    """Runs of one picker's picks, with no pause and no position that changes its SKU."""
    fresh = (np.diff(log.picker.ids[rows]) != 0) | (np.diff(log.seconds[rows]) > STINT_PAUSE)
    columns = [False, *fresh.tolist()], log.position.ids[rows].tolist(), log.sku.ids[rows].tolist()
    seen: dict[int, int] = {}
    cuts, changes = [], 0
    for index, (begins, position, sku) in enumerate(zip(*columns, strict=True)):
        if begins or seen.setdefault(position, sku) != sku:
            cuts.append(index)
            seen, changes = {position: sku}, changes + (not begins)
    if changes > max(LEAST_PICKS, len(rows) / 20):
        raise InputError(
            f"A picker finds another SKU on a position {changes:,} times in {len(rows):,} picks, "
            "so these are not the positions of a line. Check the columns of position and SKU; "
            "if pickers move between lines, add a column with the line.",
            field="position",
        )
    return np.split(rows, cuts)


def _merged(log: PickLog, stints: list[Ints], named: bool) -> list[Ints]:
    """Each stint, longest first, joins the nearest wave whose layout it shares, or begins one."""
    waves: list[_Wave] = []
    holders: dict[tuple[int, int], list[int]] = defaultdict(list)
    needed = SAME_NAMED_LAYOUT if named else SAME_LAYOUT
    for rows in sorted(stints, key=len, reverse=True):
        layout = usual_skus(log.position.ids[rows], log.sku.ids[rows])
        start, end = log.seconds[rows].min(), log.seconds[rows].max()
        fits = []
        for at, agreed in Counter(w for slot in layout.items() for w in holders[slot]).items():
            apart = max(0, start - waves[at].end, waves[at].start - end)
            alike = agreed > needed * len(layout.keys() & waves[at].layout.keys())
            if alike and (named or apart <= NIGHT or agreed >= SURE_POSITIONS):
                fits.append((apart > NIGHT, -agreed, apart, at))
        if not fits:
            waves.append(_Wave([], {}, start, end))
        at = min(fits)[-1] if fits else len(waves) - 1
        wave = waves[at]
        wave.stints.append(rows)
        wave.start, wave.end = min(wave.start, start), max(wave.end, end)
        for position in layout.keys() - wave.layout.keys():
            wave.layout[position] = layout[position]
            holders[position, layout[position]].append(at)
    return [np.concatenate(wave.stints) for wave in waves]


def _mend_changeovers(
    log: PickLog, rows: Ints, labels: Ints, layouts: list[dict[int, int]]
) -> None:
    """A picker's first picks of a wave may clash with nothing before them. Move the changeover
    back to where the layouts fit best, and of such places to the longest pause."""
    pickers, seconds = log.picker.ids[rows], log.seconds[rows]
    slots = log.position.ids[rows], log.sku.ids[rows]
    for change in np.flatnonzero((np.diff(labels) != 0) & (np.diff(pickers) == 0)) + 1:
        old, new, gain = labels[change - 1], labels[change], 0
        cuts = [(0, seconds[change] - seconds[change - 1], int(change))]
        for at in range(change - 1, -1, -1):
            position, sku = int(slots[0][at]), int(slots[1][at])
            if (pickers[at], labels[at], layouts[new].get(position)) != (pickers[change], old, sku):
                break
            gain += layouts[old].get(position) != sku
            first = at == 0 or pickers[at - 1] != pickers[at]
            cuts.append((gain, 0 if first else seconds[at] - seconds[at - 1], at))
        labels[max(cuts)[-1] : change] = new


def _by_nights(log: PickLog, rows: Ints, named: bool) -> list[Ints]:
    """A layout that stays for long, or whose orders come again, is cut wherever work stops."""
    rows = rows[np.argsort(log.seconds[rows], kind="stable")]
    lines = np.unique(log.order.ids[rows] * len(log.sku.names) + log.sku.ids[rows])
    repeats = len(lines) < (1 - REPEATED_SHARE) * len(rows)
    if not repeats and (named or np.ptp(log.seconds[rows]) <= LONGEST_WAVE):
        return [ints(np.sort(rows))]
    cuts = [0, *(np.flatnonzero(np.diff(log.seconds[rows]) > NIGHT) + 1), len(rows)]
    return [ints(np.sort(rows[first:end])) for first, end in pairwise(cuts)]
