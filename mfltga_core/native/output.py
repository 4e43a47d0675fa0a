"""Writes out whatever has been printed but still waits in a buffer, in Python or in C."""

import ctypes
import os
import sys
from contextlib import suppress


def flush_output() -> None:
    """Flush Python's standard output and all of the C library's streams, as far as they exist."""
    for stream in (sys.stdout, sys.__stdout__):
        with suppress(OSError, ValueError):  # The stream may be closed.
            if stream:
                stream.flush()
    with suppress(OSError):
        c_library = ctypes.CDLL("ucrtbase" if os.name == "nt" else None)
        c_library.fflush(None)
