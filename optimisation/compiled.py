"""The `kernel` decorator. Importing this module imports Numba, which is slow."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from optimisation import clock

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and let other threads run meanwhile."""
    return cast(Function, numba.njit(cache=True, nogil=True)(function))


class _PauseClock(event.Listener):
    def on_start(self, _: event.Event) -> None:
        clock.pause()

    def on_end(self, _: event.Event) -> None:
        clock.resume()


# Numba holds this lock both to compile and to load from its cache.
event.register("numba:compiler_lock", _PauseClock())
