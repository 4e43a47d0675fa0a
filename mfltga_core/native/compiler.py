"""How this project uses numba: lazy compilation, a disk cache that cannot go stale, pointers."""

from __future__ import annotations

import hashlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba import types
from numba.core import event
from numba.core.dispatcher import Dispatcher
from numba.extending import _Intrinsic, intrinsic

_F = TypeVar("_F", bound=Callable[..., Any])

# Inside compiled code: an address that is indexed like an array, without length or checks.
Pointer = Any

_module_digests: dict[str, str] = {}
_cache_setting = threading.RLock()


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


@contextmanager
def cache_for(function: Callable[..., Any]) -> Iterator[None]:
    """Give each version of the source its own cache folder.

    Numba notices a change to a function's own file, but not to the files it calls into.
    """
    with _cache_setting:
        previous = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(_cache_folder(function.__module__))
        try:
            yield
        finally:
            numba.config.CACHE_DIR = previous


def _cache_folder(module_name: str) -> Path:
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("mfltga", False)
    return Path(root) / _digest(module_name)


def _digest(module_name: str) -> str:
    if module_name not in _module_digests:
        module = sys.modules[module_name]
        called = {
            value.__module__
            for value in vars(module).values()
            if isinstance(value, Dispatcher | _Intrinsic)
        }
        content = hashlib.sha256(Path(__file__).read_bytes())
        content.update(Path(str(module.__file__)).read_bytes())
        content.update(f"{module.__file__} {numba.__version__} {sys.version}".encode())
        for name in sorted(called - {module_name}):
            content.update(_digest(name).encode())
        _module_digests[module_name] = content.hexdigest()[:16]
    return _module_digests[module_name]


def first_start() -> bool:
    """Whether the mixing loop, the longest compilation, still lies ahead on this machine."""
    mixing = "mfltga_core.algorithms.mfltga.mating"
    return mixing not in sys.modules or not any(_cache_folder(mixing).rglob("*.nbi"))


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


@intrinsic
def _at(_context: Any, values: Any, offset: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        start = arguments[0]
        if isinstance(values, types.Array):
            start = context.make_array(values)(context, builder, start).data
        return builder.gep(start, [arguments[1]])

    # Numba cannot store through a pointer to booleans; in memory they are bytes.
    kind = types.uint8 if values.dtype == types.boolean else values.dtype
    return types.CPointer(kind)(values, types.intp), emit


# at(values, offset) points into a contiguous array, or further along another pointer.
at: Callable[[Any, int], Pointer] = _at


@intrinsic
def _count_bits(_context: Any, _word: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, arguments: builder.ctpop(arguments[0])


count_bits: Callable[[int], int] = _count_bits
