"""How this project compiles with numba, and a clock that leaves the compiling out."""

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
    """Compile on first use, release the GIL, and keep the machine code on disk."""
    with cache_for(function):
        return cast(_F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def hot(function: _F) -> _F:
    """Like `compiled`, for code that allocates nothing and so needs no reference counting."""
    with cache_for(function):
        decorate = numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
        return cast(_F, decorate(function))


def inlined(function: _F) -> _F:
    """Like `hot`, for small steps of an inner loop, where a call would cost more than the work."""
    with cache_for(function):
        decorate = numba.njit(cache=True, error_model="numpy", _nrt=False, forceinline=True)
        return cast(_F, decorate(function))


class _CompilerClock(event.Listener):  # type: ignore[misc]
    """Seconds that each thread has spent compiling or loading machine code."""

    def __init__(self) -> None:
        self.thread = threading.local()

    def on_start(self, _: event.Event) -> None:
        depth = getattr(self.thread, "depth", 0)
        if depth == 0:
            self.thread.entered = time.perf_counter()
        self.thread.depth = depth + 1

    def on_end(self, _: event.Event) -> None:
        self.thread.depth = getattr(self.thread, "depth", 0) - 1
        if self.thread.depth == 0:
            self.thread.seconds = self.seconds + time.perf_counter() - self.thread.entered

    @property
    def seconds(self) -> float:
        return float(getattr(self.thread, "seconds", 0.0))


_compiler_clock = _CompilerClock()
event.register("numba:compiler_lock", _compiler_clock)


def working_time() -> float:
    """A clock, in seconds, that stands still while this thread compiles."""
    return time.perf_counter() - _compiler_clock.seconds
