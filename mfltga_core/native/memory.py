"""Handing freed memory back to the system. Only glibc hoards it."""

import ctypes
import gc
from contextlib import suppress

_M_ARENA_MAX = -8


def share_one_heap() -> None:
    """Call before threads start: each would get a heap whose free top `give_back` cannot reach."""
    _ask_glibc("mallopt", _M_ARENA_MAX, 1)


def give_back() -> None:
    gc.collect()
    _ask_glibc("malloc_trim", 0)


def _ask_glibc(function: str, *arguments: int) -> None:
    with suppress(AttributeError, OSError, TypeError):
        getattr(ctypes.CDLL(None), function)(*arguments)
