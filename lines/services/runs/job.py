"""The shape of a job: it computes outside any transaction, then says what to store."""

from collections.abc import Callable

from lines.models import Run
from optimisation.stop import Cancelled, Progress

# Writes the result and notes it on the run; called only while the attempt owns the run.
Store = Callable[[Run], None]
Job = Callable[[Run, Cancelled, Progress], Store]
