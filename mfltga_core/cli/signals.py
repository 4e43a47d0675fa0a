"""Makes the signals with which schedulers and terminals end a program act as Ctrl-C does.

A scheduler sends SIGTERM, and a terminal that closes sends SIGHUP. Python's default is to die of
either at once, without running any `finally` block, so nothing would be saved or cleaned up.
"""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import FrameType

# Windows has no SIGHUP.
_ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


@contextmanager
def signals_as_interrupt() -> Iterator[None]:
    """Inside the block, SIGTERM and SIGHUP raise `KeyboardInterrupt`."""
    with _handling(_ENDING_SIGNALS, signal.default_int_handler):
        yield


@contextmanager
def _handling(
    numbers: Sequence[int], handler: Callable[[int, FrameType | None], object]
) -> Iterator[None]:
    """Handle these signals inside the block, except any that is ignored, as under `nohup`."""
    previous = {}
    # Only the main thread may set a handler, and only it is ever interrupted by one.
    if threading.current_thread() is threading.main_thread():
        previous = {number: signal.getsignal(number) for number in numbers}
    # None stands for a handler that was set outside Python, which could not be put back.
    replaced = {key: old for key, old in previous.items() if old not in (signal.SIG_IGN, None)}
    try:
        for number in replaced:
            signal.signal(number, handler)
        yield
    finally:
        for number, old in replaced.items():
            signal.signal(number, old)
