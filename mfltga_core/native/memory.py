"""Returns freed memory to the operating system, so that a long-running server shrinks again.

glibc, the usual C library on Linux, keeps memory that a program has freed in case it is needed
later. With any other C library, the requests made here do nothing.
"""

import ctypes
import gc
from contextlib import suppress

_M_ARENA_MAX = -8  # glibc's number for the option that limits how many heaps it keeps.


def share_one_heap() -> None:
    """Make all threads allocate from one heap. Call this before any thread starts.

    Otherwise each thread gets its own heap, whose unused end `release_free_memory` cannot release.
    """
    _ask_glibc("mallopt", _M_ARENA_MAX, 1)


def release_free_memory() -> None:
    """Collect garbage, and return the memory that is then free to the operating system."""
    gc.collect()
    _ask_glibc("malloc_trim", 0)


def _ask_glibc(function: str, *arguments: int) -> None:
    """Call a function of glibc by name, if this system has it."""
    with suppress(AttributeError, OSError, TypeError):
        getattr(ctypes.CDLL(None), function)(*arguments)
