"""The type of a job. It computes outside any transaction, and returns a function that stores."""

from collections.abc import Callable

from lines.models import Run
from optimisation.stop import Cancelled, Progress

# Writes the result and notes it on the run; called only while the attempt owns the run.
Store = Callable[[Run], None]
Job = Callable[[Run, Cancelled, Progress], Store]
