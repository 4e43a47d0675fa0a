"""Handing freed memory back to the system."""

import ctypes
import gc
from contextlib import suppress


def give_back() -> None:
    gc.collect()
    with suppress(AttributeError, OSError, TypeError):  # only glibc hoards it
        ctypes.CDLL(None).malloc_trim(0)
