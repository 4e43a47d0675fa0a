"""Keeps standard output for results, by sending whatever else is written there to standard error.

A user's fitness function can print through Python, through a C library or from a program that it
starts. The last two write to the file descriptor, so replacing `sys.stdout` is not enough.
Buffers are flushed before each change of the descriptor, so that text goes where it was meant to.
"""

import atexit
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from typing import TextIO

from mfltga_core.native.output import flush_output

_STDOUT = 1
_STDERR = 2


@contextmanager
def diverting_stdout() -> Iterator[TextIO]:
    """Divert standard output inside the block, and yield a stream that still leads to it."""
    results = sys.stdout
    with ExitStack() as stack:
        flush_output()
        with suppress(OSError):  # The program may have been started with a descriptor closed.
            original = os.dup(_STDOUT)
            stack.callback(_restore, original)
            if _writes_to_descriptor(results):
                results = stack.enter_context(
                    open(
                        original,
                        "w",
                        encoding=results.encoding,
                        errors=results.errors,
                        closefd=False,
                    )
                )
            os.dup2(_STDERR, _STDOUT)
        with redirect_stdout(sys.stderr):
            yield results


def divert_stdout_at_exit() -> None:
    """Divert what exit handlers print, and what libraries such as Fortran's keep until the end."""
    # The handler that is registered last runs first.
    atexit.unregister(_divert_for_good)
    atexit.register(_divert_for_good)


def _divert_for_good() -> None:
    flush_output()
    with suppress(OSError):
        os.dup2(_STDERR, _STDOUT)


def _restore(original: int) -> None:
    flush_output()
    os.dup2(original, _STDOUT)
    os.close(original)


def _writes_to_descriptor(stream: TextIO) -> bool:
    try:
        return stream.fileno() == _STDOUT
    except (AttributeError, OSError, ValueError):
        return False
