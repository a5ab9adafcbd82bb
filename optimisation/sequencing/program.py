"""The maximal-cut program, solved in a process of its own.

Neither PuLP's model building nor HiGHS can be trusted to stop on time, but a process can
always be ended. `optimisation.sequencing.highs` is the other side of the pipe.
"""

import logging
import pickle
import subprocess
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Literal, NamedTuple, Self, cast

from optimisation.arrays import Floats, Ints
from optimisation.processes import start_python

POLL_SECONDS = 0.02
DIED = (
    "The HiGHS solver failed, so this plan may be longer than it need be. Plan again. If this "
    "comes back, see the log: the usual causes are too little memory and a broken installation."
)

logger = logging.getLogger(__name__)


class Link(NamedTuple):
    """If this task starts at one of these junctions, which exclude the entry, the walk must
    also leave them."""

    junctions: frozenset[int]
    task: int


@dataclass(frozen=True, eq=False)
class Program:
    """Choose one of each task's spans so that a closed walk over them has the fewest cycles.

    Span s belongs to task `owners[s]`; the other arrays are as in `Spans`.
    """

    owners: Ints
    firsts: Ints
    ends: Ints
    floor: Ints
    whole: bool = True  # or else a task may be split over its spans
    least_cycles: int = 0
    most_cycles: int | None = None
    links: tuple[Link, ...] = ()
    nodes: int | None = None  # of the search tree, at most
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Answer:
    """`shares` says how much of its task each span takes; `weights` are the duals of a program
    that is not whole. An `unfinished` answer has the best shares so far, if any."""

    status: Literal["optimal", "infeasible", "unfinished"]
    cycles: float = 0.0
    shares: Floats | None = None
    weights: Floats | None = None


class Solver:
    """Solves programs one after another, until `stopped` turns true or its block is left.

    If its process dies, every answer is `unfinished`, and `warnings` says so.
    """

    def __init__(self, stopped: Callable[[], bool]) -> None:
        self._stopped = stopped
        self._programs: SimpleQueue[Program | None] = SimpleQueue()
        self._answers: SimpleQueue[tuple[Answer, bool] | None] = SimpleQueue()
        self._ended = False
        self.warnings: tuple[str, ...] = ()

    def __enter__(self) -> Self:
        self._process = start_python("-m", "optimisation.sequencing.highs", stdout=subprocess.PIPE)
        self._pipe_thread = Thread(target=self._relay, daemon=True)
        self._pipe_thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._programs.put(None)
        self._pipe_thread.join()
        self._process.wait()

    def solve(self, program: Program) -> Answer:
        answer = Answer("unfinished")
        self._programs.put(program)
        while not self._ended:
            with suppress(Empty):
                if (message := self._answers.get(timeout=POLL_SECONDS)) is None:
                    logger.error("The HiGHS process ended early. The best plan so far is kept.")
                    self.warnings = (DIED,)
                    break
                answer, final = message
                if final:
                    return answer
            self._ended = self._stopped()
        self._ended = True
        return answer

    def _relay(self) -> None:
        """Send programs and receive answers in a thread, since the pipes may block."""
        requests = cast(IO[bytes], self._process.stdin)
        replies = cast(IO[bytes], self._process.stdout)
        with suppress(OSError, EOFError, pickle.UnpicklingError), requests, replies:
            while program := self._programs.get():
                pickle.dump(program, requests)
                requests.flush()
                final = False
                while not final:
                    answer, final = pickle.load(replies)
                    self._answers.put((answer, final))
        self._answers.put(None)
