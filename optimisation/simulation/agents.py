"""The pickers as agents: the compiled, event-driven model of one wave on the floor.

The picker whose clock is earliest acts next: takes a task, works at a stop, waits or walks
one step. A picker only ever waits for work that is already under way and whose end is
known, so no ring and no team can deadlock.
"""

from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from optimisation.arrays import Floats, Ints
from optimisation.compiled import kernel
from optimisation.dispatch import NO_TASK, Board, Flags, next_task

PASSING_SLOWDOWN = 0.25  # a step past a standing picker takes this much longer
HEADWAY = 0.5  # a follower stays this many positions behind
NO_STOP = -1

STATES = ("away", "walking", "picking", "packing", "following", "passing", "congested", "queueing")
AWAY, WALKING, PICKING, PACKING, FOLLOWING, PASSING, CONGESTED, QUEUEING = range(len(STATES))

Record = Any  # one row of a table below; compiled code reads its fields as attributes
Table = npt.NDArray[Any]

PICKER = np.dtype(
    [
        ("clock", "f8"),  # when the picker next acts
        ("step_seconds", "f8"),
        ("pace", "f8"),  # multiplies picking and packing times
        ("list", "i8"),  # the list that tasks come from, unless they are dispatched
        ("standing", "i8"),  # a row of `Workload.steps`
        ("task", "i8"),
        ("stops_left", "i8"),
        ("task_steps", "i8"),
        ("steps", "i8"),
        ("seconds", "f8", len(STATES)),  # by state; a slowed step's free part is WALKING
    ]
)
POSITION = np.dtype(
    [
        ("reached", "f8"),  # when the last picker to set out for it arrives
        ("free", "f8"),  # when the last pick in its queue ends
        ("thinned", "f8"),  # from when at most one picker stands here
        ("cleared", "f8"),  # from when nobody does
        ("queued", "f8"),  # seconds spent waiting to pick here
        ("lost", "f8"),  # all seconds lost here, queueing included
    ]
)
TASK = np.dtype([("picker", "i8"), ("steps", "i8"), ("began", "f8"), ("ended", "f8")])
FRAME = np.dtype([("steps", "f8"), ("state", "i8")])


class Work(NamedTuple):
    """A workload with one replication's times. A stop is one entry of `skus`."""

    offsets: Ints
    skus: Ints
    steps: Ints
    pick_seconds: Floats  # by stop
    carton_seconds: Floats  # by stop
    closing_seconds: Floats  # by task: handling its cartons after the last pick


@kernel
def pick_wave(
    work: Work,
    board: Board,
    list_bounds: Ints,
    pickers: Table,
    positions: Table,
    tasks: Table,
    frames: Table,
    frame_seconds: float,
) -> None:
    """Let the pickers pick every task, and fill in the four tables.

    List k holds the tasks from `list_bounds[k]` up to `list_bounds[k + 1]`; with no lists,
    tasks are dispatched from the board. `frames[picker, k]` shows the picker at time
    k * `frame_seconds`, and may have no columns.
    """
    size = len(positions)
    pending, left = np.ones(len(tasks), np.bool_), len(tasks)
    heads = (list_bounds if len(list_bounds) else board.bounds).copy()
    # The stop that each picker makes after so many steps of the present task.
    routes = np.full((len(pickers), size + 1), NO_STOP)
    clocks = np.empty(len(pickers))
    for who in range(len(pickers)):
        clocks[who] = pickers[who].clock

    while True:
        who = _earliest(clocks)
        if clocks[who] == np.inf:
            return
        picker = pickers[who]
        if picker.stops_left == 0:
            picker.task = _take_task(picker, board, list_bounds, heads, pending, left)
            if picker.task == NO_TASK:
                clocks[who] = np.inf
                continue
            pending[picker.task], left = False, left - 1
            tasks[picker.task].picker, tasks[picker.task].began = who, picker.clock
            _plan_route(picker, work, routes[who])

        stop = routes[who, picker.task_steps]
        if stop == NO_STOP:
            ahead = picker.standing + 1 if picker.standing + 1 < size else 0
            stopping = routes[who, picker.task_steps + 1] != NO_STOP
            began = picker.clock
            state = _step(picker, positions[ahead], ahead, stopping)
            if frames.shape[1]:
                moved = 0 if state == CONGESTED else 1
                _record_frames(
                    frames[who], frame_seconds, began, picker.clock, state, picker.steps, moved
                )
        else:
            routes[who, picker.task_steps] = NO_STOP
            picker.stops_left -= 1
            packing = work.carton_seconds[stop]
            if picker.stops_left == 0:
                packing += work.closing_seconds[picker.task]
            position, arrived = positions[picker.standing], picker.clock
            began = _stand(picker, position, work.pick_seconds[stop], packing)
            tasks[picker.task].steps, tasks[picker.task].ended = picker.task_steps, picker.clock
            if frames.shape[1]:
                track, steps = frames[who], picker.steps
                _record_frames(track, frame_seconds, arrived, began, QUEUEING, steps, 0)
                _record_frames(track, frame_seconds, began, position.free, PICKING, steps, 0)
                _record_frames(track, frame_seconds, position.free, picker.clock, PACKING, steps, 0)
        clocks[who] = picker.clock


