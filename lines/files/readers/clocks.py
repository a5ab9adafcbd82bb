"""From a log's local times to UTC, also through the hour that a clock shows twice."""

from datetime import datetime, timedelta, tzinfo

import numpy as np

from lines.files.tables.moments import Moments
from optimisation.arrays import Floats, Ints, ints
from optimisation.history.log import grouped

_QUARTER = 900  # clocks change on a quarter of an hour
_IDLE = 180
_EPOCH = datetime(1970, 1, 1)


def utc_offsets(
    moments: Moments, zone: tzinfo, pickers: Ints, orders: Ints, places: Ints
) -> tuple[Ints, int]:
    """Each row's offset from UTC, and how many were guessed because the clock went back.

    `places` are the ranks of the rows' positions.
    """
    clocks = moments.clocks
    quarters, rows = np.unique(clocks // _QUARTER, return_inverse=True)
    local = [_EPOCH + timedelta(seconds=quarter * _QUARTER) for quarter in quarters.tolist()]
    first, second = (
        np.array([_offset(moment.replace(fold=fold), zone) for moment in local])[rows]
        for fold in (0, 1)
    )
    unstated = np.isnan(moments.offsets)
    offsets = np.where(unstated, first, moments.offsets)
    twice = unstated & (first > second)
    guessed = 0
    for own in grouped(ints(np.arange(len(clocks))), pickers) if twice.any() else ():
        for day in np.unique(clocks[own[twice[own]]] // 86_400):
            hour = own[twice[own] & (clocks[own] // 86_400 == day)]
            near = own[np.abs(clocks[own] - clocks[hour[0]]) < 2 * 3600]
            later = _after_the_jump(clocks[hour])
            if later is None:
                columns = (column[near] for column in (clocks, orders, places, twice))
                later = _second_pass(*columns)[twice[near]]
                guessed += len(hour)
            offsets[hour[later]] = second[hour[later]]
    return ints(offsets), guessed


def _offset(moment: datetime, zone: tzinfo) -> float:
    return (moment.replace(tzinfo=zone).utcoffset() or timedelta()).total_seconds()


def _after_the_jump(clocks: Floats) -> np.ndarray | None:
    """Which picks came second time round, if the rows are in the order of their picking."""
    jumps = np.flatnonzero(np.diff(clocks) < 0)
    return np.arange(len(clocks)) > jumps[0] if len(jumps) == 1 else None


def _second_pass(clocks: Floats, orders: Ints, places: Ints, twice: np.ndarray) -> np.ndarray:
    """Likewise from one picker's orders: two that overlap on the clock belong to different passes.

    Where either pass is free, an order follows the one that stopped nearest before its first pick,
    unless that has been idle for long.
    """
    later = np.zeros(len(clocks), dtype=bool)
    opens, closes = clocks[twice].min(), clocks[twice].max()
    before, after = (set(orders[side].tolist()) for side in (clocks < opens, clocks > closes))
    pieces: list[tuple[Ints, int | None]] = []
    for rows in grouped(ints(np.flatnonzero(twice)), orders[twice]):
        order, early = int(orders[rows[0]]), clocks[rows] < (opens + closes) / 2
        if np.ptp(clocks[rows]) > 45 * 60:  # it was in hand when the clock went back
            pieces += [(rows[early], 1), (rows[~early], 0)]
        else:
            pieces.append((rows, 0 if order in before else 1 if order in after else None))
    ends, standing, size = [opens, opens], [0, 0], places.max() + 1
    since: list[Ints] = []  # the orders since both passes were free, which may change places
    pieces = [piece for piece in pieces if len(piece[0])]
    for rows, known in sorted(pieces, key=lambda piece: clocks[piece[0]].min()):
        rows = rows[np.argsort(clocks[rows])]
        free = [side for side in (0, 1) if ends[side] <= clocks[rows].min()]
        if len(free) == 2:
            since = []
        elif known is not None and free and known not in free:
            for earlier in since:
                later[earlier] = ~later[earlier]
            ends.reverse()
            standing.reverse()
        costs = [
            (
                side not in free,
                max(ends) - ends[side] > _IDLE,
                (places[rows[0]] - standing[side] - 1) % size,
            )
            for side in (0, 1)
        ]
        side = int(costs[1] < costs[0]) if known is None else known
        later[rows], ends[side], standing[side] = side, clocks[rows[-1]], places[rows[-1]]
        since = [*since, rows] if known is None else []
    return later
