"""When a solver must stop, and where it reports how far it is."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from optimisation import clock

Cancelled = Callable[[], bool]
Progress = Callable[[float], None]


def never() -> bool:
    """The default cancellation callback."""
    return False


def unreported(fraction: float) -> None:
    """The default progress callback, which does nothing."""


@dataclass(frozen=True)
class Stop:
    """A budget of seconds and iterations, counted from its creation.

    Call it between short stretches of work: it reports progress, and answers
    whether to return the best result so far.
    """

    seconds: float = math.inf
    iterations: int | None = None
    cancelled: Cancelled = never
    progress: Progress = unreported
    started: float = field(default_factory=clock.now)

    def __call__(self, iteration: int = 0) -> bool:
        self.progress(max(self.spent(iteration), self._time_spent))
        out_of_iterations = self.iterations is not None and iteration >= self.iterations
        return out_of_iterations or self.remaining <= 0 or self.cancelled()

    @property
    def elapsed(self) -> float:
        return clock.now() - self.started

    @property
    def remaining(self) -> float:
        return max(0.0, self.seconds - self.elapsed)

    def spent(self, iteration: int = 0) -> float:
        """The share of the budget used, from 0 to 1, for cooling schedules.

        An iteration limit alone decides it when there is one, so that runs repeat.
        """
        if self.iterations is None:
            return self._time_spent
        return min(1.0, iteration / max(self.iterations, 1))

    def stage(self, start: float, end: float) -> "Stop":
        """The budget of the stage that fills this part of the progress bar.

        It gets that part of the time left, so time one stage saves goes to the next.
        """
        share = (end - start) / (1 - start)
        return replace(
            self,
            seconds=self.remaining * share,
            progress=lambda fraction: self.progress(start + fraction * (end - start)),
            started=clock.now(),
        )

    @property
    def _time_spent(self) -> float:
        return min(1.0, self.elapsed / self.seconds) if self.seconds > 0 else 1.0
