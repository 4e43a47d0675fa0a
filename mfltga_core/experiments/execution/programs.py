"""Ends the programs that a fitness function has started in the experiment's own process.

An experiment calls the function a few times itself, to see whether it has changed. The programs
that it starts in a worker are dealt with in `process.py`.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any

import psutil

_SIGNAL_NAMES = ("SIGINT", "SIGTERM", "SIGHUP")
# These modules are run by our workers and by the processes that tidy up after them.
_OWN_MODULES = ("loky.backend", "multiprocessing.resource_tracker")


@contextmanager
def interrupts_end_programs() -> Iterator[None]:
    """Make each signal that acts as Ctrl-C first kill the programs started inside the block.

    Doing so after the `KeyboardInterrupt` would be too late: on its way, `subprocess.run` kills
    its program, whose own programs can then no longer be found.
    """
    earlier_children = set(psutil.Process().children())

    def interrupt(_number: int, _frame: FrameType | None) -> None:
        for child in set(psutil.Process().children()) - earlier_children:
            _kill_if_program(child)
        raise KeyboardInterrupt

    numbers: list[Any] = []
    if threading.current_thread() is threading.main_thread():  # No other may set a handler.
        known = [getattr(signal, name) for name in _SIGNAL_NAMES if hasattr(signal, name)]
        numbers = [each for each in known if signal.getsignal(each) is signal.default_int_handler]
    try:
        for number in numbers:
            signal.signal(number, interrupt)
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.default_int_handler)


def _kill_if_program(child: psutil.Process) -> None:
    """Kill a child process and its descendants, unless it is one of the experiment's own."""
    with suppress(psutil.Error):
        command = " ".join(child.cmdline())
        if any(module in command for module in _OWN_MODULES):
            return
        for process in (child, *child.children(recursive=True)):
            with suppress(psutil.Error):
                process.kill()