@kernel
def _earliest(clocks: Floats) -> int:
    first, time = 0, clocks[0]
    for who in range(1, len(clocks)):
        if clocks[who] < time:
            first, time = who, clocks[who]
    return first


@kernel
def _take_task(
    picker: Record, board: Board, list_bounds: Ints, heads: Ints, pending: Flags, left: int
) -> int:
    if len(list_bounds) == 0:
        return next_task(board, pending, left, heads, picker.standing)
    if heads[picker.list] == list_bounds[picker.list + 1]:
        return NO_TASK
    heads[picker.list] += 1
    return heads[picker.list] - 1


@kernel
def _plan_route(picker: Record, work: Work, route: Ints) -> None:
    first, end = work.offsets[picker.task], work.offsets[picker.task + 1]
    for stop in range(first, end):
        route[work.steps[picker.standing, work.skus[stop]]] = stop
    picker.stops_left, picker.task_steps = end - first, 0


@kernel
def _step(picker: Record, ahead: Record, position: int, stopping: bool) -> int:
    """Walk to the position ahead, or wait while it is crowded. Returns the behaviour."""
    now = picker.clock
    if ahead.thinned > now:
        picker.clock = ahead.thinned
        _lose(picker, ahead, CONGESTED, ahead.thinned - now)
        return CONGESTED

    state, delay = WALKING, 0.0
    if ahead.cleared > now and not stopping:
        state, delay = PASSING, PASSING_SLOWDOWN * picker.step_seconds
    held_back = ahead.reached - now - (1 - HEADWAY) * picker.step_seconds
    if held_back > delay:
        state, delay = FOLLOWING, held_back
    picker.seconds[WALKING] += picker.step_seconds
    _lose(picker, ahead, state, delay)
    picker.clock = ahead.reached = now + picker.step_seconds + delay
    picker.standing = position
    picker.task_steps += 1
    picker.steps += 1
    return state


@kernel
def _stand(picker: Record, position: Record, picking: float, packing: float) -> float:
    """Queue, pick, then pack beside the position. Returns when the picking began."""
    began = max(picker.clock, position.free)
    position.queued += began - picker.clock
    _lose(picker, position, QUEUEING, began - picker.clock)
    picker.seconds[PICKING] += picking * picker.pace
    picker.seconds[PACKING] += packing * picker.pace
    position.free = began + picking * picker.pace
    picker.clock = position.free + packing * picker.pace
    position.thinned = max(position.thinned, min(position.cleared, picker.clock))
    position.cleared = max(position.cleared, picker.clock)
    return began


@kernel
def _lose(picker: Record, position: Record, state: int, seconds: float) -> None:
    picker.seconds[state] += seconds
    position.lost += seconds


@kernel
def _record_frames(
    track: Table,
    frame_seconds: float,
    began: float,
    ended: float,
    state: int,
    steps: int,
    moved: int,
) -> None:
    """Fill one picker's frames within an action, which `moved` the picker up to `steps` in all."""
    first, end = int(np.ceil(began / frame_seconds)), int(np.ceil(ended / frame_seconds))
    for frame in range(first, min(end, len(track))):
        track[frame].steps = steps - moved * (ended - frame * frame_seconds) / (ended - began)
        track[frame].state = state
