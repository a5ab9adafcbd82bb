"""The `kernel` decorator. Importing this module imports Numba, which is slow."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from optimisation import clock

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and let other threads run meanwhile."""
    # Unless `_nrt` is given, it is inherited from a lean caller.
    return cast(Function, numba.njit(cache=True, nogil=True, _nrt=True)(function))


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no arrays, and so need not count references to those that it passes
    on. In a search of many small calls, counting them would take half the time."""
    return cast(Function, numba.njit(cache=True, nogil=True, _nrt=False)(function))


class _PauseClock(event.Listener):
    def on_start(self, _: event.Event) -> None:
        clock.pause()

    def on_end(self, _: event.Event) -> None:
        clock.resume()


# Numba holds this lock both to compile and to load from its cache.
event.register("numba:compiler_lock", _PauseClock())
