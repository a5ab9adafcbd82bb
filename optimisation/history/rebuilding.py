"""From a log's rows to its waves as they were picked, with all that is doubtful about them."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from optimisation.arrays import Ints, ints
from optimisation.errors import InputError
from optimisation.history.log import Coded, PickLog
from optimisation.history.measuring import check_length, measure
from optimisation.history.options import MAX_LOGGED_WAVES
from optimisation.history.rings import Ring, find_rings
from optimisation.history.walks import LoggedWave, rebuild
from optimisation.history.waves import find_waves
from optimisation.simulation.times import Times
from optimisation.wording import counted, listed

FINE_TICK, COARSEST_TICK = 5, 60
# Of all picks: the most that may be so before the log is refused, or for ties timed by order.
MOST = {"tangled": 0.2, "back": 0.15, "unordered": 0.005, "tied": 0.2}
_ODD = {
    "repeated": ("repeated row", "Left out {}."),
    "back": (
        "pick",
        "Pickers walked against the direction for {}, going by the time taken. Those count as "
        "the steps back.",
    ),
    "moved": (
        "SKU",
        "{} moved or shared a position during a wave. Each is planned where it was picked most.",
    ),
    "tangled": (
        "pick",
        "{} fit no single walk round the line. If the clocks went back, give the time zone.",
    ),
    "split": (
        "more walk",
        "Orders that were picked in parts took {}. Each part is planned as an order.",
    ),
}


class History(NamedTuple):
    """`times` are rough, and `tick` is the clock's step. With `coarse`, whole orders are timed."""

    waves: list[LoggedWave]
    times: Times
    tick: int
    coarse: bool
    doubts: list[str]


def history_of(log: PickLog, locations: int | None) -> History:
    """Rebuild a log's waves. Raises `InputError` if it cannot be that of a picking line."""
    doubts: list[str] = []
    rows = _distinct(log)
    check_length(len(rows), "picks")
    odd = Counter(repeated=len(log) - len(rows))
    tick = int(np.gcd.reduce(ints(np.round(log.seconds - log.seconds.min()))))
    if not 0 < tick <= COARSEST_TICK:
        raise _too_coarse(tick, "no pick can be timed")
    if _numbers_order_lines(log, rows):
        log = replace(log, line=Coded(("",), 0 * log.line.ids))
        doubts.append("The line changes within orders, so it was not taken for the picking line.")

    found = find_waves(log, rows)
    if len(found) > MAX_LOGGED_WAVES:
        raise InputError(
            f"The log holds {len(found):,} waves, and a backtest takes {MAX_LOGGED_WAVES:,}. "
            "Export a shorter period, or check the column of waves.",
            field="wave",
        )
    rings = find_rings(log, found, locations)
    named = zip(found, rings, _names(log, found), strict=True)
    waves = [rebuild(log, own, ring, name, odd) for own, ring, name in named]
    many = {kind for kind, share in MOST.items() if odd[kind] > share * len(rows)}
    coarse = tick > FINE_TICK or "tied" in many
    if coarse and many & {"unordered", "tangled"}:
        raise _too_coarse(tick, "the sequence of the picks cannot be told")
    if "tangled" in many:
        raise _out_of_order(rings)
    with fitting_at(tick, coarse):
        waves, times = measure(waves, tick, coarse, odd)
    if odd["back"] > MOST["back"] * len(rows):
        raise _out_of_order(rings)

    doubts += [text.format(counted(odd[k], noun)) for k, (noun, text) in _ODD.items() if odd[k]]
    if coarse:
        doubts.append(
            "The times are too coarse to fit single picks, so whole orders were timed. Steps back "
            "and waiting cannot be seen, and count as walking and handling."
        )
    if "" in log.wave.names and len(waves) > 1:
        doubts.append(f"{len(waves):,} waves were told apart by the SKUs on their positions.")
    if not locations:
        lines = dict.fromkeys(f"{ring.size} positions ({ring.described})" for ring in rings)
        doubts.append(
            f"A line is taken to have {listed(list(lines), 3, 'or')}, as the picks show. If it "
            "has more, give its size."
        )
    return History(waves, times, tick, coarse, doubts)


@contextmanager
def fitting_at(tick: int, coarse: bool) -> Iterator[None]:
    """Names coarse times as the cause when a fit fails on them."""
    try:
        yield
    except InputError as error:
        if coarse:
            raise _too_coarse(tick, "walking cannot be told from picking") from error
        raise


def _distinct(log: PickLog) -> Ints:
    """The rows without their repeats."""
    coded = log.picker, log.order, log.sku, log.position
    columns = log.seconds, log.quantities, *(column.ids for column in coded)
    order = np.lexsort(columns)
    differs = np.any([np.diff(column[order]) != 0 for column in columns], axis=0)
    return ints(np.sort(order[np.append(True, differs)]))


def _numbers_order_lines(log: PickLog, rows: Ints) -> bool:
    """Whether the log's "line" is each pick's number within its order."""
    rows = log.by_picker(rows)
    within = (np.diff(log.picker.ids[rows]) == 0) & (np.diff(log.order.ids[rows]) == 0)
    return bool(2 * np.count_nonzero(np.diff(log.line.ids[rows])[within]) > within.sum())


def _names(log: PickLog, waves: list[Ints]) -> list[str]:
    seen: Counter[tuple[str, int]] = Counter()
    names = []
    for number, rows in enumerate(waves, start=1):
        name = log.wave.names[log.wave.ids[rows[0]]] or f"Wave {number}"
        seen[key := (name, int(log.line.ids[rows[0]]))] += 1
        names.append(name if seen[key] == 1 else f"{name} ({seen[key]})")
    return names


def _too_coarse(tick: int, consequence: str) -> InputError:
    cause = f"they go in steps of {tick:,} seconds" if tick > 1 else "many picks share one"
    return InputError(
        f"The times are too coarse: {cause}, so {consequence}. Export each pick's own time, to "
        "the second.",
        field="time",
    )


def _out_of_order(rings: list[Ring]) -> InputError:
    return InputError(
        f"The picks do not go one way round a line ({rings[0].described}). Give the line's labels "
        "in walking order. If the clocks went back during the log, give its time zone.",
        field="position",
    )
