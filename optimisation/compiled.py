"""The `kernel` decorator. Importing this module imports Numba, which is slow."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event

from optimisation import clock

Function = TypeVar("Function", bound=Callable[..., Any])

logger = logging.getLogger(__name__)


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and let other threads run meanwhile."""
    # Unless `_nrt` is given, it is inherited from a lean caller.
    return _compiled(function, _nrt=True)


def lean_kernel(function: Function) -> Function:
    """A kernel that makes no arrays, and so need not count references to those that it passes
    on. In a search of many small calls, counting them would take half the time."""
    return _compiled(function, _nrt=False)


def _compiled(function: Function, **options: bool) -> Function:
    dispatcher = numba.njit(nogil=True, **options)(function)
    if found := _cache_for(function):
        dispatcher._cache = found
    else:
        _report_no_cache()
    return cast(Function, dispatcher)


def _cache_for(function: Callable[..., Any]) -> "_Cache | None":
    try:
        found = _Cache(function)
    except RuntimeError:  # no folder can be written
        return None
    # Numba's fallback folders are not keyed by all kernels' source, and may hold old code.
    wanted = numba.config.CACHE_DIR
    return found if not wanted or Path(found.cache_path).is_relative_to(wanted) else None


class _Cache(caching.FunctionCache):
    """Numba's cache, which can only save time: whatever goes wrong, the kernel is compiled."""

    def load_overload(self, *args: Any) -> Any:
        try:
            return super().load_overload(*args)
        except Exception as error:  # unpickling a damaged file can raise anything
            logger.warning("Discarding damaged compiled code in %s: %r", self.cache_path, error)
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *args: Any) -> None:
        try:
            super().save_overload(*args)
        except Exception:  # a full disk, or a damaged index that could not be discarded
            _report_no_cache()


@cache
def _report_no_cache() -> None:
    logger.warning(
        "Compiled solvers cannot be kept in %s, so each start compiles them again.",
        numba.config.CACHE_DIR or "any folder",
    )


class _PauseClock(event.Listener):
    def on_start(self, _: event.Event) -> None:
        clock.pause()

    def on_end(self, _: event.Event) -> None:
        clock.resume()


# Numba holds this lock both to compile and to load from its cache.
event.register("numba:compiler_lock", _PauseClock())
