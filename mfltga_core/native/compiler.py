"""The decorators that compile a function with numba, and a clock that leaves compiling out.

Each decorator compiles its function on first use, and keeps the machine code on disk where
`mfltga_core.native.cache` says. Use `compiled` if the function creates arrays, `hot` if it does
not, and `inlined` for a small step inside a loop. Under all three, indices are not checked, and a
division by zero gives infinity or NaN as in NumPy instead of raising.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from mfltga_core.native.cache import cache_for

_F = TypeVar("_F", bound=Callable[..., Any])


def compiled(function: _F) -> _F:
    """Compile a function that may create arrays. Other threads can run during a call."""
    with cache_for(function):
        return cast(_F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def hot(function: _F) -> _F:
    """Compile like `compiled`, but without counting references to arrays, which costs time.

    The function cannot create arrays, since that needs numba's runtime, which `_nrt` turns off.
    """
    with cache_for(function):
        decorate = numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
        return cast(_F, decorate(function))


def inlined(function: _F) -> _F:
    """Compile like `hot`, and copy the code into each compiled caller.

    This is for small steps of an inner loop, where a call would cost more than the work.
    """
    with cache_for(function):
        decorate = numba.njit(cache=True, error_model="numpy", _nrt=False, forceinline=True)
        return cast(_F, decorate(function))


class _CompilerClock(event.Listener):  # type: ignore[misc]
    """Counts the seconds that each thread has spent compiling or loading machine code.

    numba reports each time that a thread takes or releases its compiler lock. Compiling one
    function may compile others, so the reports nest, and only the outermost pair is timed.
    """

    def __init__(self) -> None:
        self._per_thread = threading.local()

    def on_start(self, _: event.Event) -> None:
        depth = getattr(self._per_thread, "depth", 0)
        if depth == 0:
            self._per_thread.started_at = time.perf_counter()
        self._per_thread.depth = depth + 1

    def on_end(self, _: event.Event) -> None:
        state = self._per_thread
        state.depth = getattr(state, "depth", 0) - 1
        if state.depth == 0:
            state.seconds = self.seconds + time.perf_counter() - state.started_at

    @property
    def seconds(self) -> float:
        """The total so far for the calling thread."""
        return float(getattr(self._per_thread, "seconds", 0.0))


_compiler_clock = _CompilerClock()
event.register("numba:compiler_lock", _compiler_clock)


def working_time() -> float:
    """Return the seconds on a clock that stands still while this thread compiles."""
    return time.perf_counter() - _compiler_clock.seconds
